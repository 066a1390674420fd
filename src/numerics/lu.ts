/** Gaussian elimination with row pivoting, in blocks so that the product kernel does most of the work. */
import { blockAt, copy, identity } from './dense';
import type { Matrix } from './matrix-types';
import { addProduct } from './product-kernel';

export interface Lu {
  /** L below the diagonal, with its unit diagonal left out, and U. */
  factors: Matrix;
  /** Step k exchanged rows k and `pivots[k]`. */
  pivots: Int32Array;
  /** A pivot was zero or not finite; solutions are then not finite either. */
  singular: boolean;
}

const BLOCK = 32;

function swapRows({ data, cols }: Matrix, first: number, second: number): void {
  if (first === second) return;
  for (let j = 0; j < cols; j++) {
    const kept = data[first * cols + j];
    data[first * cols + j] = data[second * cols + j];
    data[second * cols + j] = kept;
  }
}

/** Row `target` loses `factor` times row `source`, in the columns from `from` up to `to`. */
function eliminate(
  A: Matrix,
  target: number,
  source: number,
  factor: number,
  from: number,
  to: number,
): void {
  if (factor === 0) return;
  const { data, cols } = A;
  for (let j = from; j < to; j++) data[target * cols + j] -= factor * data[source * cols + j];
}

export function factorLu(A: Matrix): Lu {
  const n = A.rows;
  const factors = copy(A);
  const a = factors.data;
  const pivots = new Int32Array(n);
  let singular = false;
  for (let from = 0; from < n; from += BLOCK) {
    const to = Math.min(n, from + BLOCK);
    for (let k = from; k < to; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
      pivots[k] = best;
      swapRows(factors, k, best);
      const pivot = a[k * n + k];
      if (pivot === 0 || !Number.isFinite(pivot)) singular = true;
      else for (let i = k + 1; i < n; i++) eliminate(factors, i, k, (a[i * n + k] /= pivot), k + 1, to);
    }
    if (to === n) break;
    for (let i = from; i < to; i++) {
      for (let k = from; k < i; k++) eliminate(factors, i, k, a[i * n + k], to, n);
    }
    const [left, top] = [blockAt(factors, to, from), blockAt(factors, from, to)];
    addProduct(n - to, to - from, n - to, -1, left, top, blockAt(factors, to, to));
  }
  return { factors, pivots, singular };
}

/** A⁻¹ times a vector or a matrix, as a new one. */
export function solveLu(lu: Lu, right: Float64Array): Float64Array;
export function solveLu(lu: Lu, right: Matrix): Matrix;
export function solveLu(lu: Lu, right: Float64Array | Matrix): Float64Array | Matrix {
  if ('data' in right) return solveMatrix(lu, copy(right));
  const x = right.slice();
  solveLuInPlace(lu, x);
  return x;
}

export function solveLuInPlace({ factors, pivots }: Lu, x: Float64Array): void {
  const { rows: n, data: a } = factors;
  for (let i = 0; i < n; i++) {
    let sum = x[pivots[i]];
    x[pivots[i]] = x[i];
    for (let k = 0; k < i; k++) sum -= a[i * n + k] * x[k];
    x[i] = sum;
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = x[i];
    for (let k = i + 1; k < n; k++) sum -= a[i * n + k] * x[k];
    x[i] = sum / a[i * n + i];
  }
}

function solveMatrix({ factors, pivots }: Lu, X: Matrix): Matrix {
  const { rows: n, data: a } = factors;
  const { cols } = X;
  pivots.forEach((pivot, k) => swapRows(X, k, pivot));
  for (let from = 0; from < n; from += BLOCK) {
    const to = Math.min(n, from + BLOCK);
    addProduct(to - from, from, cols, -1, blockAt(factors, from, 0), blockAt(X, 0, 0), blockAt(X, from, 0));
    for (let i = from; i < to; i++) for (let k = from; k < i; k++) eliminate(X, i, k, a[i * n + k], 0, cols);
  }
  for (let to = n; to > 0; to -= BLOCK) {
    const from = Math.max(0, to - BLOCK);
    addProduct(
      to - from,
      n - to,
      cols,
      -1,
      blockAt(factors, from, to),
      blockAt(X, to, 0),
      blockAt(X, from, 0),
    );
    for (let i = to - 1; i >= from; i--) {
      for (let k = i + 1; k < to; k++) eliminate(X, i, k, a[i * n + k], 0, cols);
      for (let j = 0; j < cols; j++) X.data[i * cols + j] /= a[i * n + i];
    }
  }
  return X;
}

/** A⁻¹ B; not finite when A is singular. */
export function leftDivide(A: Matrix, B: Matrix): Matrix {
  return solveLu(factorLu(A), B);
}

/** Not finite when A is singular. */
export function invert(A: Matrix): Matrix {
  return solveMatrix(factorLu(A), identity(A.rows));
}
