/**
 * The compact singular value decomposition: QR with column pivoting finds the range, and one-sided Jacobi
 * rotations diagonalise the small factor that is left (Drmač and Veselić, SIMAX 29, 2008). The work grows with
 * the rank, so matrices of snapshots are cheap. Values are accurate relative to the largest.
 */
import {
  addScaled,
  fromRows,
  rowOf,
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

/** The singular vectors are rows. */
type RowSvd = { values: number[]; left: Matrix; right: Matrix };

/** From this rank on, the eigenvectors of the Gram matrix save most of the rotations. */
const LEAST_FOR_HEAD_START = 24;
/** A Gram matrix squares the values, so it cannot rank those under this share of the largest. */
const LEAST_SHARE_FOR_GRAM = 1e-6;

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
  const quick = count > 0 && 4 * count <= A.cols ? bySnapshots(columns, A, count, tolerance) : undefined;
  const { values, left, right } = quick ?? decompose(columns, tolerance, count);
  return { U: transpose(left), values, V: transpose(right) };
}

/**
 * The method of snapshots, with spare vectors and one projection to win back the digits that the Gram matrix
 * loses. Undefined unless the triplets then hold to rounding level.
 */
function bySnapshots(At: Matrix, A: Matrix, count: number, tolerance: number): RowSvd | undefined {
  const gram = symmetricEigen(finish(multiplyInSlices(At, A, { symmetric: true })));
  const [first, last] = [gram.values[0], gram.values[count - 1]];
  if (!(first > 1e-250 && last > LEAST_SHARE_FOR_GRAM ** 2 * first)) return undefined;
  const { basis } = spanOfRows(multiply(fromRows(gram.vectors.slice(0, 2 * count)), At), 0);
  const small = decompose(multiply(basis, A), tolerance, count);
  const result = { values: small.values, left: multiply(small.right, basis), right: small.left };
  const residuals = rowsOf(multiply(result.right, At));
  residuals.forEach((residual, k) => addScaled(residual, -result.values[k], rowOf(result.left, k)));
  return residuals.every((residual) => norm(residual) <= 1e-13 * result.values[0]) ? result : undefined;
}

/** Of the matrix whose columns are these rows. */
function decompose(columns: Matrix, tolerance: number, most: number): RowSvd {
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
