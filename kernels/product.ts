/** The matrix product. Entry (i, j) of a factor is at `a + i · aDown + j · aAcross`, so either may be transposed. */
import { bytes, get, getPair, increase, release, reserve, set, setPair } from './memory';
import { addScaled, clear, dot, plusProduct } from './vector';

/** A block of A this large stays in the second-level cache, and a panel of B in the first. */
const DEPTH: i32 = 256;
const HEIGHT: i32 = 192;

function addRow(c: i32, width: i32, left: v128, right: v128): void {
  if (width > 1) setPair(c, f64x2.add(getPair(c), left));
  else increase(c, f64x2.extract_lane(left, 0));
  if (width > 3) setPair(c + 2, f64x2.add(getPair(c + 2), right));
  else if (width > 2) increase(c + 2, f64x2.extract_lane(right, 0));
}

/** Four rows by four columns, whose sums stay in registers. Missing rows repeat the first and are dropped. */
function addTile(
  height: i32,
  depth: i32,
  width: i32,
  start: i32,
  down: i32,
  across: i32,
  panel: i32,
  c: i32,
  stride: i32,
): void {
  const second = bytes(height > 1 ? down : 0);
  const third = bytes(height > 2 ? 2 * down : 0);
  const fourth = bytes(height > 3 ? 3 * down : 0);
  const step = bytes(across);
  const end = bytes(panel + 4 * depth);
  const zero = f64x2.splat(0);
  let s0a = zero;
  let s0b = zero;
  let s1a = zero;
  let s1b = zero;
  let s2a = zero;
  let s2b = zero;
  let s3a = zero;
  let s3b = zero;
  let a = bytes(start);
  let b = bytes(panel);
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let x = v128.load64_splat(a);
    s0a = plusProduct(s0a, x, left);
    s0b = plusProduct(s0b, x, right);
    x = v128.load64_splat(a + second);
    s1a = plusProduct(s1a, x, left);
    s1b = plusProduct(s1b, x, right);
    x = v128.load64_splat(a + third);
    s2a = plusProduct(s2a, x, left);
    s2b = plusProduct(s2b, x, right);
    x = v128.load64_splat(a + fourth);
    s3a = plusProduct(s3a, x, left);
    s3b = plusProduct(s3b, x, right);
    a += step;
    b += 32;
  } while (b < end);
  addRow(c, width, s0a, s0b);
  if (height > 1) addRow(c + stride, width, s1a, s1b);
  if (height > 2) addRow(c + 2 * stride, width, s2a, s2b);
  if (height > 3) addRow(c + 3 * stride, width, s3a, s3b);
}

function pack(depth: i32, width: i32, factor: f64, b: i32, down: i32, across: i32, panel: i32): void {
  const both = f64x2.splat(factor);
  const end = panel + 4 * depth;
  if (width === 4 && across === 1) {
    for (; panel < end; panel += 4, b += down) {
      setPair(panel, f64x2.mul(both, getPair(b)));
      setPair(panel + 2, f64x2.mul(both, getPair(b + 2)));
    }
  }
  for (; panel < end; panel += 4, b += down) {
    set(panel, factor * get(b));
    set(panel + 1, width > 1 ? factor * get(b + across) : 0);
    set(panel + 2, width > 2 ? factor * get(b + 2 * across) : 0);
    set(panel + 3, width > 3 ? factor * get(b + 3 * across) : 0);
  }
}

/** C += factor · A B. With `upper`, entries below the diagonal may be left out. */
export function addProduct(
  rows: i32,
  inner: i32,
  cols: i32,
  factor: f64,
  a: i32,
  aDown: i32,
  aAcross: i32,
  b: i32,
  bDown: i32,
  bAcross: i32,
  c: i32,
  stride: i32,
  upper: bool,
): void {
  if (cols === 1 && bDown === 1 && stride === 1 && (aAcross === 1 || aDown === 1)) {
    if (aAcross === 1) for (let i = 0; i < rows; i++) increase(c + i, factor * dot(inner, a + i * aDown, b));
    else for (let k = 0; k < inner; k++) addScaled(rows, c, factor * get(b + k), a + k * aAcross);
    return;
  }
  const panel = reserve(4 * DEPTH);
  for (let k = 0; k < inner; k += DEPTH) {
    const depth = min(DEPTH, inner - k);
    for (let top = 0; top < rows; top += HEIGHT) {
      for (let j = upper ? top : 0; j < cols; j += 4) {
        const width = min(4, cols - j);
        const bottom = min(min(rows, top + HEIGHT), upper ? j + 4 : rows);
        pack(depth, width, factor, b + k * bDown + j * bAcross, bDown, bAcross, panel);
        for (let i = top; i < bottom; i += 4) {
          addTile(
            bottom - i,
            depth,
            width,
            a + i * aDown + k * aAcross,
            aDown,
            aAcross,
            panel,
            c + i * stride + j,
            stride,
          );
        }
      }
    }
  }
  release(panel);
}

/** C = A B for square matrices. */
export function multiply(n: i32, a: i32, b: i32, c: i32): void {
  clear(n * n, c);
  addProduct(n, n, n, 1, a, n, 1, b, n, 1, c, n, false);
}
