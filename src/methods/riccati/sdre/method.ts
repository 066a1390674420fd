import { z } from 'zod';
import { riccatiBytes } from '../../../numerics/riccati/algebraic';
import type { Method } from '../../method';
import { isLinearQuadratic } from '../applicability';
import {
  factorisationOption,
  fitFactorisation,
  whyNotStateDependent,
} from '../state-dependent/applicability';
import { secondsPerEquation } from '../state-dependent/pace';

const options = z.strictObject({
  factorisation: factorisationOption,
  law: z.enum(['gain', 'gradient']).optional().meta({
    title: 'Feedback law',
    description:
      '"gain" is u = −R⁻¹BᵀP(x)x. "gradient" is u = −½R⁻¹Bᵀ∇(xᵀP(x)x), which also counts the change of P.',
  }),
});

export type SdreOptions = Required<z.infer<typeof options>>;

const EQUATIONS_PER_FLIGHT = 500;

export const sdre: Method<SdreOptions> = {
  id: 'sdre',
  title: 'State-dependent Riccati equation',
  family: 'Riccati',
  citation:
    'S. Dolgov, D. Kalise and L. Saluzzi, Data-driven tensor train gradient cross approximation for Hamilton–Jacobi–Bellman equations, SIAM Journal on Scientific Computing 45 (2023).',
  explanation: {
    idea:
      'Write the dynamics as A(x)x + B(x)u, freeze the matrices at the present state, and apply the LQR feedback ' +
      'of that linear system. Doing so afresh at every state gives a nonlinear feedback without a grid.',
    equation: String.raw`A(x)^\top P + PA(x) - PB(x)R^{-1}B(x)^\top P + Q = 0, \quad u = -R^{-1}B(x)^\top P(x)\,x`,
    useWhen:
      'The problem is nonlinear, has too many states for a grid, and a good feedback will do. It takes about a hundred states.',
    failsWhen:
      'It is not optimal, and xᵀP(x)x is an estimate that may lie on either side of the true cost. It ignores ' +
      'bounds, depends on the choice of A(x), and has no answer where the frozen system cannot be stabilised.',
  },
  predictionName: 'SDRE estimate',
  extensions: [],
  options,
  whyNot: whyNotStateDependent,
  suitability: (model) =>
    whyNotStateDependent(model)
      ? undefined
      : {
          rank: 25,
          reason: 'follows the nonlinearity without a grid, though it is not optimal and ignores bounds',
        },
  fitOptions: ({ model }, given) => ({
    factorisation: fitFactorisation(model, given.factorisation),
    law: given.law ?? 'gain',
  }),
  memory: ({ model }) => ({ bytes: riccatiBytes(model.stateCount) }),
  seconds: ({ model }) =>
    secondsPerEquation(model.stateCount) * (isLinearQuadratic(model) ? 2 : EQUATIONS_PER_FLIGHT),
  load: async () => (await import('./solve')).solve,
};
