/** Loops over n neighbouring doubles, two at a time. */
import { bytes, get, getPair, set, setPair } from './memory';

export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot(n: i32, x: i32, y: i32): f64 {
  let p = bytes(x);
  let q = bytes(y);
  let sum: f64 = 0;
  if (n >= 8) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (; n >= 8; n -= 8, p += 64, q += 64) {
      s0 = plusProduct(s0, v128.load(p), v128.load(q));
      s1 = plusProduct(s1, v128.load(p, 16), v128.load(q, 16));
      s2 = plusProduct(s2, v128.load(p, 32), v128.load(q, 32));
      s3 = plusProduct(s3, v128.load(p, 48), v128.load(q, 48));
    }
    s0 = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
    sum = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  }
  for (; n > 0; n--, p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

/** y += factor · x. */
export function addScaled(n: i32, y: i32, factor: f64, x: i32): void {
  const both = f64x2.splat(factor);
  let p = bytes(x);
  let q = bytes(y);
  for (; n >= 8; n -= 8, p += 64, q += 64) {
    v128.store(q, plusProduct(v128.load(q), both, v128.load(p)));
    v128.store(q, plusProduct(v128.load(q, 16), both, v128.load(p, 16)), 16);
    v128.store(q, plusProduct(v128.load(q, 32), both, v128.load(p, 32)), 32);
    v128.store(q, plusProduct(v128.load(q, 48), both, v128.load(p, 48)), 48);
  }
  for (; n >= 2; n -= 2, p += 16, q += 16) v128.store(q, plusProduct(v128.load(q), both, v128.load(p)));
  if (n > 0) store<f64>(q, load<f64>(q) + factor * load<f64>(p));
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
  const end = bytes(x + (n & ~3));
  for (let p = bytes(x), q = bytes(y); p < end; p += 32, q += 32) {
    const x0 = v128.load(p);
    const y0 = v128.load(q);
    const x1 = v128.load(p, 16);
    const y1 = v128.load(q, 16);
    v128.store(p, plusProduct(f64x2.mul(c, x0), s, y0));
    v128.store(p, plusProduct(f64x2.mul(c, x1), s, y1), 16);
    v128.store(q, f64x2.sub(f64x2.mul(c, y0), f64x2.mul(s, x0)));
    v128.store(q, f64x2.sub(f64x2.mul(c, y1), f64x2.mul(s, x1)), 16);
  }
  for (let i = n & ~3; i < n; i++) rotateEntries(x + i, y + i, cos, sin);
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
