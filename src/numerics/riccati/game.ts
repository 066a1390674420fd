/** The Riccati equation of a game in continuous time, whose weight R is indefinite. */
import { factorCholesky } from '../cholesky';
import { add, multiply, rowSumNorm, scale, submatrix, symmetrise, transpose } from '../dense';
import { leftDivide } from '../lu';
import type { Matrix } from '../matrix-types';
import { type Complex, eigenvalues } from '../schur';
import { finish } from '../sliced-product';
import { type LinearQuadratic, withoutCrossTerm } from './algebraic';
import { defectOf } from './equation';
import { solveBySchur } from './schur-method';

/**
 * The first `controlCount` inputs minimise and the others maximise, all by −gain · x. Nothing if the game has no
 * value: the maximiser gains without bound, or the control fails once he stops playing.
 */
export function solveGameRiccati(
  problem: LinearQuadratic,
  controlCount: number,
): { X: Matrix; gain: Matrix; poles: Complex[] } | undefined {
  const { A, B, R, N } = problem;
  const [n, m, others] = [A.rows, controlCount, R.rows - controlCount];
  const isSaddle =
    factorCholesky(symmetrise(submatrix(R, 0, 0, m, m))) &&
    (others === 0 || factorCholesky(scale(submatrix(R, m, m, others, others), -1)));
  if (!isSaddle) return undefined;
  const equation = withoutCrossTerm(problem, false);
  const X = finish(solveBySchur(equation));
  if (!X) return undefined;
  const defect = finish(defectOf(equation, X));
  if (!(defect.relativeResidual < 1e-8)) return undefined;
  const coupling = multiply(transpose(B), X);
  const gain = leftDivide(R, N ? add(coupling, transpose(N)) : coupling);
  const unopposed = add(A, multiply(submatrix(B, 0, 0, n, m), submatrix(gain, 0, 0, m, n)), -1);
  const poles = eigenvalues(defect.A);
  const margin = 1e-12 * rowSumNorm(defect.A);
  return [...poles, ...eigenvalues(unopposed)].every(({ re }) => re < -margin)
    ? { X, gain, poles }
    : undefined;
}
