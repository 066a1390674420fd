import { z } from 'zod';
import type { Method } from '../../method';
import { FAMILY, OPEN_LOOP } from '../family';

const options = z.strictObject({
  basis: z.enum(['reference', 'optimal', 'none']).optional().meta({
    title: 'Snapshots',
    description:
      'From a constant control, or from the full optimum as a yardstick; with none, the full model is solved.',
  }),
  modes: z.number().int().min(1).max(100).optional().meta({
    title: 'Modes',
    description: 'By default they are added until the error bound meets the tolerance.',
  }),
  tolerance: z.number().min(1e-6).max(1).optional().meta({
    title: 'Tolerance',
    description: 'On the error bound, as a share of the control’s norm.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare with the full model',
    description: 'Solve it too, and plot the true error beside the bound.',
  }),
});

type Given = z.infer<typeof options>;
export type EconomicOptions = Required<Omit<Given, 'modes'>> & Given;

export const economicPod: Method<EconomicOptions> = {
  id: 'economic-pod',
  title: 'Economic heating by active sets and POD',
  family: FAMILY,
  citation:
    'L. Mechelli and S. Volkwein, POD-based economic optimal control of heat-convection phenomena, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'The cheapest heating rides the lower temperature bound. Guess where the bounds hold, solve the quadratic problem that is left, and guess again. A few modes do for the state, and one full adjoint solve then bounds the control’s error.',
    equation: String.raw`u = \operatorname{clip}(B^\top p/\sigma), \qquad \|u_{\text{opt}} - u^\ell\| \le \|\zeta\| / \min(\sigma, \sigma_w)`,
    useWhen: 'A few heaters must keep a room within a band of temperatures.',
    failsWhen:
      'The bounds are very hard (a small ε). The error bound is then pessimistic, and calls for the full model.',
  },
  residualName: 'changes of the active sets',
  extensions: [],
  templates: ['room'],
  nature: OPEN_LOOP,
  headline: { J: 'cost', modes: 'modes', bound: 'control error at most', controlError: 'true error' },
  openLoop: true,
  options,
  whyNot: () => 'solves only the heated room; open one of its examples',
  suitability: () => undefined,
  fitOptions: (_, given) => ({
    ...given,
    basis: given.basis ?? 'reference',
    tolerance: given.tolerance ?? 0.05,
    compare: given.compare ?? false,
  }),
  memory({ model }) {
    const data = model.template!;
    const [nodes, steps, heaters] = [
      data.number('nodes') ** 2,
      data.number('steps'),
      data.table('heaters').length,
    ];
    return { bytes: nodes * steps * (4 * steps * heaters + 1500) + 40 * (steps * heaters) ** 2 };
  },
  seconds: ({ model }) => 2e-6 * (model.template!.number('nodes') * model.template!.number('steps')) ** 2,
  load: async () => (await import('./solve')).solve,
};
