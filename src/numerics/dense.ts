/** Dense matrices and vectors. A function that returns a matrix leaves its arguments as they are. */
import type { Matrix } from './matrix-types';
import { addProduct, type Block } from './product-kernel';

export function zeros(rows: number, cols: number = rows): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

export function identity(size: number): Matrix {
  const result = zeros(size);
  for (let i = 0; i < size; i++) result.data[i * size + i] = 1;
  return result;
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const result = zeros(rows.length, rows[0]?.length ?? 0);
  rows.forEach((row, i) => result.data.set(row, i * result.cols));
  return result;
}

export function toRows(A: Matrix): number[][] {
  return Array.from({ length: A.rows }, (_, i) => Array.from(rowOf(A, i)));
}

/** A view, not a copy. */
export function rowOf(A: Matrix, i: number): Float64Array {
  return A.data.subarray(i * A.cols, (i + 1) * A.cols);
}

/** Views, not copies. */
export function rowsOf(A: Matrix): Float64Array[] {
  return Array.from({ length: A.rows }, (_, i) => rowOf(A, i));
}

export function copy(A: Matrix): Matrix {
  return { rows: A.rows, cols: A.cols, data: A.data.slice() };
}

export function submatrix(A: Matrix, top: number, left: number, rows: number, cols: number): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) result.data[i * cols + j] = A.data[(top + i) * A.cols + left + j];
  }
  return result;
}

/** Joins a table of matrices into one. */
export function fromBlocks(blocks: readonly (readonly Matrix[])[]): Matrix {
  const result = zeros(
    blocks.reduce((rows, band) => rows + band[0].rows, 0),
    blocks[0].reduce((cols, block) => cols + block.cols, 0),
  );
  let at = 0;
  for (const band of blocks) {
    for (let i = 0; i < band[0].rows; i++) {
      for (const { data, cols } of band) {
        for (let j = 0; j < cols; j++) result.data[at++] = data[i * cols + j];
      }
    }
  }
  return result;
}

export function transpose(A: Matrix): Matrix {
  const { rows, cols, data } = A;
  const result = zeros(cols, rows);
  const out = result.data;
  // Strips of rows keep both the reads and the writes within a few cache lines.
  for (let top = 0; top < rows; top += 16) {
    const bottom = Math.min(rows, top + 16);
    for (let j = 0; j < cols; j++) for (let i = top; i < bottom; i++) out[j * rows + i] = data[i * cols + j];
  }
  return result;
}

/** The part of A that starts at (top, left), for the product kernel. */
export function blockAt(A: Matrix, top: number, left: number): Block {
  return { data: A.data, offset: top * A.cols + left, stride: A.cols };
}

export function multiply(A: Matrix, B: Matrix): Matrix {
  if (A.cols !== B.rows) {
    throw new RangeError(`Cannot multiply ${A.rows} × ${A.cols} by ${B.rows} × ${B.cols}.`);
  }
  const result = zeros(A.rows, B.cols);
  addProduct(A.rows, A.cols, B.cols, 1, blockAt(A, 0, 0), blockAt(B, 0, 0), blockAt(result, 0, 0));
  return result;
}

/** Aᵀ B. */
export function multiplyTransposed(A: Matrix, B: Matrix): Matrix {
  if (A.rows !== B.rows) {
    throw new RangeError(`Cannot multiply ${A.cols} × ${A.rows} by ${B.rows} × ${B.cols}.`);
  }
  const result = zeros(A.cols, B.cols);
  addProduct(A.cols, A.rows, B.cols, 1, blockAt(A, 0, 0), blockAt(B, 0, 0), blockAt(result, 0, 0), true);
  return result;
}

/** A + factor · B. */
export function add(A: Matrix, B: Matrix, factor: number = 1): Matrix {
  const result = copy(A);
  addScaled(result.data, factor, B.data);
  return result;
}

export function scale(A: Matrix, factor: number): Matrix {
  const result = copy(A);
  for (let i = 0; i < result.data.length; i++) result.data[i] *= factor;
  return result;
}

/** A + amount · I. */
export function shift(A: Matrix, amount: number): Matrix {
  const result = copy(A);
  for (let i = 0; i < A.rows; i++) result.data[i * A.cols + i] += amount;
  return result;
}

/** (A + Aᵀ) / 2. */
export function symmetrise(A: Matrix): Matrix {
  const result = transpose(A);
  for (let i = 0; i < A.data.length; i++) result.data[i] = (result.data[i] + A.data[i]) / 2;
  return result;
}

/** out = A x. */
export function applyMatrix(A: Matrix, x: Float64Array, out: Float64Array): void {
  const { rows, cols, data } = A;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < cols; j++) sum += data[i * cols + j] * x[j];
    out[i] = sum;
  }
}

/** out = Aᵀ x. */
export function applyTransposed(A: Matrix, x: Float64Array, out: Float64Array): void {
  const { rows, cols, data } = A;
  out.fill(0, 0, cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) out[j] += data[i * cols + j] * x[i];
  }
}

/** xᵀ A x. */
export function quadraticForm(A: Matrix, x: Float64Array): number {
  const { rows, data } = A;
  let total = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < rows; j++) sum += data[i * rows + j] * x[j];
    total += x[i] * sum;
  }
  return total;
}

/** y += factor · x. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

/** NaN if any entry is. */
export function maxNorm(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

export function allFinite(x: Float64Array): boolean {
  return Number.isFinite(maxNorm(x));
}

export function frobeniusNorm(A: Matrix): number {
  return norm(A.data);
}

/** The largest absolute row sum, which bounds every eigenvalue. */
export function rowSumNorm(A: Matrix): number {
  let largest = 0;
  for (let i = 0; i < A.rows; i++) {
    let sum = 0;
    for (let j = 0; j < A.cols; j++) sum += Math.abs(A.data[i * A.cols + j]);
    largest = Math.max(largest, sum);
  }
  return largest;
}
