/** The real Schur form, by Householder reduction and Francis's double-shift QR iteration. */
import { formBasis, makeReflector, reflect } from './householder';
import { get, getPair, release, reserve, set, setPair } from './memory';
import { addScaled, clear, hypot, maxNorm, plusProduct, rotate, rotateEntries } from './vector';

function toHessenberg(n: i32, t: i32, basis: i32): void {
  const reflectors = reserve(n * n);
  const sums = reserve(n);
  clear(n * n, reflectors);
  for (let k = 1; k < n - 1; k++) {
    const size = n - k;
    const v = reflectors + k * n + k;
    const corner = t + k * n + k;
    for (let i = 0; i < size; i++) {
      set(v + i, get(corner + i * n - 1));
      set(corner + i * n - 1, 0);
    }
    set(corner - 1, makeReflector(size, v));
    if (get(v) === 0) continue;
    clear(size, sums);
    for (let i = 0; i < size; i++) addScaled(size, sums, get(v + i), corner + i * n);
    for (let i = 0; i < n; i++) {
      if (i >= k) addScaled(size, t + i * n + k, -get(v + i - k), sums);
      reflect(size, v, t + i * n + k);
    }
  }
  if (basis) formBasis(n, n, reflectors, basis);
  release(reflectors);
}

/** Reflects `count` triples, whose entries are `gap` apart, by I − tau · (1, b, c)(1, b, c)ᵀ. */
function reflectTriples(count: i32, at: i32, gap: i32, stride: i32, tau: f64, b: f64, c: f64): void {
  if (stride === 1) {
    const bs = f64x2.splat(b);
    const cs = f64x2.splat(c);
    const taus = f64x2.splat(-tau);
    for (; count > 1; count -= 2, at += 2) {
      const x = getPair(at);
      const y = getPair(at + gap);
      const z = getPair(at + 2 * gap);
      const sums = f64x2.mul(taus, plusProduct(plusProduct(x, bs, y), cs, z));
      setPair(at, f64x2.add(x, sums));
      setPair(at + gap, plusProduct(y, sums, bs));
      setPair(at + 2 * gap, plusProduct(z, sums, cs));
    }
  }
  for (; count > 0; count--, at += stride) {
    const x = get(at);
    const y = get(at + gap);
    const z = get(at + 2 * gap);
    const sum = tau * (x + b * y + c * z);
    set(at, x - sum);
    set(at + gap, y - sum * b);
    set(at + 2 * gap, z - sum * c);
  }
}

/** The change of basis that turns (x, y), in coordinates i and i + 1, onto coordinate i. */
function turn(n: i32, t: i32, basis: i32, i: i32, x: f64, y: f64): void {
  const length = hypot(x, y);
  if (length === 0) return;
  const cos = x / length;
  const sin = y / length;
  rotate(n, t + i * n, t + (i + 1) * n, cos, sin);
  for (let k = 0; k <= i + 1; k++) rotateEntries(t + k * n + i, t + k * n + i + 1, cos, sin);
  if (basis) rotate(n, basis + i * n, basis + (i + 1) * n, cos, sin);
}

/** Chases one bulge down the unreduced block from row `low` to row `high`. */
function francisSweep(n: i32, t: i32, basis: i32, low: i32, high: i32, exceptional: bool): void {
  const first = t + low * n + low;
  const last = t + high * n + high;
  // The shifts are the eigenvalues of the trailing block, taken relative to the top entry against cancellation.
  const kick = exceptional ? abs(get(last - 1)) + abs(get(last - n - 2)) : 0.0;
  const upper = get(last - n - 1) + 0.7 * kick - get(first);
  const lower = get(last) + 0.8 * kick - get(first);
  let x = (upper * lower - get(last - n) * get(last - 1)) / get(first + n) + get(first + 1);
  let y = get(first + n + 1) - get(first) - upper - lower;
  let z = get(first + 2 * n + 1);
  const top = basis ? 0 : low;
  const right = basis ? n : high + 1;
  for (let k = low; k < high - 1; k++) {
    const corner = t + k * n + k;
    if (k > low) {
      x = get(corner - 1);
      y = get(corner + n - 1);
      z = get(corner + 2 * n - 1);
    }
    if (y === 0 && z === 0) continue;
    const squared = x * x + y * y + z * z;
    const length = copysign(squared > 1e-280 && squared < 1e280 ? sqrt(squared) : hypot(x, hypot(y, z)), x);
    const tau = (x + length) / length;
    const b = y / (x + length);
    const c = z / (x + length);
    if (k > low) {
      set(corner - 1, -length);
      set(corner + n - 1, 0);
      set(corner + 2 * n - 1, 0);
    }
    reflectTriples(right - k, corner, n, 1, tau, b, c);
    reflectTriples(min(high, k + 3) + 1 - top, t + top * n + k, 1, n, tau, b, c);
    if (basis) reflectTriples(n, basis + k * n, n, 1, tau, b, c);
  }
  turn(n, t, basis, high - 1, get(last - n - 2), get(last - 2));
  set(last - 2, 0);
}

function splitRealPair(n: i32, t: i32, basis: i32, at: i32): void {
  const corner = t + at * n + at;
  const halfGap = (get(corner) - get(corner + n + 1)) / 2;
  const discriminant = halfGap * halfGap + get(corner + 1) * get(corner + n);
  if (discriminant < 0) return;
  turn(n, t, basis, at, halfGap + copysign(sqrt(discriminant), halfGap), get(corner + n));
  set(corner + n, 0);
}

/** Without a basis (address 0) only the diagonal blocks come out right. False if that fails. */
export function triangularise(n: i32, t: i32, basis: i32): bool {
  toHessenberg(n, t, basis);
  const size = maxNorm(n * n, t);
  let sweeps = 0;
  for (let high = n - 1; high > 0;) {
    if (!isFinite(size) || sweeps > 300) return false;
    let low = high;
    for (; low > 0; low--) {
      const corner = t + low * n + low;
      const neighbours = abs(get(corner)) + abs(get(corner - n - 1));
      // Tiny neighbours ask for more than rounding allows; after many sweeps the matrix's own size decides.
      if (abs(get(corner - 1)) <= f64.EPSILON * (sweeps > 30 || neighbours === 0 ? size : neighbours)) break;
    }
    if (low > 0) set(t + low * n + low - 1, 0);
    if (high - low >= 2) {
      francisSweep(n, t, basis, low, high, ++sweeps % 10 === 0);
    } else {
      if (low < high) splitRealPair(n, t, basis, low);
      high = low - 1;
      sweeps = 0;
    }
  }
  return true;
}
