/** Reflectors I − vvᵀ and the QR decomposition. A matrix's columns are stored as rows here. */
import { solveTriangular } from './elimination';
import { get, increase, release, reserve, set } from './memory';
import { addProduct } from './product';
import { addScaled, clear, divide, dot, normalise, swap } from './vector';

const BLOCK: i32 = 16;

/** Turns v into the reflector that maps it onto the first axis, zero if it lies there, and returns the image. */
export function makeReflector(n: i32, v: i32): f64 {
  const unit = normalise(n, v);
  const first = get(v);
  const rest = dot(n - 1, v + 1, v + 1);
  if (rest === 0) {
    clear(n, v);
    return first * unit;
  }
  const length = copysign(sqrt(first * first + rest), first);
  set(v, first + length);
  divide(n, v, sqrt(length * (first + length)));
  return -length * unit;
}

export function reflect(n: i32, v: i32, x: i32): void {
  addScaled(n, x, -dot(n, v, x), v);
}

/** Applies `size` reflectors to `count` vectors at once; their overlaps make a triangular system. */
function reflectBlock(size: i32, n: i32, v: i32, x: i32, count: i32, stride: i32, forward: bool): void {
  const overlaps = reserve(size * (size + count));
  const shares = overlaps + size * size;
  clear(size * (size + count), overlaps);
  addProduct(size, n, size, 1, v, stride, 1, v, 1, stride, overlaps, size, true);
  addProduct(size, n, count, 1, v, stride, 1, x, 1, stride, shares, count, false);
  solveTriangular(
    size,
    count,
    overlaps,
    forward ? 1 : size,
    forward ? size : 1,
    shares,
    count,
    forward,
    true,
  );
  addProduct(count, size, n, -1, shares, 1, count, v, stride, 1, x, stride, false);
  release(overlaps);
}

/** Column k gives its upper part to column `place` of R, and becomes a reflector. */
function finishColumn(n: i32, column: i32, k: i32, r: i32, count: i32, place: i32): void {
  for (let i = 0; i < k; i++) set(r + i * count + place, get(column + i));
  clear(k, column);
  if (k < n) set(r + k * count + place, makeReflector(n - k, column + k));
}

/** Of `count` columns of length n. They become the reflectors, and R fills the zeroed min(n, count) × count at r. */
export function factorQr(n: i32, count: i32, a: i32, r: i32): void {
  const steps = min(n, count);
  for (let from = 0; from < steps; from += BLOCK) {
    const to = min(steps, from + BLOCK);
    for (let k = from; k < to; k++) {
      finishColumn(n, a + k * n, k, r, count, k);
      for (let j = k + 1; j < to; j++) reflect(n - k, a + k * n + k, a + j * n + k);
    }
    if (to < count)
      reflectBlock(to - from, n - from, a + from * n + from, a + to * n + from, count - to, n, true);
  }
  for (let j = steps; j < count; j++) finishColumn(n, a + j * n, n, r, count, j);
}

/** Like `factorQr`, longest column first, until none is `tolerance` times the first. Returns the rank. */
export function factorPivotedQr(n: i32, count: i32, a: i32, r: i32, order: i32, tolerance: f64): i32 {
  const squares = reserve(2 * count);
  // A square is kept up by subtraction until it falls under its floor, where cancellation has cost six digits.
  const floors = squares + count;
  for (let j = 0; j < count; j++) {
    set(order + j, j);
    set(squares + j, dot(n, a + j * n, a + j * n));
    set(floors + j, 1e-6 * get(squares + j));
  }
  let negligible: f64 = 0;
  let k = 0;
  for (; k < min(n, count); k++) {
    let best = k;
    for (let j = k + 1; j < count; j++) if (get(squares + j) > get(squares + best)) best = j;
    if (k === 0) negligible = tolerance * tolerance * get(squares + best);
    if (get(squares + best) <= negligible) break;
    swap(n, a + k * n, a + best * n);
    swap(1, order + k, order + best);
    swap(1, squares + k, squares + best);
    swap(1, floors + k, floors + best);
    finishColumn(n, a + k * n, k, r, count, i32(get(order + k)));
    for (let j = k + 1; j < count; j++) {
      const tail = a + j * n + k;
      reflect(n - k, a + k * n + k, tail);
      increase(squares + j, -get(tail) * get(tail));
      if (get(squares + j) >= get(floors + j)) continue;
      set(squares + j, dot(n - k - 1, tail + 1, tail + 1));
      set(floors + j, 1e-6 * get(squares + j));
    }
  }
  for (let j = k; j < count; j++) {
    for (let i = 0; i < k; i++) set(r + i * count + i32(get(order + j)), get(a + j * n + i));
  }
  release(squares);
  return k;
}

/** Writes the first `count` columns of the product of as many reflectors, of which the k-th starts with k zeros. */
export function formBasis(n: i32, count: i32, v: i32, q: i32): void {
  clear(n * count, q);
  for (let k = 0; k < count; k++) set(q + k * n + k, 1);
  for (let to = count; to > 0; to -= BLOCK) {
    const from = max(0, to - BLOCK);
    reflectBlock(to - from, n - from, v + from * n + from, q + from * n + from, count - from, n, false);
  }
}
