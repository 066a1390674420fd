/**
 * Balanced bases of a stable system x' = Ax + Bu, z = Cx, by the square-root method. Reduce with Wᵀ and lift
 * with V. `balanceSparse` in riccati/low-rank/gramians.ts gives the same for a large system.
 */
import { brief } from '../../model/describe';
import type { Vector } from '../../model/model';
import { lowRankFactor } from '../../numerics/cholesky';
import { fromRows, multiply, multiplyTransposed, rowsOf, transpose } from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import { solveLyapunov } from '../../numerics/riccati/lyapunov';
import { eigenvalues, realSchur, transposeSchur, type Complex } from '../../numerics/schur';
import { thinSvd } from '../../numerics/svd';
import type { Solver } from '../method';
import { SolverFailure } from '../solution';

/** Columns with WᵀV = I, most important first. Any leading part of them balances too. */
export interface Balancing {
  V: Vector[];
  W: Vector[];
  hankelValues: number[];
}

/** From the columns of Φ and Υ, where ΦΦᵀ is the Gramian of controllability and ΥΥᵀ that of observability. */
export function balance(reach: Vector[], sight: Vector[], cutoff: number = 1e-13): Balancing {
  if (reach.length === 0 || sight.length === 0) return { V: [], W: [], hankelValues: [] };
  const [Phi, Upsilon] = [fromRows(reach), fromRows(sight)];
  const { U, values, V } = thinSvd(multiply(Upsilon, transpose(Phi)), cutoff);
  const [right, left] = [multiplyTransposed(V, Phi), multiplyTransposed(U, Upsilon)].map(rowsOf);
  const factors = right.map((v, k) => (v.reduce((a, b) => a + b) < 0 ? -1 : 1) / Math.sqrt(values[k]));
  const scaled = (rows: Vector[]): Vector[] => rows.map((row, k) => row.map((entry) => entry * factors[k]));
  return { V: scaled(right), W: scaled(left), hankelValues: values };
}

export function requireStable(poles: Complex[]): void {
  const rate = Math.max(...poles.map(({ re }) => re));
  const slack = 1e-10 * Math.max(0, ...poles.map(({ re, im }) => Math.hypot(re, im)));
  if (rate < -slack) return;
  throw new SolverFailure(
    'Balancing needs a system that decays without control, or its Gramians do not exist. Here a mode ' +
      `${rate > slack ? `grows at the rate ${brief(rate)}` : 'neither grows nor decays'}. Add a discount, or use LQR or the Galerkin Krylov basis.`,
  );
}

export function* balanceDense(A: Matrix, B: Matrix, C: Matrix): Solver<Balancing> {
  yield { iteration: 0, stage: 'Schur form' };
  const schur = realSchur(A);
  requireStable(eigenvalues(schur.T));
  yield { iteration: 0, stage: 'Controllability Gramian' };
  const reach = solveLyapunov(transposeSchur(schur), multiply(B, transpose(B)));
  yield { iteration: 0, stage: 'Observability Gramian' };
  const sight = solveLyapunov(schur, multiplyTransposed(C, C));
  yield { iteration: 0, stage: 'Balancing' };
  return balance(rowsOf(lowRankFactor(reach, 1e-15)), rowsOf(lowRankFactor(sight, 1e-15)));
}

/** Twice the sum of the values left out, which bounds the transfer function's error at every frequency. */
export function errorBound(hankelValues: number[], kept: number): number {
  return 2 * hankelValues.slice(kept).reduce((sum, value) => sum + value, 0);
}
