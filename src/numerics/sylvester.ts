import { multiply, submatrix, transpose } from './dense';
import type { Matrix } from './matrix-types';
import { asSchur, diagonalBlocks, type Schur } from './schur';
import { solveSmallSylvester } from './schur-order';

/** X with AX + XB = C. */
export function solveSylvester(A: Matrix | Schur, B: Matrix | Schur, C: Matrix): Matrix {
  const [left, right] = [asSchur(A), asSchur(B)];
  const Y = multiply(left.basis, multiply(C, transpose(right.basis)));
  const { rows: m, cols: n, data: y } = Y;
  for (const row of diagonalBlocks(left.T).reverse()) {
    for (const column of diagonalBlocks(right.T)) {
      const known = submatrix(Y, row.at, column.at, row.size, column.size);
      const place = (p: number): number[] => [
        row.at + Math.floor(p / column.size),
        column.at + (p % column.size),
      ];
      known.data.forEach((value, p) => {
        const [i, j] = place(p);
        for (let k = row.at + row.size; k < m; k++) value -= left.T.data[i * m + k] * y[k * n + j];
        for (let k = 0; k < column.at; k++) value -= y[i * n + k] * right.T.data[k * n + j];
        known.data[p] = value;
      });
      solveSmallSylvester(
        submatrix(left.T, row.at, row.at, row.size, row.size),
        submatrix(right.T, column.at, column.at, column.size, column.size),
        known,
      ).data.forEach((value, p) => (y[place(p)[0] * n + place(p)[1]] = value));
    }
  }
  return multiply(transpose(left.basis), multiply(Y, right.basis));
}
