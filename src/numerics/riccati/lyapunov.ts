import { multiply, multiplyTransposed, scale, shift, symmetrise } from '../dense';
import { invert } from '../lu';
import type { Matrix } from '../matrix-types';
import { asSchur, transposeSchur, type Schur } from '../schur';
import { solveSylvester } from '../sylvester';

/** Mᵀ X M. */
function congruence(X: Matrix, M: Matrix): Matrix {
  return symmetrise(multiplyTransposed(M, multiply(X, M)));
}

/**
 * X with AᵀX + XA + Q = 0 for a symmetric Q, by the method of Bartels and Stewart (1972). Not finite when two
 * eigenvalues of A sum to zero.
 */
export function solveLyapunov(A: Matrix | Schur, Q: Matrix): Matrix {
  const schur = asSchur(A);
  return symmetrise(solveSylvester(transposeSchur(schur), schur, scale(Q, -1)));
}

/** X with AᵀXA − X + Q = 0, through the Cayley transform of A. */
export function solveDiscreteLyapunov(A: Matrix, Q: Matrix): Matrix {
  const inverse = invert(shift(A, 1));
  return solveLyapunov(multiply(shift(A, -1), inverse), scale(congruence(Q, inverse), 2));
}
