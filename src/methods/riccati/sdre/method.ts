import { z } from 'zod';
import type { Model } from '../../../model/model';
import { riccatiBytes } from '../../../numerics/riccati/algebraic';
import { InputError } from '../../../scenario/input-error';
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
  gapMap: z.number().int().min(2).max(61).optional().meta({
    title: 'Gap map',
    description:
      'Starts per axis of a map of the cost paid minus that of Pontryagin’s path. Each is an optimisation, so by default there is no map.',
  }),
});

type Given = z.infer<typeof options>;
export type SdreOptions = Required<Omit<Given, 'gapMap'>> & Pick<Given, 'gapMap'>;

const EQUATIONS_PER_FLIGHT = 500;
const SECONDS_PER_OPTIMUM = 0.03;
const MOST_MAPPED_STATES = 12;

function fitGapMap(model: Model, side?: number): Pick<Given, 'gapMap'> {
  if (side === undefined) return {};
  if (model.field || model.stateCount > MOST_MAPPED_STATES || model.boundary.kind !== 'window') {
    throw InputError.at(
      ['gapMap'],
      `The map needs an ODE of at most ${MOST_MAPPED_STATES} states, without walls. Add a Pontryagin run to see the gap at the starts.`,
    );
  }
  return { gapMap: side };
}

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
    ...fitGapMap(model, given.gapMap),
  }),
  memory: ({ model }) => ({ bytes: riccatiBytes(model.stateCount) }),
  seconds: ({ model }, { gapMap = 0 }) =>
    secondsPerEquation(model.stateCount) * (isLinearQuadratic(model) ? 2 : EQUATIONS_PER_FLIGHT) +
    SECONDS_PER_OPTIMUM * gapMap ** Math.min(2, model.stateCount),
  load: async () => (await import('./gap-map')).solveAndMap,
};
