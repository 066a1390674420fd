import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Method, Setting } from '../../method';
import { whyNotLqr } from '../applicability';
import { stepsIn } from '../differential/schemes';

const options = z.strictObject({
  step: z.number().positive().optional().meta({
    title: 'Step',
    description:
      'The interval between measurements, and the step of both Riccati equations. It is shortened if the gains are too high for it.',
  }),
  window: z.number().positive().optional().meta({
    title: 'Window',
    description:
      'The control equation starts afresh at the end of each window. One window over the whole run is best.',
  }),
  equations: z.enum(['differential', 'algebraic']).optional().meta({
    title: 'Riccati equations',
    description:
      '"differential" linearises along the reference path. "algebraic" takes constant gains from the equilibrium.',
  }),
  reference: z.enum(['controlled', 'uncontrolled']).optional().meta({
    title: 'Reference path',
    description: 'The noise-free path to follow: that under LQR, or the free motion.',
  }),
});

export type LqgOptions = Required<z.infer<typeof options>>;

export const MOST_STEPS = 20_000;

export const lengthOf = ({ model, duration }: Setting): number =>
  model.horizon.kind === 'finite' ? model.horizon.time : duration;

/** The gains and the filter's matrices that are kept for each step. */
export const bytesPerStep = ({ model: { stateCount: n, controlCount: m, outputs } }: Setting): number =>
  8 * n * (n + 2 * m + (outputs?.noise.length ?? 0)) + 3000;

export const lqg: Method<LqgOptions> = {
  id: 'lqg',
  title: 'LQG with a Kalman filter',
  family: 'Riccati',
  citation:
    'H. Mena, Numerical Solution of Differential Riccati Equations Arising in Optimal Control Problems for Parabolic Partial Differential Equations, PhD thesis (2007), section 6.3.',
  explanation: {
    idea:
      'The controller sees only noisy measurements. A Kalman filter estimates how far the state is from a ' +
      'noise-free reference path, and a Riccati gain steers that estimate back, window by window.',
    equation: String.raw`u = u^* - K\hat z, \quad \dot{\hat z} = (A - BK)\hat z + L\,(y - y^* - C\hat z), \quad L = \Sigma C^\top W^{-1}`,
    useWhen:
      'The problem has measured outputs. It is optimal for linear dynamics and outputs with a quadratic cost.',
    failsWhen:
      'The noise carries the state far from the reference, the control saturates, or LQR cannot give a good reference.',
  },
  extensions: ['noise'],
  options,
  whyNot(model) {
    if (!model.outputs) return 'needs measured outputs; this problem has none';
    if (model.controlCount === 0) return 'needs a control';
    return whyNotLqr(model);
  },
  suitability: ({ outputs }) =>
    outputs && { rank: 101, reason: 'steers by the measured outputs alone, through a Kalman filter' },
  fitOptions(setting, given) {
    const length = lengthOf(setting);
    const step = given.step ?? length / (setting.model.stateCount <= 10 ? 400 : 100);
    if (stepsIn(length, step) > MOST_STEPS) {
      throw InputError.at(
        ['step'],
        `This makes more than ${MOST_STEPS} steps. Keep it above ${length / MOST_STEPS}.`,
      );
    }
    const { window = length, equations = 'differential', reference = 'controlled' } = given;
    return { step, window, equations, reference };
  },
  memory: (setting, { step }) => ({
    bytes: (stepsIn(lengthOf(setting), step) + 20) * bytesPerStep(setting),
    option: 'step',
  }),
  seconds: (setting, { step }) => 5e-8 * stepsIn(lengthOf(setting), step) * setting.model.stateCount ** 3,
  load: async () => (await import('./solve')).solve,
};
