/** A tensor train of Legendre series and its gradient, by products from the left and then from the right. */
import { bytes, get, increase, release, reserve, set } from './memory';
import { dot, plusProduct } from './vector';

function combineSixteen(rows: i32, stride: usize, x: i32, p: usize, q: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (let i = 0; i < rows; i++, p += stride) {
    const factor = v128.load64_splat(bytes(x + i));
    s0 = plusProduct(s0, factor, v128.load(p));
    s1 = plusProduct(s1, factor, v128.load(p, 16));
    s2 = plusProduct(s2, factor, v128.load(p, 32));
    s3 = plusProduct(s3, factor, v128.load(p, 48));
    s4 = plusProduct(s4, factor, v128.load(p, 64));
    s5 = plusProduct(s5, factor, v128.load(p, 80));
    s6 = plusProduct(s6, factor, v128.load(p, 96));
    s7 = plusProduct(s7, factor, v128.load(p, 112));
  }
  v128.store(q, s0);
  v128.store(q, s1, 16);
  v128.store(q, s2, 32);
  v128.store(q, s3, 48);
  v128.store(q, s4, 64);
  v128.store(q, s5, 80);
  v128.store(q, s6, 96);
  v128.store(q, s7, 112);
}

/** y = xᵀA. Up to sixteen columns at a time stay in registers. */
function combineRows(rows: i32, cols: i32, x: i32, a: i32, y: i32): void {
  const stride = bytes(cols);
  let j = 0;
  for (; j + 16 <= cols; j += 16) combineSixteen(rows, stride, x, bytes(a + j), bytes(y + j));
  for (; j + 8 <= cols; j += 8) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let i = 0, p = bytes(a + j); i < rows; i++, p += stride) {
      const factor = v128.load64_splat(bytes(x + i));
      s0 = plusProduct(s0, factor, v128.load(p));
      s1 = plusProduct(s1, factor, v128.load(p, 16));
      s2 = plusProduct(s2, factor, v128.load(p, 32));
      s3 = plusProduct(s3, factor, v128.load(p, 48));
    }
    const q = bytes(y + j);
    v128.store(q, s0);
    v128.store(q, s1, 16);
    v128.store(q, s2, 32);
    v128.store(q, s3, 48);
  }
  for (; j + 2 <= cols; j += 2) {
    let pair = f64x2.splat(0);
    for (let i = 0, p = bytes(a + j); i < rows; i++, p += stride)
      pair = plusProduct(pair, v128.load64_splat(bytes(x + i)), v128.load(p));
    v128.store(bytes(y + j), pair);
  }
  if (j < cols) {
    let sum: f64 = 0;
    for (let i = 0; i < rows; i++) sum += get(x + i) * get(a + i * cols + j);
    set(y + j, sum);
  }
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** y = Ax. Four rows at a time share the loads of x. */
function combineColumns(rows: i32, cols: i32, a: i32, x: i32, y: i32): void {
  const stride = bytes(cols);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let p = bytes(a + i * cols);
    let q = bytes(x);
    for (const end = q + bytes(cols & ~1); q < end; p += 16, q += 16) {
      const pair = v128.load(q);
      s0 = plusProduct(s0, pair, v128.load(p));
      s1 = plusProduct(s1, pair, v128.load(p + stride));
      s2 = plusProduct(s2, pair, v128.load(p + 2 * stride));
      s3 = plusProduct(s3, pair, v128.load(p + 3 * stride));
    }
    set(y + i, total(s0));
    set(y + i + 1, total(s1));
    set(y + i + 2, total(s2));
    set(y + i + 3, total(s3));
    if (cols & 1)
      for (let k = i; k < i + 4; k++) increase(y + k, get(a + (k + 1) * cols - 1) * get(x + cols - 1));
  }
  for (; i < rows; i++) set(y + i, dot(cols, a + i * cols, x));
}

/**
 * Core k is ranks[k] × n × ranks[k + 1], and the cores follow one another. n is at least 2, and the point's
 * coordinates are scaled to [−1, 1]. Returns the value.
 */
export function evaluateTrain(count: i32, n: i32, ranks: i32, cores: i32, point: i32, gradient: i32): f64 {
  let widest = 1;
  for (let k = 0; k < count; k++) widest = max(widest, <i32>get(ranks + k));
  const values = reserve(count * (n + widest) + (n + 1) * (widest + 1));
  const tilted = values + count * n;
  const slopes = tilted + count * widest;
  const carried = slopes + n;
  const wide = carried + widest;

  set(carried, 1);
  let core = cores;
  for (let k = 0; k < count; k++) {
    const before = <i32>get(ranks + k);
    const after = <i32>get(ranks + k + 1);
    const s = get(point + k);
    const own = values + k * n;
    set(own, 1);
    set(own + 1, s);
    set(slopes, 0);
    set(slopes + 1, 1);
    for (let m = 2; m < n; m++) {
      const last = get(own + m - 1);
      set(own + m, (<f64>(2 * m - 1) * s * last - <f64>(m - 1) * get(own + m - 2)) * (1 / <f64>m));
      set(slopes + m, s * get(slopes + m - 1) + <f64>m * last);
    }
    combineRows(before, n * after, carried, core, wide);
    combineRows(n, after, own, wide, carried);
    combineRows(n, after, slopes, wide, tilted + k * widest);
    core += before * n * after;
  }
  const value = get(carried);

  set(carried, 1);
  for (let k = count - 1; k >= 0; k--) {
    const before = <i32>get(ranks + k);
    const after = <i32>get(ranks + k + 1);
    core -= before * n * after;
    set(gradient + k, dot(after, tilted + k * widest, carried));
    for (let m = 0; m < n; m++) combineRows(1, after, values + k * n + m, carried, wide + m * after);
    if (k > 0) combineColumns(before, n * after, core, wide, carried);
  }
  release(values);
  return value;
}
