import { z } from 'zod';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { isLinearQuadratic, usesTime, whyNotLqr } from '../applicability';
import { isAdaptive, L_STABLE, SCHEMES, stepsIn } from '../differential/schemes';
import { hasLowRankData } from './structure';

const options = z.strictObject({
  scheme: z.enum(SCHEMES).optional().meta({
    title: 'Scheme',
    description:
      '"bdf123" and "ros12" choose their own steps. The others take fixed steps, and end in their order.',
  }),
  step: z.number().positive().optional().meta({
    title: 'Step',
    description: 'The time step; for an adaptive scheme, the longest.',
  }),
  tolerance: z.number().min(1e-12).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'The error that an adaptive scheme allows in one step, in the spectral norm.',
  }),
  errorScale: z.enum(['relative', 'absolute']).optional().meta({
    title: 'Error scale',
    description: 'Whether the tolerance is a share of ‖X‖ or, as in the thesis, a plain number.',
  }),
  storage: z.enum(['dense', 'low-rank']).optional().meta({
    title: 'Storage',
    description:
      '"low-rank" keeps X as LDLᵀ and solves by ADI. It suits a sparse system with few controls and a cost of low rank.',
  }),
  gamma: z.number().min(0.25).max(4).optional().meta({
    title: 'γ',
    description:
      'Of the two-stage Rosenbrock schemes. 1 + 1/√2 damps stiff modes fully; 1 has a smaller error.',
  }),
  start: z.enum(['substeps', 'lower-order']).optional().meta({
    title: 'First steps',
    description: 'How BDF 2 and 3 begin. Starting with lower orders cuts BDF 3 to order 2.',
  }),
});

type Given = z.infer<typeof options>;
export type DifferentialRiccatiOptions = Given & Required<Pick<Given, 'scheme' | 'step' | 'storage'>>;

const MOST_STEPS = 100_000;

function fitOptions(model: Model, given: Given): DifferentialRiccatiOptions {
  const { stateCount: n, horizon } = model;
  const { scheme = 'bdf123' } = given;
  const adaptive = isAdaptive(scheme);
  // A longer step could pass over a pulse in a formula of t.
  const step = given.step ?? horizon.time / (adaptive && !usesTime(model) ? 10 : 100);
  if (stepsIn(horizon.time, step) > MOST_STEPS) {
    throw InputError.at(
      ['step'],
      `This makes more than ${MOST_STEPS} steps. Keep it above ${horizon.time / MOST_STEPS}.`,
    );
  }
  const tolerance = n <= 10 ? 1e-7 : n <= 50 ? 1e-5 : 1e-4;
  return {
    ...given,
    scheme,
    step,
    storage: given.storage ?? (hasLowRankData(model) ? 'low-rank' : 'dense'),
    ...(adaptive && {
      tolerance: given.tolerance ?? (scheme === 'ros12' ? 1e-4 : tolerance),
      errorScale: given.errorScale ?? 'relative',
    }),
    ...((scheme === 'ros2' || scheme === 'ros12') && { gamma: given.gamma ?? L_STABLE }),
    ...((scheme === 'bdf2' || scheme === 'bdf3') && { start: given.start ?? 'substeps' }),
  };
}

export const differentialRiccati: Method<DifferentialRiccatiOptions> = {
  id: 'differential-riccati',
  title: 'Differential Riccati equation',
  family: 'Riccati',
  citation:
    'H. Mena, Numerical Solution of Differential Riccati Equations Arising in Optimal Control Problems for Parabolic Partial Differential Equations, PhD thesis (2007).',
  explanation: {
    idea:
      'On a finite horizon the best gain changes with time: far from the end it is that of LQR, and near the end ' +
      'it fades. The matrix of V is marched back from the terminal cost by implicit steps, each a few Lyapunov equations.',
    equation: String.raw`-\dot X = Q + A^\top X + XA - XBR^{-1}B^\top X, \quad X(T) = G, \quad u = -R^{-1}B^\top X(t)\,x`,
    useWhen:
      'The problem is linear-quadratic with a deadline, coefficients that change, or a path to track. With few ' +
      'controls and a cost of low rank it takes thousands of states.',
    failsWhen: 'It sees neither nonlinear terms nor bounds. Dense storage is slow beyond 200 states.',
  },
  extensions: ['noise'],
  options,
  whyNot(model) {
    if (model.horizon.kind !== 'finite') return 'needs a finite horizon';
    return model.controlCount === 0 ? 'needs a control' : whyNotLqr(model);
  },
  suitability(model) {
    if (model.horizon.kind !== 'finite') return undefined;
    return isLinearQuadratic(model)
      ? {
          rank: 28,
          reason:
            'follows the gain of a linear-quadratic problem over a finite horizon, though it ignores bounds',
        }
      : { rank: 15, reason: 'is good near the equilibrium, though it ignores bounds and nonlinear terms' };
  },
  fitOptions: ({ model }, given) => fitOptions(model, given),
  memory({ model: { stateCount: n } }, { storage }) {
    const record = Math.min(2.5e8, 1e4 * (n + 6) ** 2);
    return { bytes: record + (storage === 'dense' ? 320 * n ** 2 : 3e4 * n) };
  },
  seconds({ model: { stateCount: n, horizon } }, { scheme, step, storage }) {
    const steps = stepsIn(horizon.time, step) + (isAdaptive(scheme) ? 80 : 0);
    return steps * (storage === 'dense' ? 2e-8 * n ** 3 : 1e-4 * n);
  },
  load: async () => (await import('./solve')).solve,
};
