/** Householder's QR decomposition. The signs of the diagonal of R are arbitrary. */
import { scale, transpose } from './dense';
import type { Matrix } from './matrix-types';
import { openWorkspace } from './wasm/workspace';

/** A = QR, where Q has orthonormal columns. */
export interface Qr {
  Q: Matrix;
  R: Matrix;
}

export interface PivotedQr extends Qr {
  /** Columns `order[0]`, `order[1]`, … of R make an upper triangle with a shrinking diagonal. */
  order: Int32Array;
  /** The columns of Q, and the rows of R. */
  rank: number;
}

/** Q has min(rows, cols) columns whatever the rank, and R is upper triangular. */
export function thinQr(A: Matrix): Qr {
  const { rows, cols } = A;
  const count = Math.min(rows, cols);
  const space = openWorkspace();
  const [a, r, q] = [space.putTransposed(A), space.zeros(count * cols), space.reserve(count * rows)];
  space.kernels.factorQr(rows, cols, a, r);
  space.kernels.formBasis(rows, count, a, q);
  return { Q: space.takeTransposed(q, rows, count), R: space.take(r, count, cols) };
}

/** Stops when no remaining column is longer than `tolerance` times the longest of A. */
export function pivotedQr(A: Matrix, tolerance: number = 1e-14): PivotedQr {
  const { basis, ...rest } = spanOfRows(transpose(A), tolerance);
  return { Q: transpose(basis), ...rest };
}

/** `pivotedQr` of the matrix whose columns are these rows; `basis` is Qᵀ. */
export function spanOfRows(vectors: Matrix, tolerance: number): Omit<PivotedQr, 'Q'> & { basis: Matrix } {
  const { rows: count, cols: n, data } = vectors;
  const space = openWorkspace();
  const [a, r, order] = [space.put(data), space.zeros(Math.min(n, count) * count), space.reserve(count)];
  const unit = space.kernels.normalise(data.length, a);
  const rank = space.kernels.factorPivotedQr(n, count, a, r, order, tolerance);
  const q = space.reserve(rank * n);
  space.kernels.formBasis(n, rank, a, q);
  const R = scale({ rows: rank, cols: count, data: space.look(r, rank * count) }, unit);
  return { basis: space.take(q, rank, n), R, order: new Int32Array(space.look(order, count)), rank };
}
