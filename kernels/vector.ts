/** Loops over n neighbouring doubles, two at a time. */
import { bytes, get, getPair, increase, set, setPair } from './memory';

export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot(n: i32, x: i32, y: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 3 < n; i += 4) {
    const p = bytes(x + i);
    const q = bytes(y + i);
    even = plusProduct(even, v128.load(p), v128.load(q));
    odd = plusProduct(odd, v128.load(p, 16), v128.load(q, 16));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; i < n; i++) sum += get(x + i) * get(y + i);
  return sum;
}

/** y += factor · x. */
export function addScaled(n: i32, y: i32, factor: f64, x: i32): void {
  const both = f64x2.splat(factor);
  let i = 0;
  for (; i + 3 < n; i += 4) {
    const p = bytes(x + i);
    const q = bytes(y + i);
    v128.store(q, plusProduct(v128.load(q), both, v128.load(p)));
    v128.store(q, plusProduct(v128.load(q, 16), both, v128.load(p, 16)), 16);
  }
  for (; i < n; i++) increase(y + i, factor * get(x + i));
}

export function divide(n: i32, x: i32, divisor: f64): void {
  const both = f64x2.splat(divisor);
  for (let i = 0; i + 1 < n; i += 2) setPair(x + i, f64x2.div(getPair(x + i), both));
  if (n & 1) set(x + n - 1, get(x + n - 1) / divisor);
}

/** (x, y) becomes (cos · x + sin · y, cos · y − sin · x). */
export function rotate(n: i32, x: i32, y: i32, cos: f64, sin: f64): void {
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  for (let i = 0; i + 1 < n; i += 2) {
    const a = getPair(x + i);
    const b = getPair(y + i);
    setPair(x + i, plusProduct(f64x2.mul(c, a), s, b));
    setPair(y + i, f64x2.sub(f64x2.mul(c, b), f64x2.mul(s, a)));
  }
  if (n & 1) rotateEntries(x + n - 1, y + n - 1, cos, sin);
}

export function rotateEntries(x: i32, y: i32, cos: f64, sin: f64): void {
  const kept = get(x);
  set(x, cos * kept + sin * get(y));
  set(y, cos * get(y) - sin * kept);
}

export function swap(n: i32, x: i32, y: i32): void {
  if (x === y) return;
  for (let i = 0; i < n; i++) {
    const kept = get(x + i);
    set(x + i, get(y + i));
    set(y + i, kept);
  }
}

export function copy(n: i32, target: i32, source: i32): void {
  if (n > 128) memory.copy(bytes(target), bytes(source), bytes(n));
  else for (let i = 0; i < n; i++) set(target + i, get(source + i));
}

export function clear(n: i32, x: i32): void {
  if (n > 128) memory.fill(bytes(x), 0, bytes(n));
  else for (let i = 0; i < n; i++) set(x + i, 0);
}

/** NaN if any entry is. */
export function maxNorm(n: i32, x: i32): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < n; i++) {
    const size = abs(get(x + i));
    if (size <= largest) continue;
    if (isNaN(size)) return size;
    largest = size;
  }
  return largest;
}

/** Divides by a power of two, and returns it, where squares could overflow or vanish. */
export function normalise(n: i32, x: i32): f64 {
  const largest = maxNorm(n, x);
  if (largest === 0 || (largest > 1e-30 && largest < 1e30)) return 1;
  if (!isFinite(largest)) return NaN;
  const unit = max(reinterpret<f64>((reinterpret<u64>(largest) >> 52) << 52), f64.MIN_NORMAL_VALUE);
  divide(n, x, unit);
  return unit;
}

export function hypot(x: f64, y: f64): f64 {
  const squared = x * x + y * y;
  return squared > 1e-280 && squared < 1e280 ? sqrt(squared) : Math.hypot(x, y);
}
