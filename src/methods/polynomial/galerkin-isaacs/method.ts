import { z } from 'zod';
import type { Method } from '../../method';
import { FAMILY } from '../applicability';
import {
  fitShared,
  galerkinMemory,
  galerkinSeconds,
  type SharedOptions,
  sharedOptions,
  whyNotGalerkin,
} from '../galerkin/options';

const own = z.strictObject({
  loops: z.enum(['simultaneous', 'nested']).optional().meta({
    title: 'Loops',
    description:
      '"nested" lets the disturbance converge before each update of the control, as in the paper. "simultaneous" updates both after every solve, and needs far fewer.',
  }),
  search: z.boolean().optional().meta({
    title: 'Search for γ*',
    description:
      'Bisect for the least γ at which the iteration converges and its feedback stabilises. γ² is the price of the disturbance in the running cost.',
  }),
  duel: z.enum(['worst', 'robust-control', 'plain-control', 'none']).optional().meta({
    title: 'Test disturbance',
    description:
      'The robust (HJI) and the plain (HJB) feedback both meet κ times this feedback of the state, plus a signal. "none" skips the comparison.',
  }),
  kappa: z
    .number()
    .optional()
    .meta({
      title: 'Its strength κ',
      description: 'The multiple of that feedback.',
      slider: { min: -1, max: 1.5 },
    }),
  amplitude: z.number().optional().meta({
    title: 'Signal η',
    description: 'The test disturbance gains η sin(νt), or with ν = 0 the constant η.',
  }),
  frequency: z
    .number()
    .min(0)
    .max(1000)
    .optional()
    .meta({ title: 'Its frequency ν', description: 'In radians per unit of time.' }),
});

export type IsaacsOptions = SharedOptions & Required<z.infer<typeof own>>;

export const galerkinIsaacs: Method<IsaacsOptions> = {
  id: 'galerkin-isaacs',
  title: 'H∞ by polynomial Galerkin',
  family: FAMILY,
  citation:
    'D. Kalise, S. Kundu and K. Kunisch, Robust feedback control of nonlinear PDEs by numerical approximation of high-dimensional Hamilton–Jacobi–Isaacs equations, SIAM Journal on Applied Dynamical Systems 19 (2020).',
  explanation: {
    idea: 'Fit one polynomial V to the Isaacs equation over a box, by policy iteration for both players. The disturbance pays γ² for its pushes. Lowering γ buys robustness: V and the gain rise, until at γ* no solution is left.',
    equation: String.raw`\nabla V \cdot f + \ell - \frac{(g \cdot \nabla V)^2}{4R} + \frac{(h \cdot \nabla V)^2}{4\gamma^2} = 0`,
    useWhen:
      'A smooth system of up to about 12 states must withstand a disturbance or an error in its model.',
    failsWhen:
      'γ is near or below γ*, or the box does not suit. The γ* that it finds depends on the box and the degree, and is no certificate. It ignores bounds.',
  },
  residualName: 'Relative change of V',
  extensions: ['disturbances'],
  options: z.strictObject({ ...sharedOptions, ...own.shape }),
  whyNot: (model) => (model.disturbances ? whyNotGalerkin(model) : 'needs a disturbance to play against'),
  suitability: ({ disturbances }) =>
    disturbances && { rank: 19, reason: 'fits one polynomial to the value of the game over a box' },
  fitOptions: (setting, given) => ({
    ...fitShared(setting, given),
    loops: given.loops ?? 'simultaneous',
    search: given.search ?? setting.model.stateCount <= 4,
    duel: given.duel ?? 'worst',
    kappa: given.kappa ?? 0.9,
    amplitude: given.amplitude ?? 0,
    frequency: given.frequency ?? 0,
  }),
  memory: galerkinMemory,
  seconds: (setting, options) =>
    (options.loops === 'nested' ? 6 : 1) *
    galerkinSeconds(setting, options, (options.search ? 80 : 0) + (options.duel === 'none' ? 0 : 6)),
  load: async () => (await import('./solve')).solve,
};
