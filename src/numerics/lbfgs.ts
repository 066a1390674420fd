/** L-BFGS-B (Byrd, Lu, Nocedal and Zhu 1995). Without bounds it is limited-memory BFGS. */
import { clamp } from './axis';
import {
  add,
  addScaled,
  applyMatrix,
  applyTransposed,
  dot,
  fromRows,
  multiply,
  norm,
  transpose,
  zeros,
} from './dense';
import { type Box, type Descent, descentAt, type Objective, roomAlong, wolfeSearch } from './line-search';
import { factorLu, invert, solveLu } from './lu';
import type { Matrix } from './matrix-types';

type Vector = Float64Array;

/** The Hessian is taken as θI − WᵀK⁻¹W, with a row of W per kept vector. */
interface Curvature {
  theta: number;
  W: Matrix;
  K: Matrix;
}

function curvatureOf(pairs: { s: Vector; y: Vector }[], gradient: Vector): Curvature {
  const m = pairs.length;
  if (m === 0) return { theta: norm(gradient), W: zeros(0, gradient.length), K: zeros(0) };
  const { s, y } = pairs[m - 1];
  const theta = dot(y, y) / dot(s, y);
  const W = fromRows([...pairs.map((pair) => pair.y), ...pairs.map((pair) => pair.s.map((v) => theta * v))]);
  const products = multiply(W, transpose(W));
  const data = products.data.map((entry, k, all) => {
    const [i, j] = [Math.floor(k / (2 * m)), k % (2 * m)];
    if (i < m && j < m) return i === j ? -all[(m + i) * 2 * m + i] / theta : 0;
    if (i >= m && j >= m) return entry / theta;
    return Math.max(i, j) - m > Math.min(i, j) ? entry / theta : 0;
  });
  return { theta, W, K: { ...products, data } };
}

/** The first minimiser of the model along the projected gradient path, and K⁻¹W times the step to it. */
function cauchyPoint(
  { x, gradient }: Descent,
  { theta, W, K }: Curvature,
  { lower, upper }: Box,
): [Vector, Vector] {
  const times = gradient.map((g, i) => (g === 0 ? Infinity : (x[i] - (g < 0 ? upper : lower)[i]) / g));
  const direction = gradient.map((g, i) => (times[i] > 0 ? -g : 0));
  const M = W.rows ? invert(K) : K;
  const [p, Mp, Mc, Mw] = Array.from({ length: 4 }, () => new Float64Array(W.rows));
  applyMatrix(W, direction, p);
  applyMatrix(M, p, Mp);
  let slope = -dot(direction, direction);
  let bend = -theta * slope - dot(p, Mp);
  const floor = Number.EPSILON * bend;
  let time = 0;
  for (const i of Int32Array.from(times.keys())
    .filter((k) => times[k] > 0 && times[k] < Infinity)
    .sort((a, b) => times[a] - times[b])) {
    const lapse = times[i] - time;
    if (-slope / bend < lapse) break;
    const [g, w] = [gradient[i], p.map((_, k) => W.data[k * W.cols + i])];
    addScaled(Mc, lapse, Mp);
    applyMatrix(M, w, Mw);
    slope += lapse * bend + g * g * (1 - theta * times[i]) - g * dot(w, Mc);
    bend = Math.max(floor, bend - theta * g * g - 2 * g * dot(w, Mp) - g * g * dot(w, Mw));
    addScaled(Mp, g, Mw);
    time = times[i];
  }
  const rest = Math.max(0, -slope / bend) || 0;
  addScaled(Mc, rest, Mp);
  const bound = (i: number): number => (gradient[i] < 0 ? upper : lower)[i];
  return [
    x.map((value, i) =>
      times[i] <= time ? bound(i) : clamp(value + (time + rest) * direction[i], lower[i], upper[i]),
    ),
    Mc,
  ];
}

/** Minimises the model over what is free at the Cauchy point, and comes back into the box. */
function aimOf(from: Descent, curvature: Curvature, box: Box): Vector {
  const [{ x, gradient }, { theta, W, K }, { lower, upper }] = [from, curvature, box];
  const [corner, Mc] = cauchyPoint(from, curvature, box);
  if (W.rows === 0) return corner;
  const isFree = corner.map((value, i) => Number(value > lower[i] && value < upper[i]));
  const pull = x.slice();
  applyTransposed(W, Mc, pull);
  const r = isFree.map((free, i) => free * (gradient[i] + theta * (corner[i] - x[i]) - pull[i]));
  const free = { ...W, data: W.data.map((entry, k) => entry * isFree[k % W.cols]) };
  applyMatrix(free, r, Mc);
  applyTransposed(free, solveLu(factorLu(add(K, multiply(free, transpose(free)), -1 / theta)), Mc), pull);
  const step = r.map((value, i) => -(value + pull[i] / theta) / theta);
  // The projection usually gains more than the cut (Morales and Nocedal 2011).
  const projected = corner.map((value, i) => clamp(value + step[i], lower[i], upper[i]));
  if (dot(gradient, projected) < dot(gradient, x)) return projected;
  addScaled(corner, Math.min(1, roomAlong(corner, step, box)), step);
  return corner;
}

/** Yields the start and each iterate, and ends when no step lowers the value. The caller decides when to stop. */
export function* lbfgs(
  objective: Objective,
  start: Vector,
  {
    memory = 10,
    lower = -Infinity,
    upper = Infinity,
  }: { memory?: number; lower?: number | Vector; upper?: number | Vector } = {},
): Generator<Descent, void, void> {
  const each = (bound: number | Vector): Vector =>
    typeof bound === 'number' ? start.map(() => bound) : bound;
  const box = { lower: each(lower), upper: each(upper) };
  const pairs: { s: Vector; y: Vector }[] = [];
  let point = descentAt(
    objective,
    start.map((value, i) => clamp(value, box.lower[i], box.upper[i])),
  );
  const advance = (): Descent | undefined =>
    wolfeSearch(objective, point, aimOf(point, curvatureOf(pairs, point.gradient), box), { box });
  for (;;) {
    yield point;
    const next = advance() ?? (pairs.splice(0).length > 0 ? advance() : undefined);
    if (!next) return;
    const s = next.x.map((value, i) => value - point.x[i]);
    const y = next.gradient.map((value, i) => value - point.gradient[i]);
    if (dot(s, y) > 1e-12 * norm(s) * norm(y) && pairs.push({ s, y }) > memory) pairs.shift();
    point = next;
  }
}
