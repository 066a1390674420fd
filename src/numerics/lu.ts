/** Gaussian elimination with row pivoting. */
import { copy, identity } from './dense';
import type { Matrix } from './matrix-types';
import { openWorkspace } from './wasm/workspace';

export interface Lu {
  /** L below the diagonal, with its unit diagonal left out, and U. */
  factors: Matrix;
  /** Step k exchanged rows k and `pivots[k]`. */
  pivots: Int32Array;
  /** A pivot was zero or not finite; solutions are then not finite either. */
  singular: boolean;
}

/** Smaller matrices are not worth copying to the kernels' memory. */
const LEAST_FOR_KERNEL = 8;

function swapRows({ data, cols }: Matrix, first: number, second: number): void {
  if (first === second) return;
  for (let j = 0; j < cols; j++) {
    const kept = data[first * cols + j];
    data[first * cols + j] = data[second * cols + j];
    data[second * cols + j] = kept;
  }
}

/** Row `target` loses `factor` times row `source`, from column `from` on. */
function eliminate(
  { data, cols }: Matrix,
  target: number,
  source: number,
  factor: number,
  from: number,
): void {
  if (factor === 0) return;
  for (let j = from; j < cols; j++) data[target * cols + j] -= factor * data[source * cols + j];
}

export function factorLu(A: Matrix): Lu {
  const n = A.rows;
  if (n < LEAST_FOR_KERNEL) return factorSmall(A);
  const space = openWorkspace();
  const [a, pivots] = [space.put(A.data), space.reserve(n)];
  const singular = !space.kernels.factorLu(n, a, n, pivots);
  return { factors: space.take(a, n), pivots: new Int32Array(space.look(pivots, n)), singular };
}

function factorSmall(A: Matrix): Lu {
  const n = A.rows;
  const factors = copy(A);
  const a = factors.data;
  const pivots = new Int32Array(n);
  let singular = false;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
    pivots[k] = best;
    swapRows(factors, k, best);
    const pivot = a[k * n + k];
    if (pivot === 0 || !Number.isFinite(pivot)) singular = true;
    else for (let i = k + 1; i < n; i++) eliminate(factors, i, k, (a[i * n + k] /= pivot), k + 1);
  }
  return { factors, pivots, singular };
}

/** A⁻¹ times a vector or a matrix, as a new one. */
export function solveLu(lu: Lu, right: Float64Array): Float64Array;
export function solveLu(lu: Lu, right: Matrix): Matrix;
export function solveLu(lu: Lu, right: Float64Array | Matrix): Float64Array | Matrix {
  if ('data' in right) return solveMatrix(lu, right);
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

function solveMatrix({ factors, pivots }: Lu, right: Matrix): Matrix {
  const { rows: n, data: a } = factors;
  const { cols } = right;
  if (n >= LEAST_FOR_KERNEL) {
    const space = openWorkspace();
    const x = space.put(right.data);
    space.kernels.solveLu(n, cols, space.put(a), space.put(pivots), x);
    return space.take(x, n, cols);
  }
  const X = copy(right);
  for (let k = 0; k < n; k++) swapRows(X, k, pivots[k]);
  for (let i = 0; i < n; i++) for (let k = 0; k < i; k++) eliminate(X, i, k, a[i * n + k], 0);
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) eliminate(X, i, k, a[i * n + k], 0);
    for (let j = 0; j < cols; j++) X.data[i * cols + j] /= a[i * n + i];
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
