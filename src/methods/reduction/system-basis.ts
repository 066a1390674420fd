/** Bases that come from the linearised problem, and need no snapshots. */
import { linearise, type OperatingPoint } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { lowRankFactor } from '../../numerics/cholesky';
import { maxNorm, rowsOf, shift } from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import { solveRiccati } from '../../numerics/riccati/algebraic';
import { toDense } from '../../numerics/sparse';
import type { Solver } from '../method';
import { SolverFailure } from '../solution';
import { balanceDense } from './balancing';
import { type Pod, pod } from './pod';
import { distance } from './subspace';

export interface Basis extends Pod {
  /** The rows that project on the modes, where the projection is oblique. */
  duals?: Vector[];
}

/** Smaller Hankel values, relative to the largest, are rounding error. */
const NOISE = 1e-7;

function weightOfStates(model: Model, point: OperatingPoint, Q: Matrix): Matrix {
  const isBlind = maxNorm(Q.data) === 0 && model.horizon.kind === 'finite';
  return isBlind ? toDense(model.derivatives.terminalHessian(point.state, model.horizon.time)) : Q;
}

/** What the control can reach and the cost can see. Modes have length 1, so that the box's sides compare. */
export function* balancedBasis(model: Model, point: OperatingPoint, count: number): Solver<Basis> {
  const { A, B, Q } = linearise(model, point);
  const C = lowRankFactor(weightOfStates(model, point, toDense(Q)), 1e-14);
  const { V, W, hankelValues } = yield* balanceDense(shift(toDense(A), -model.horizon.discount / 2), B, C);
  const singularValues = hankelValues.filter((value) => value > NOISE * hankelValues[0]);
  if (singularValues.length === 0) {
    throw new SolverFailure(
      'The control moves nothing that the cost sees, so there is no balanced mode. Try the POD basis.',
    );
  }
  const origin = new Float64Array(model.stateCount);
  const kept = V.slice(0, Math.min(count, singularValues.length));
  const lengths = kept.map((mode) => distance(model.weights, origin, mode));
  const energyFrom = (first: number): number =>
    singularValues.slice(first).reduce((total, value) => total + value ** 2, 0);
  return {
    modes: kept.map((mode, k) => mode.map((value) => value / lengths[k])),
    duals: lengths.map((length, k) => W[k].map((value) => value * length)),
    singularValues,
    energyLost: energyFrom(count) / energyFrom(0),
  };
}

/** The leading eigenvectors of the Riccati matrix: the directions in which the value function is steepest. */
export function* riccatiBasis(model: Model, point: OperatingPoint, count: number): Solver<Basis> {
  const { A, B, Q, R, N } = linearise(model, point);
  const equation = {
    A: shift(toDense(A), -model.horizon.discount / 2),
    B,
    Q: weightOfStates(model, point, toDense(Q)),
    R,
    N,
  };
  const work = solveRiccati(equation, { discrete: false });
  let step = work.next();
  for (; !step.done; step = work.next()) yield { iteration: 0, stage: 'Riccati equation' };
  if (!step.value.solved || maxNorm(step.value.X.data) === 0) {
    throw new SolverFailure(
      'The Riccati equation of the linearised problem has no stabilising solution, so it gives no basis. Try the POD basis.',
    );
  }
  const { weights } = model;
  const columns = rowsOf(step.value.X).map((row, j) =>
    row.map((value, i) => value / weights[i] / Math.sqrt(weights[j])),
  );
  return pod(columns, weights, count);
}
