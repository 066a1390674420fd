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
  const rowStart = new Int32Array(A.cols + 1);
  for (const j of A.column) rowStart[j + 1]++;
  for (let j = 0; j < A.cols; j++) rowStart[j + 1] += rowStart[j];
  const next = rowStart.slice();
  const result = onPattern({ rows: A.cols, cols: A.rows, rowStart, column: new Int32Array(A.column.length) });
  forEachEntry(A, (i, j, value) => {
    result.column[next[j]] = i;
    result.values[next[j]++] = value;
  });
  return result;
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

export function sparseIdentity(size: number): SparseMatrix {
  const rowStart = Int32Array.from({ length: size + 1 }, (_, i) => i);
  const values = new Float64Array(size).fill(1);
  return { rows: size, cols: size, rowStart, column: rowStart.slice(0, size), values };
}

/** A + factor · B on the union of the patterns, whatever the factor. */
export function addSparse(A: SparseMatrix, B: SparseMatrix, factor: number = 1): SparseMatrix {
  const { rows, cols } = A;
  if (rows !== B.rows || cols !== B.cols) {
    throw new RangeError(`Cannot add ${rows} × ${cols} and ${B.rows} × ${B.cols}.`);
  }
  const rowStart = new Int32Array(rows + 1);
  const column = new Int32Array(A.column.length + B.column.length);
  const values = new Float64Array(column.length);
  let at = 0;
  for (let i = 0, p = 0, q = 0; i < rows; rowStart[++i] = at) {
    for (; p < A.rowStart[i + 1] || q < B.rowStart[i + 1]; at++) {
      const inA = p < A.rowStart[i + 1] ? A.column[p] : cols;
      const inB = q < B.rowStart[i + 1] ? B.column[q] : cols;
      column[at] = Math.min(inA, inB);
      if (inA <= inB) values[at] += A.values[p++];
      if (inB <= inA) values[at] += factor * B.values[q++];
    }
  }
  return { rows, cols, rowStart, column: column.slice(0, at), values: values.slice(0, at) };
}

/** A X for a dense X, or Aᵀ X. */
export function multiplySparse(
  A: SparseMatrix,
  X: Matrix,
  { transposed = false }: { transposed?: boolean } = {},
): Matrix {
  const [rows, inner] = transposed ? [A.cols, A.rows] : [A.rows, A.cols];
  if (inner !== X.rows) throw new RangeError(`Cannot multiply ${rows} × ${inner} by ${X.rows} × ${X.cols}.`);
  const { rowStart, column, values } = A;
  const { cols, data } = X;
  const result = zeros(rows, cols);
  const out = result.data;
  for (let i = 0; i < A.rows; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
      const value = values[p];
      const target = (transposed ? column[p] : i) * cols;
      const source = (transposed ? i : column[p]) * cols;
      for (let j = 0; j < cols; j++) out[target + j] += value * data[source + j];
    }
  }
  return result;
}
