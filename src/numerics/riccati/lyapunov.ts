import { multiply, scale, shift, submatrix, symmetrise, transpose } from '../dense';
import { invert } from '../lu';
import type { Matrix } from '../matrix-types';
import { asSchur, diagonalBlocks, type Schur } from '../schur';
import { solveSmallSylvester } from '../schur-order';

/** Mᵀ X M. */
function congruence(X: Matrix, M: Matrix): Matrix {
  return symmetrise(multiply(transpose(M), multiply(X, M)));
}

/**
 * X with AᵀX + XA + Q = 0 for a symmetric Q, by the method of Bartels and Stewart (1972). Not finite when two
 * eigenvalues of A sum to zero.
 */
export function solveLyapunov(A: Matrix | Schur, Q: Matrix): Matrix {
  const n = Q.rows;
  const { T, basis } = asSchur(A);
  const lower = transpose(T);
  const Y = scale(congruence(Q, transpose(basis)), -1);
  const [l, y] = [lower.data, Y.data];
  const blocks = diagonalBlocks(T);
  for (const [index, row] of blocks.entries()) {
    const left = submatrix(lower, row.at, row.at, row.size, row.size);
    for (const column of blocks.slice(index)) {
      const right = submatrix(Y, row.at, column.at, row.size, column.size);
      right.data.forEach((value, place) => {
        const i = row.at + Math.floor(place / column.size);
        const j = column.at + (place % column.size);
        for (let k = 0; k < row.at; k++) value -= l[i * n + k] * y[j * n + k];
        for (let k = 0; k < column.at; k++) value -= y[i * n + k] * l[j * n + k];
        right.data[place] = value;
      });
      const block = solveSmallSylvester(
        left,
        submatrix(T, column.at, column.at, column.size, column.size),
        right,
      );
      block.data.forEach((value, place) => {
        const i = row.at + Math.floor(place / column.size);
        const j = column.at + (place % column.size);
        y[i * n + j] = y[j * n + i] = value;
      });
    }
  }
  return congruence(Y, basis);
}

/** X with AᵀXA − X + Q = 0, through the Cayley transform of A. */
export function solveDiscreteLyapunov(A: Matrix, Q: Matrix): Matrix {
  const inverse = invert(shift(A, 1));
  return solveLyapunov(multiply(shift(A, -1), inverse), scale(congruence(Q, inverse), 2));
}
