import { zeros } from './dense';
import type { Matrix, SparseMatrix, SparsePattern } from './matrix-types';

export type Entry = readonly [row: number, column: number, value: number];

/** A matrix of zeros on the pattern, to be filled in. */
export function onPattern({ rows, cols, rowStart, column }: SparsePattern): SparseMatrix {
  return { rows, cols, rowStart, column, values: new Float64Array(column.length) };
}

/** Entries in the same place are summed; zeros keep their place in the pattern. */
export function fromEntries(rows: number, cols: number, entries: readonly Entry[]): SparseMatrix {
  const rowStart = new Int32Array(rows + 1);
  const column: number[] = [];
  const values: number[] = [];
  for (const [i, j, value] of entries.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    if (rowStart[i + 1] > 0 && column.at(-1) === j) {
      values[values.length - 1] += value;
    } else {
      rowStart[i + 1]++;
      column.push(j);
      values.push(value);
    }
  }
  for (let i = 0; i < rows; i++) rowStart[i + 1] += rowStart[i];
  return { rows, cols, rowStart, column: Int32Array.from(column), values: Float64Array.from(values) };
}

export function forEachEntry(
  A: SparseMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let i = 0; i < A.rows; i++) {
    for (let p = A.rowStart[i]; p < A.rowStart[i + 1]; p++) visit(i, A.column[p], A.values[p]);
  }
}

export function toDense(A: SparseMatrix): Matrix {
  const result = zeros(A.rows, A.cols);
  forEachEntry(A, (i, j, value) => (result.data[i * A.cols + j] = value));
  return result;
}

export function toSparse(A: Matrix): SparseMatrix {
  const entries: Entry[] = [];
  A.data.forEach((value, at) => {
    if (value !== 0) entries.push([Math.floor(at / A.cols), at % A.cols, value]);
  });
  return fromEntries(A.rows, A.cols, entries);
}

export function transposeSparse(A: SparseMatrix): SparseMatrix {
  const entries: Entry[] = [];
  forEachEntry(A, (i, j, value) => entries.push([j, i, value]));
  return fromEntries(A.cols, A.rows, entries);
}

/** out = A x. */
export function applySparse(A: SparseMatrix, x: Float64Array, out: Float64Array): void {
  const { rows, rowStart, column, values } = A;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) sum += values[p] * x[column[p]];
    out[i] = sum;
  }
}

/** The largest absolute row sum, which bounds every eigenvalue. */
export function sparseRowSumNorm({ rows, rowStart, values }: SparseMatrix): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) sum += Math.abs(values[p]);
    largest = Math.max(largest, sum);
  }
  return largest;
}
