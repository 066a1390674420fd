import { z } from 'zod';
import { riccatiBytes } from '../../../numerics/riccati/algebraic';
import type { Method } from '../../method';
import { whyNotLqr } from '../applicability';
import { finiteHorizonBytes } from '../finite-horizon';
import { lowRankBytes, lowRankSeconds } from '../low-rank/structure';
import { lqrSuitability, takesLowRankPath } from './suitability';

export const lqr: Method = {
  id: 'lqr',
  title: 'Linear-quadratic regulator',
  family: 'Riccati',
  citation:
    'R. E. Kalman, Contributions to the theory of optimal control, Boletín de la Sociedad Matemática Mexicana 5 (1960).',
  explanation: {
    idea:
      'Near an equilibrium the dynamics are almost linear and the cost almost quadratic. The value function is ' +
      'then a quadratic form, and the HJB equation shrinks to a matrix equation for it.',
    equation: String.raw`A^\top P + PA - \lambda P - (PB + N)R^{-1}(PB + N)^\top + Q = 0`,
    useWhen:
      'The problem is linear-quadratic, where the answer is exact, or the state stays near the equilibrium. ' +
      'It takes a thousand states, or a hundred thousand if the cost watches only a few outputs.',
    failsWhen:
      'The start is far from the equilibrium or the control saturates: LQR sees neither the nonlinearity nor ' +
      'the bounds.',
  },
  residualName: 'Relative change or residual',
  extensions: ['discrete'],
  options: z.strictObject({}),
  whyNot: whyNotLqr,
  suitability: lqrSuitability,
  fitOptions: () => ({}),
  memory: ({ model }) => ({
    bytes:
      model.horizon.kind === 'finite'
        ? finiteHorizonBytes(model)
        : takesLowRankPath(model)
          ? lowRankBytes(model)
          : riccatiBytes(model.stateCount),
  }),
  seconds: ({ model }) => (takesLowRankPath(model) ? lowRankSeconds(model) : 2e-8 * model.stateCount ** 3),
  load: async () => (await import('./solve')).solve,
};
