import type { SparseMatrix } from '../matrix-types';
import { forEachEntry } from '../sparse';
import type { Operator } from './iteration';

/** Divides by the magnitude of the diagonal, so it is positive definite. Zeros there count as one. */
export function jacobi(A: SparseMatrix): Operator {
  const diagonal = new Float64Array(A.rows).fill(1);
  forEachEntry(A, (i, j, value) => {
    if (i === j && value !== 0) diagonal[i] = Math.abs(value);
  });
  return (x, out) => {
    for (let i = 0; i < diagonal.length; i++) out[i] = x[i] / diagonal[i];
  };
}

/** Elimination that drops all fill, ILU(0); symmetric when A is. Undefined at a zero pivot. */
export function incompleteLu({ rows, rowStart, column, values }: SparseMatrix): Operator | undefined {
  const factors = values.slice();
  const diagonal = new Int32Array(rows);
  const placeOf = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) placeOf[column[p]] = p;
    diagonal[i] = placeOf[i];
    for (let p = rowStart[i]; p < diagonal[i]; p++) {
      const k = column[p];
      factors[p] /= factors[diagonal[k]];
      for (let q = diagonal[k] + 1; q < rowStart[k + 1]; q++) {
        if (placeOf[column[q]] >= rowStart[i]) factors[placeOf[column[q]]] -= factors[p] * factors[q];
      }
    }
    if (diagonal[i] < rowStart[i] || !factors[diagonal[i]]) return undefined;
  }
  return (x, out) => {
    for (let i = 0; i < rows; i++) {
      let sum = x[i];
      for (let p = rowStart[i]; p < diagonal[i]; p++) sum -= factors[p] * out[column[p]];
      out[i] = sum;
    }
    for (let i = rows - 1; i >= 0; i--) {
      let sum = out[i];
      for (let p = diagonal[i] + 1; p < rowStart[i + 1]; p++) sum -= factors[p] * out[column[p]];
      out[i] = sum / factors[diagonal[i]];
    }
  };
}
