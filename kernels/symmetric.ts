/** The symmetric eigenproblem, and Jacobi's rotations for singular values. */
import { formBasis, makeReflector } from './householder';
import { get, increase, release, reserve, set } from './memory';
import { addScaled, clear, copy, dot, hypot, maxNorm, rotate } from './vector';

function tridiagonalise(n: i32, a: i32, diagonal: i32, beside: i32, basis: i32): void {
  const reflectors = reserve(n * n);
  const w = reserve(n);
  clear(n * n, reflectors);
  for (let k = 1; k < n; k++) {
    const size = n - k;
    const corner = k * n + k;
    const v = reflectors + corner;
    copy(size, v, a + corner - n);
    set(beside + k - 1, makeReflector(size, v));
    // Only the upper triangle is kept.
    clear(size, w);
    for (let i = 0; i < size; i++) {
      const row = a + corner + i * n + i;
      increase(w + i, dot(size - i, row, v + i));
      addScaled(size - i - 1, w + i + 1, get(v + i), row + 1);
    }
    addScaled(size, w, -dot(size, v, w) / 2, v);
    for (let i = 0; i < size; i++) {
      addScaled(size - i, a + corner + i * n + i, -get(v + i), w + i);
      addScaled(size - i, a + corner + i * n + i, -get(w + i), v + i);
    }
  }
  for (let i = 0; i < n; i++) set(diagonal + i, get(a + i * n + i));
  formBasis(n, n, reflectors, basis);
  release(reflectors);
}

/** One implicit QR step with Wilkinson's shift. */
function sweep(n: i32, d: i32, e: i32, basis: i32, low: i32, high: i32): void {
  const last = get(e + high - 1);
  const gap = (get(d + high - 1) - get(d + high)) / 2;
  let x = get(d + low) - get(d + high) + last * (last / (gap + copysign(hypot(gap, last), gap)));
  let bulge = get(e + low);
  for (let k = low; k < high; k++) {
    const length = hypot(x, bulge);
    const cos = length === 0 ? 1.0 : x / length;
    const sin = length === 0 ? 0.0 : bulge / length;
    if (k > low) set(e + k - 1, length);
    const mixed = sin * (get(d + k + 1) - get(d + k)) + 2 * cos * get(e + k);
    increase(d + k, sin * mixed);
    increase(d + k + 1, -sin * mixed);
    x = cos * mixed - get(e + k);
    set(e + k, x);
    if (k + 1 < high) {
      bulge = sin * get(e + k + 1);
      set(e + k + 1, cos * get(e + k + 1));
    }
    rotate(n, basis + k * n, basis + (k + 1) * n, cos, sin);
  }
}

/** Reads and destroys the upper triangle. The vectors are rows, in no order. False without convergence. */
export function symmetricEigen(n: i32, a: i32, values: i32, vectors: i32): bool {
  const beside = reserve(n);
  tridiagonalise(n, a, values, beside, vectors);
  const negligible = (f64.EPSILON / 4) * max(maxNorm(n, values), maxNorm(n - 1, beside));
  let high = n - 1;
  for (let sweeps = 0; high > 0 && sweeps < 30 * n;) {
    let low = high;
    while (low > 0 && abs(get(beside + low - 1)) > negligible) low--;
    if (low === high) high--;
    else {
      sweep(n, values, beside, vectors, low, high);
      sweeps++;
    }
  }
  release(beside);
  return high <= 0;
}

/** Makes row p orthogonal to each later row in turn. False if it was so already. */
function rotateAgainstLater(count: i32, n: i32, rows: i32, companions: i32, squares: i32, p: i32): bool {
  const tolerance = f64.EPSILON * max(4.0, sqrt(f64(n)));
  const x = rows + p * n;
  let moved = false;
  for (let q = p + 1; q < count; q++) {
    const y = rows + q * n;
    const overlap = dot(n, x, y);
    if (!(abs(overlap) > tolerance * sqrt(get(squares + p)) * sqrt(get(squares + q)))) continue;
    const gap = (get(squares + p) - get(squares + q)) / 2;
    const tan = overlap / (gap + copysign(hypot(gap, overlap), gap));
    const cos = 1 / sqrt(1 + tan * tan);
    rotate(n, x, y, cos, cos * tan);
    rotate(count, companions + p * count, companions + q * count, cos, cos * tan);
    // A turn this slight changes no length, and no other overlap, beyond rounding.
    if (abs(overlap) < 1e-9 * sqrt(get(squares + p)) * sqrt(get(squares + q)) && abs(tan) < 1e-9) continue;
    set(squares + p, dot(n, x, x));
    set(squares + q, dot(n, y, y));
    moved = true;
  }
  return moved;
}

/** Rotates pairs of rows until all are orthogonal, and the rows of a square companion by the same angles. */
export function orthogonaliseRows(count: i32, n: i32, rows: i32, companions: i32): void {
  const squares = reserve(count);
  for (let p = 0; p < count; p++) set(squares + p, dot(n, rows + p * n, rows + p * n));
  let moved = true;
  for (let sweeps = 0; moved && sweeps < 60; sweeps++) {
    moved = false;
    for (let p = 0; p < count; p++)
      moved = rotateAgainstLater(count, n, rows, companions, squares, p) || moved;
  }
  release(squares);
}
