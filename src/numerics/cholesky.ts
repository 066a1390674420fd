import { addScaled, fromRows, rowOf, zeros } from './dense';
import type { Matrix } from './matrix-types';
import { openWorkspace } from './wasm/workspace';

/** Smaller matrices are not worth copying to the kernels' memory. */
const LEAST_FOR_KERNEL = 32;

/** The lower triangular L with L Lᵀ = A, or undefined when A is not positive definite beyond rounding. */
export function factorCholesky(A: Matrix): Matrix | undefined {
  const n = A.rows;
  if (n >= LEAST_FOR_KERNEL) return factorLarge(A);
  const L = zeros(n);
  const l = L.data;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = A.data[i * n + j];
      for (let k = 0; k < j; k++) sum -= l[i * n + k] * l[j * n + k];
      if (j < i) l[i * n + j] = sum / l[j * n + j];
      else if (sum > 4 * n * Number.EPSILON * Math.abs(A.data[i * n + i])) l[i * n + i] = Math.sqrt(sum);
      else return undefined;
    }
  }
  return L;
}

function factorLarge(A: Matrix): Matrix | undefined {
  const n = A.rows;
  const space = openWorkspace();
  const a = space.putTransposed(A);
  return space.kernels.factorCholesky(n, a) ? space.takeTransposed(a, n) : undefined;
}

/** The solution of L Lᵀ x = right. */
export function solveCholesky(L: Matrix, right: Float64Array): Float64Array {
  const { rows: n, data: l } = L;
  const x = right.slice();
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) x[i] -= l[i * n + k] * x[k];
    x[i] /= l[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    x[i] /= l[i * n + i];
    for (let k = 0; k < i; k++) x[k] -= l[i * n + k] * x[i];
  }
  return x;
}

/**
 * For a positive semidefinite A, an F with as few rows as pivoting finds and Fᵀ F = A, up to `tolerance`
 * times the largest diagonal entry.
 */
export function lowRankFactor(A: Matrix, tolerance: number): Matrix {
  const diagonal = Float64Array.from({ length: A.rows }, (_, i) => A.data[i * A.cols + i]);
  const floor = tolerance * diagonal.reduce((a, b) => Math.max(a, b), 0);
  return pivotedCholesky(diagonal, (i) => rowOf(A, i).slice(), floor, A.rows)!;
}

/**
 * The same for a matrix that is known by its diagonal and by fresh copies of its rows, down to pivots of the size
 * `floor`. Undefined if that takes more than `mostRows` rows.
 */
export function pivotedCholesky(
  diagonal: Float64Array,
  rowAt: (i: number) => Float64Array,
  floor: number,
  mostRows: number,
): Matrix | undefined {
  const n = diagonal.length;
  const remaining = diagonal.slice();
  const rows: Float64Array[] = [];
  for (;;) {
    let pivot = 0;
    for (let i = 1; i < n; i++) if (remaining[i] > remaining[pivot]) pivot = i;
    if (!(remaining[pivot] > floor)) return rows.length ? fromRows(rows) : zeros(0, n);
    if (rows.length === mostRows) return undefined;
    const row = rowAt(pivot);
    for (const earlier of rows) addScaled(row, -earlier[pivot], earlier);
    const root = Math.sqrt(remaining[pivot]);
    for (let i = 0; i < n; i++) {
      row[i] /= root;
      remaining[i] -= row[i] * row[i];
    }
    remaining[pivot] = 0;
    rows.push(row);
  }
}
