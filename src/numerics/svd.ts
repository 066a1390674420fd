/**
 * The compact singular value decomposition: QR with column pivoting finds the range, and one-sided Jacobi
 * rotations diagonalise the small factor that is left (Drmač and Veselić, SIMAX 29, 2008). The work grows with
 * the rank, so matrices of snapshots are cheap. Values are accurate relative to the largest.
 */
import {
  fromRows,
  identity,
  maxNorm,
  multiply,
  multiplyTransposed,
  norm,
  rowsOf,
  scale,
  transpose,
  zeros,
} from './dense';
import type { Matrix } from './matrix-types';
import { spanOfRows } from './qr';
import { finish, multiplyInSlices } from './sliced-product';
import { symmetricEigen } from './symmetric-eigen';
import { openWorkspace } from './wasm/workspace';

/** The matrix is Σ values[k] · left[k] · right[k]ᵀ, with orthonormal vectors and descending values. */
export interface Svd {
  values: number[];
  left: Float64Array[];
  right: Float64Array[];
}

/** The matrix is U · diag(values) · Vᵀ, with orthonormal columns and descending values. */
export interface ThinSvd {
  U: Matrix;
  values: number[];
  V: Matrix;
}

/** From this rank on, the eigenvectors of the Gram matrix save most of the rotations. */
const LEAST_FOR_HEAD_START = 24;
/** A Gram matrix squares the values; down to this share of the largest, that costs no more than two digits. */
const LEAST_SHARE_FOR_GRAM = 1e-2;

/** Of the matrix with these columns. Singular values under `tolerance` times the largest are left out. */
export function svd(columns: readonly Float64Array[], tolerance: number = 1e-14): Svd {
  const { values, left, right } = decompose(fromRows(columns), tolerance, Infinity);
  if (Number.isNaN(values[0])) return { values: [], left: [], right: [] };
  const separate = (M: Matrix): Float64Array[] => rowsOf(M).map((row) => row.slice());
  return { values, left: separate(left), right: separate(right) };
}

/** Singular values under `tolerance` times the largest are left out. They are NaN if A is not finite. */
export function thinSvd(A: Matrix, tolerance: number = 1e-14): ThinSvd {
  return leadingSvd(A, Infinity, tolerance);
}

/** The first `count` triplets of `thinSvd`, or fewer if the rank is lower. */
export function leadingSvd(A: Matrix, count: number, tolerance: number = 1e-14): ThinSvd {
  if (A.rows < A.cols) {
    const { U, values, V } = leadingSvd(transpose(A), count, tolerance);
    return { U: V, values, V: U };
  }
  const columns = transpose(A);
  const subspace = count > 0 && 4 * count <= A.cols ? dominantSubspace(columns, A, count) : undefined;
  const reduced = subspace ? transpose(multiply(A, transpose(subspace))) : columns;
  const { values, left, right } = decompose(reduced, tolerance, count);
  return { U: transpose(left), values, V: transpose(subspace ? multiply(right, subspace) : right) };
}

/** The leading right singular vectors as rows, by the method of snapshots, where that is accurate. */
function dominantSubspace(At: Matrix, A: Matrix, count: number): Matrix | undefined {
  const { values, vectors } = symmetricEigen(finish(multiplyInSlices(At, A, { symmetric: true })));
  const accurate = values[0] > 1e-250 && values[count - 1] > LEAST_SHARE_FOR_GRAM ** 2 * values[0];
  return accurate ? fromRows(vectors.slice(0, count)) : undefined;
}

/** Of the matrix whose columns are these rows. The singular vectors are rows too. */
function decompose(
  columns: Matrix,
  tolerance: number,
  most: number,
): { values: number[]; left: Matrix; right: Matrix } {
  const { basis, R } = spanOfRows(columns, tolerance);
  const size = maxNorm(R.data);
  const { rows, turns } = orthogonalise(scale(R, 1 / size));
  const norms = rows.map(norm);
  const least = tolerance * Math.max(...norms);
  const order = [...norms.keys()]
    .filter((k) => !(norms[k] <= least))
    .sort((a, b) => norms[b] - norms[a])
    .slice(0, most);
  const [mixes, right] = [zeros(order.length, R.rows), zeros(order.length, R.cols)];
  order.forEach((k, place) => {
    mixes.data.set(turns[k], place * R.rows);
    for (let j = 0; j < R.cols; j++) right.data[place * R.cols + j] = rows[k][j] / norms[k];
  });
  return { values: order.map((k) => size * norms[k]), left: multiply(mixes, basis), right };
}

/** The rows of an orthogonal matrix, and those of its product with R, which are orthogonal. */
function orthogonalise(R: Matrix): { rows: Float64Array[]; turns: Float64Array[] } {
  const count = R.rows;
  const Rt = count < LEAST_FOR_HEAD_START ? undefined : transpose(R);
  const start = Rt ? fromRows(symmetricEigen(multiplyTransposed(Rt, Rt)).vectors) : identity(count);
  const turned = Rt ? multiply(start, R) : R;
  const space = openWorkspace();
  const [rows, turns] = [space.put(turned.data), space.put(start.data)];
  space.kernels.orthogonaliseRows(count, R.cols, rows, turns);
  return { rows: rowsOf(space.take(rows, count, R.cols)), turns: rowsOf(space.take(turns, count)) };
}
