/**
 * A network of sines on a batch of points. Each neuron carries channels: its value, its slopes along the columns of
 * σ, and last the generator applied to it. A layer is a matrix with a row per neuron, holding channel after channel.
 */
import { get, getPair, release, reserve, setPair } from './memory';
import { addProduct } from './product';
import { clear, plusProduct } from './vector';

function horner(sum: v128, x: v128, coefficient: f64): v128 {
  return plusProduct(f64x2.splat(coefficient), sum, x);
}

/** By Taylor series on a quarter of the angle, reduced to ±π/4, and two doublings. */
function setSineAndCosine(angle: v128, sineAt: i32, cosineAt: i32): void {
  const turns = f64x2.nearest(f64x2.mul(angle, f64x2.splat(0.5 / Math.PI)));
  const x = f64x2.mul(plusProduct(angle, turns, f64x2.splat(-2 * Math.PI)), f64x2.splat(0.25));
  const q = f64x2.mul(x, x);
  let s = horner(f64x2.splat(1.0 / 6227020800), q, -1.0 / 39916800);
  s = horner(horner(horner(s, q, 1.0 / 362880), q, -1.0 / 5040), q, 1.0 / 120);
  s = f64x2.mul(x, horner(horner(s, q, -1.0 / 6), q, 1));
  let c = horner(horner(f64x2.splat(-1.0 / 87178291200), q, 1.0 / 479001600), q, -1.0 / 3628800);
  c = horner(horner(horner(horner(horner(c, q, 1.0 / 40320), q, -1.0 / 720), q, 1.0 / 24), q, -0.5), q, 1);
  const halfSine = f64x2.mul(f64x2.add(s, s), c);
  const halfCosine = horner(f64x2.mul(s, s), f64x2.splat(-2), 1);
  setPair(sineAt, f64x2.mul(f64x2.add(halfSine, halfSine), halfCosine));
  setPair(cosineAt, horner(f64x2.mul(halfSine, halfSine), f64x2.splat(-2), 1));
}

/** One neuron, from z to a. Its value in z gives way to the cosine, which the way back needs. */
function activate(batch: i32, last: i32, bias: f64, z: i32, a: i32): void {
  for (const end = z + batch; z < end; z += 2, a += 2) {
    setSineAndCosine(f64x2.add(getPair(z), f64x2.splat(bias)), a, z);
    const cosine = getPair(z);
    let squares = f64x2.splat(0);
    for (let k = batch; k < last; k += batch) {
      const slope = getPair(z + k);
      squares = plusProduct(squares, slope, slope);
      setPair(a + k, f64x2.mul(slope, cosine));
    }
    const bend = f64x2.mul(f64x2.mul(squares, f64x2.splat(-0.5)), getPair(a));
    setPair(a + last, plusProduct(bend, getPair(z + last), cosine));
  }
}

/** Turns the residual's derivatives by one neuron's outputs into those by its inputs, in place. */
function pullBack(batch: i32, last: i32, z: i32, a: i32, bar: i32): void {
  for (const end = z + batch; z < end; z += 2, a += 2, bar += 2) {
    const cosine = getPair(z);
    const minusSine = f64x2.neg(getPair(a));
    const byLast = getPair(bar + last);
    const bend = f64x2.mul(byLast, minusSine);
    let squares = f64x2.splat(0);
    let byCosine = f64x2.mul(byLast, getPair(z + last));
    for (let k = batch; k < last; k += batch) {
      const slope = getPair(z + k);
      const bySlope = getPair(bar + k);
      squares = plusProduct(squares, slope, slope);
      byCosine = plusProduct(byCosine, bySlope, slope);
      setPair(bar + k, plusProduct(f64x2.mul(bySlope, cosine), bend, slope));
    }
    const bySine = plusProduct(getPair(bar), f64x2.mul(byLast, f64x2.splat(-0.5)), squares);
    setPair(bar, plusProduct(f64x2.mul(bySine, cosine), byCosine, minusSine));
    setPair(bar + last, f64x2.mul(byLast, cosine));
  }
}

/** The Jacobian's rows for one neuron's weights, and then for its bias. */
function setRows(batch: i32, span: i32, fanIn: i32, bar: i32, below: i32, row: i32, stride: i32): void {
  for (let j = 0; j < fanIn; j++, below += span, row += stride) {
    for (let p = 0; p < batch; p += 4) {
      let left = f64x2.splat(0);
      let right = left;
      for (let k = p; k < span; k += batch) {
        left = plusProduct(left, getPair(bar + k), getPair(below + k));
        right = plusProduct(right, getPair(bar + k + 2), getPair(below + k + 2));
      }
      setPair(row + p, left);
      setPair(row + p + 2, right);
    }
  }
  for (let p = 0; p < batch; p += 2) setPair(row + p, getPair(bar + p));
}

/**
 * Writes the residuals α·value + β·generator + γ of a batch whose size is a multiple of 4. `data` holds the input
 * layer, and then α, β and γ. Each neuron's weights are followed by its bias. Unless `jacobian` is 0, the derivatives
 * by weight k go to `jacobian + k · stride`.
 */
export function networkResiduals(
  batch: i32,
  channels: i32,
  inputs: i32,
  width: i32,
  depth: i32,
  weights: i32,
  data: i32,
  residuals: i32,
  jacobian: i32,
  stride: i32,
): void {
  const span = channels * batch;
  const last = span - batch;
  const size = width * span;
  const scratch = reserve((2 * depth + 2) * size);
  let w = weights;
  for (let layer = 0; layer <= depth; layer++) {
    const fanIn = layer ? width : inputs;
    const neurons = layer < depth ? width : 1;
    const z = scratch + 2 * layer * size;
    clear(neurons * span, z);
    addProduct(neurons, fanIn, span, 1, w, fanIn + 1, 1, layer ? z - size : data, span, 1, z, span, false);
    for (let i = 0; i < neurons; i++, w += fanIn + 1) {
      if (layer < depth) activate(batch, last, get(w + fanIn), z + i * span, z + size + i * span);
    }
  }

  let bar = scratch + 2 * depth * size;
  let spare = bar + size;
  const factors = data + inputs * span;
  for (let p = 0; p < batch; p += 2) {
    const alpha = getPair(factors + p);
    const beta = getPair(factors + batch + p);
    const value = f64x2.add(getPair(bar + p), f64x2.splat(get(w - 1)));
    const rest = plusProduct(getPair(factors + 2 * batch + p), beta, getPair(bar + last + p));
    setPair(residuals + p, plusProduct(rest, alpha, value));
    for (let k = batch; k < last; k += batch) setPair(bar + k + p, f64x2.splat(0));
    setPair(bar + p, alpha);
    setPair(bar + last + p, beta);
  }

  for (let layer = depth; jacobian && layer >= 0; layer--) {
    const fanIn = layer ? width : inputs;
    const neurons = layer < depth ? width : 1;
    const z = scratch + 2 * layer * size;
    w -= neurons * (fanIn + 1);
    for (let i = 0; i < neurons; i++) {
      if (layer < depth) pullBack(batch, last, z + i * span, z + size + i * span, bar + i * span);
      const row = jacobian + (w - weights + i * (fanIn + 1)) * stride;
      setRows(batch, span, fanIn, bar + i * span, layer ? z - size : data, row, stride);
    }
    if (layer === 0) break;
    clear(size, spare);
    addProduct(width, neurons, span, 1, w, 1, fanIn + 1, bar, span, 1, spare, span, false);
    const used = bar;
    bar = spare;
    spare = used;
  }
  release(scratch);
}
