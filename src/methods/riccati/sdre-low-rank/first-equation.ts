/** The one full Riccati equation that every variant solves: that of the first member at t = 0. */
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import {
  add,
  applyMatrix,
  dot,
  identity,
  multiply,
  norm,
  quadraticForm,
  rowOf,
  shift,
} from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { eigenvalues } from '../../../numerics/schur';
import { addSparse, sparseRowSumNorm } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { SolverFailure } from '../../solution';
import { holdCount } from '../state-dependent/pace';
import type { Family } from './family';
import { FullFeedback } from './feedback';
import type { LowRankOptions } from './options';
import type { Plant } from './plant';

const MOST_EXPLICIT_STEPS = 1000;
const MOST_STEPS = 5000;
const MOST_STATES_FOR_BOUND = 120;

/** Whether the first member's P is a stabilising start for the second, and how far A may move with certainty. */
function warmStartMetrics({ coefficients }: Plant, { members }: Family, P: Matrix): Record<string, number> {
  if (members.rows < 2 || P.rows > MOST_STATES_FOR_BOUND) return {};
  const feedback = multiply(coefficients.atRest.G, P);
  const [own, next] = [0, 1].map((k) => add(coefficients.at(rowOf(members, k)).A, feedback, -1));
  const metrics = {
    warmStartPole: Math.max(...eigenvalues(next).map(({ re }) => re)),
    safeChangeOfA: 1 / (2 * symmetricEigen(solveLyapunov(own, identity(P.rows))).values[0]),
  };
  return Object.values(metrics).every(Number.isFinite) ? metrics : {};
}

/** Whether the first member's P is still a stabilising start after an Euler step of length h. */
export function eulerStepMetrics(
  plant: Plant,
  { members }: Family,
  P: Matrix,
  h: number,
): Record<string, number> {
  if (P.rows > MOST_STATES_FOR_BOUND) return {};
  const { coefficients } = plant;
  const feedback = multiply(coefficients.atRest.G, P);
  const closedAt = (y: Vector): Matrix => add(coefficients.at(y).A, feedback, -1);
  const y = rowOf(members, 0);
  const rate = new Float64Array(y.length);
  applyMatrix(shift(closedAt(y), plant.model.horizon.discount / 2), y, rate);
  const poles = eigenvalues(closedAt(y.map((value, i) => value + h * rate[i])));
  const metrics = {
    eulerStepPole: Math.max(...poles.map(({ re }) => re)),
    firstSpeed: norm(rate),
    firstGrowth: dot(rate, y),
  };
  return Object.values(metrics).every(Number.isFinite) ? metrics : {};
}

export function firstEquation(
  plant: Plant,
  family: Family,
  options: LowRankOptions,
): { P: Matrix; metrics: Record<string, number> } {
  const { model } = plant;
  const feedback = new FullFeedback(plant, {
    ...options,
    solver: options.solver === 'chord' ? 'direct' : options.solver,
  });
  const first = rowOf(family.members, 0);
  if (!feedback.control(first, new Float64Array(model.controlCount))) {
    throw new SolverFailure(
      'The Riccati equation of the first start has no stabilising solution. Run LQR to see whether a mode is out ' +
        'of the control’s reach, or try a smaller start or another factorisation.',
    );
  }
  const P = feedback.wholeP();
  return {
    P,
    metrics: {
      firstEstimate: model.sign * quadraticForm(P, first),
      firstTrace: model.sign * first.reduce((sum, _, i) => sum + P.data[i * P.cols + i], 0),
      ...(feedback.cascade.counts.direct === 0 && { firstNewtonSteps: feedback.cascade.counts.steps }),
      ...warmStartMetrics(plant, family, P),
    },
  };
}

/** Steps that resolve the feedback and the nonlinear terms, and the linear ones too where that is cheap. */
export function fittedSteps(
  { coefficients, linear }: Plant,
  { members }: Family,
  P: Matrix,
  duration: number,
): number {
  let nonlinear = 0;
  for (let k = 0; k < members.rows; k++) {
    nonlinear = Math.max(
      nonlinear,
      sparseRowSumNorm(addSparse(coefficients.drift(rowOf(members, k)), linear, -1)),
    );
  }
  const explicit = sparseRowSumNorm(linear) * duration;
  const wanted = Math.max(nonlinear * duration, explicit <= MOST_EXPLICIT_STEPS ? explicit : 0);
  return clamp(Math.ceil(wanted), holdCount(coefficients.atRest.G, P, duration), MOST_STEPS);
}
