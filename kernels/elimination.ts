/** Triangular solves, LU and Cholesky. Each halves its matrix recursively, which leaves the work to the product. */
import { get, release, reserve, set } from './memory';
import { addProduct } from './product';
import { addScaled, clear, divide, swap } from './vector';

/** A multiple of four, to fill the product's tiles. */
function half(size: i32): i32 {
  return ((size + 7) >> 3) << 2;
}

/** X becomes T⁻¹X. With `unit`, the diagonal counts as ones. */
export function solveTriangular(
  size: i32,
  cols: i32,
  t: i32,
  down: i32,
  across: i32,
  x: i32,
  stride: i32,
  lower: bool,
  unit: bool,
): void {
  if (size <= 4) {
    for (let step = 0; step < size; step++) {
      const i = lower ? step : size - 1 - step;
      const end = lower ? i : size;
      for (let k = lower ? 0 : i + 1; k < end; k++) {
        addScaled(cols, x + i * stride, -get(t + i * down + k * across), x + k * stride);
      }
      if (!unit) divide(cols, x + i * stride, get(t + i * (down + across)));
    }
    return;
  }
  const count = half(size);
  const first = lower ? 0 : size - count;
  const rest = lower ? count : 0;
  solveTriangular(
    count,
    cols,
    t + first * (down + across),
    down,
    across,
    x + first * stride,
    stride,
    lower,
    unit,
  );
  addProduct(
    size - count,
    count,
    cols,
    -1,
    t + rest * down + first * across,
    down,
    across,
    x + first * stride,
    stride,
    1,
    x + rest * stride,
    stride,
    false,
  );
  solveTriangular(
    size - count,
    cols,
    t + rest * (down + across),
    down,
    across,
    x + rest * stride,
    stride,
    lower,
    unit,
  );
}

function eliminateColumn(n: i32, a: i32, candidates: i32, k: i32, to: i32, pivots: i32): bool {
  let best = k;
  for (let i = k + 1; i < candidates; i++) if (abs(get(a + i * n + k)) > abs(get(a + best * n + k))) best = i;
  set(pivots + k, best);
  swap(n, a + k * n, a + best * n);
  const corner = a + k * n + k;
  const pivot = get(corner);
  if (pivot === 0 || !isFinite(pivot)) return false;
  for (let at = corner + n; at < a + n * n; at += n) {
    const multiplier = get(at) / pivot;
    set(at, multiplier);
    addScaled(to - k - 1, at + 1, -multiplier, corner + 1);
  }
  return true;
}

/** Brings the columns from `middle` up to `to` level with the eliminated ones before them. */
function catchUp(n: i32, a: i32, from: i32, middle: i32, to: i32): void {
  const top = a + from * n + middle;
  solveTriangular(middle - from, to - middle, a + from * n + from, n, 1, top, n, true, true);
  addProduct(
    n - middle,
    middle - from,
    to - middle,
    -1,
    a + middle * n + from,
    n,
    1,
    top,
    n,
    1,
    a + middle * n + middle,
    n,
    false,
  );
}

function eliminateColumns(n: i32, a: i32, candidates: i32, from: i32, to: i32, pivots: i32): bool {
  let regular = true;
  if (to - from <= 4 || n <= 12) {
    for (let k = from; k < to; k++) regular = eliminateColumn(n, a, candidates, k, to, pivots) && regular;
    return regular;
  }
  const middle = from + half(to - from);
  regular = eliminateColumns(n, a, candidates, from, middle, pivots);
  catchUp(n, a, from, middle, to);
  return eliminateColumns(n, a, candidates, middle, to, pivots) && regular;
}

/** Eliminates the first `count` unknowns, pivoting among their rows. False at a zero or non-finite pivot. */
export function factorLu(n: i32, a: i32, count: i32, pivots: i32): bool {
  const regular = eliminateColumns(n, a, count, 0, count, pivots);
  if (count < n) catchUp(n, a, 0, count, n);
  return regular;
}

export function solveLu(n: i32, cols: i32, a: i32, pivots: i32, x: i32): void {
  for (let k = 0; k < n; k++) swap(cols, x + k * cols, x + i32(get(pivots + k)) * cols);
  solveTriangular(n, cols, a, n, 1, x, cols, true, true);
  solveTriangular(n, cols, a, n, 1, x, cols, false, false);
}

function factorDefinite(size: i32, a: i32, n: i32, floors: i32): bool {
  if (size === 1) {
    const square = get(a);
    set(a, sqrt(square));
    return square > get(floors);
  }
  const count = size > 4 ? half(size) : 1;
  const rest = size - count;
  const corner = a + count * n + count;
  if (!factorDefinite(count, a, n, floors)) return false;
  solveTriangular(count, rest, a, 1, n, a + count, n, true, false);
  addProduct(rest, count, rest, -1, a + count, 1, n, a + count, n, 1, corner, n, true);
  return factorDefinite(rest, corner, n, floors + count);
}

/** Reads the upper triangle, and writes U with UᵀU = A. False unless A is positive definite beyond rounding. */
export function factorCholesky(n: i32, a: i32): bool {
  const floors = reserve(n);
  for (let i = 0; i < n; i++) set(floors + i, 4 * f64(n) * f64.EPSILON * abs(get(a + i * n + i)));
  const definite = factorDefinite(n, a, n, floors);
  for (let i = 1; i < n; i++) clear(i, a + i * n);
  release(floors);
  return definite;
}
