/** The doubling algorithm of `src/numerics/riccati/doubling.ts` with a full G, for matrices too small to gain from its rank. */
import { factorLu, solveLu } from './elimination';
import { mirror, setIdentity, shift, symmetrise } from './matrix';
import { release, reserve } from './memory';
import { addProduct, multiply } from './product';
import { addScaled, clear, copy, divide, dot } from './vector';

/** The square of A's norm bounds the share of Q that is still to come. */
const NEGLIGIBLE: f64 = 1e-17;

/** Writes (I + GQ)⁻¹ [A G], side by side. */
function closeLoop(n: i32, a: i32, g: i32, q: i32, closed: i32): void {
  const system = reserve(n * n);
  const pivots = reserve(n);
  multiply(n, g, q, system);
  shift(n, system, 1);
  factorLu(n, system, n, pivots);
  for (let i = 0; i < n; i++) {
    copy(n, closed + 2 * i * n, a + i * n);
    copy(n, closed + 2 * i * n + n, g + i * n);
  }
  solveLu(n, 2 * n, system, pivots, closed);
  release(system);
}

/** The symmetric C gains A G Aᵀ. */
function addSpread(n: i32, a: i32, g: i32, stride: i32, c: i32, work: i32): void {
  clear(n * n, work);
  addProduct(n, n, n, 1, a, n, 1, g, stride, 1, work, n, false);
  addProduct(n, n, n, 1, work, n, 1, a, 1, n, c, n, true);
  mirror(n, c);
}

/** The symmetric C gains Aᵀ Q times the left half of `closed`. */
function addCost(n: i32, a: i32, q: i32, closed: i32, c: i32, work: i32): void {
  clear(n * n, work);
  addProduct(n, n, n, 1, q, n, 1, closed, 2 * n, 1, work, n, false);
  addProduct(n, n, n, 1, a, 1, n, work, n, 1, c, n, true);
  mirror(n, c);
}

/** Turns a continuous equation into the discrete one with the same solution, by a Cayley transform. */
export function discretise(n: i32, a: i32, g: i32, q: i32, rate: f64): void {
  const size = n * n;
  const inverse = reserve(size);
  const closed = reserve(2 * size);
  const work = reserve(size);
  shift(n, a, -rate);
  factorLu(n, a, n, work);
  setIdentity(n, inverse);
  solveLu(n, n, a, work, inverse);
  clear(size, a);
  addSpread(n, inverse, g, n, a, work);
  closeLoop(n, inverse, a, q, closed);
  divide(2 * size, closed, 0.5 / rate);
  clear(size, a);
  addCost(n, inverse, q, closed, a, work);
  copy(size, q, a);
  for (let i = 0; i < n; i++) {
    copy(n, a + i * n, closed + 2 * i * n);
    copy(n, g + i * n, closed + 2 * i * n + n);
  }
  shift(n, a, 1);
  symmetrise(n, g);
  release(inverse);
}

/** Q becomes the stabilising solution of the discrete equation. Returns the doublings, or 0 if `most` are too few. */
export function double(n: i32, a: i32, g: i32, q: i32, most: i32): i32 {
  const size = n * n;
  const closed = reserve(2 * size);
  const work = reserve(size);
  const next = reserve(size);
  let count = 1;
  for (; count <= most; count++) {
    closeLoop(n, a, g, q, closed);
    addCost(n, a, q, closed, q, work);
    clear(size, next);
    addProduct(n, n, n, 1, a, n, 1, closed, 2 * n, 1, next, n, false);
    if (!(dot(size, next, next) > NEGLIGIBLE)) break;
    addSpread(n, a, closed + n, 2 * n, g, work);
    copy(size, a, next);
  }
  release(closed);
  return dot(size, next, next) <= NEGLIGIBLE ? count : 0;
}

/** A becomes the closed loop of X. Returns the relative residual, as `defectOf` measures it. */
export function checkRiccati(n: i32, a: i32, g: i32, q: i32, x: i32, discrete: bool): f64 {
  const size = n * n;
  const atx = reserve(3 * size);
  const positive = atx + size;
  const negative = positive + size;
  const work = reserve(2 * size);
  clear(3 * size, atx);
  addProduct(n, n, n, 1, a, 1, n, x, n, 1, atx, n, false);
  if (discrete) {
    closeLoop(n, a, g, x, work);
    for (let i = 0; i < n; i++) copy(n, a + i * n, work + 2 * i * n);
    multiply(n, atx, a, positive);
    copy(size, negative, x);
  } else {
    multiply(n, g, x, work);
    addScaled(size, a, -1, work);
    addScaled(size, positive, 2, atx);
    multiply(n, x, work, negative);
  }
  symmetrise(n, positive);
  const terms = norm(size, atx) + norm(size, positive) + norm(size, negative) + norm(size, q);
  addScaled(size, positive, -1, negative);
  addScaled(size, positive, 1, q);
  symmetrise(n, positive);
  release(atx);
  return terms === 0 ? 0 : norm(size, positive) / terms;
}

function norm(size: i32, x: i32): f64 {
  return sqrt(dot(size, x, x));
}
