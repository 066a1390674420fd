/** The backward sweep of differential dynamic programming with bounded controls (Tassa, Mansard and Todorov 2014). */
import type { Vector } from '../../model/model';
import { minimiseOnBox } from '../../numerics/box-qp';
import { solveCholesky } from '../../numerics/cholesky';
import {
  addScaled,
  blockAt,
  dot,
  multiply,
  quadraticForm,
  rowOf,
  submatrix,
  transpose,
  zeros,
} from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import { addProduct } from '../../numerics/product-kernel';
import { forEachEntry } from '../../numerics/sparse';
import { dropNonFinite } from './runge-kutta';
import { type Correction, joined, type Path, type Transcription } from './transcription';

/** A computation that pauses, so that its host can stay responsive. */
export type Pausing<Result> = Generator<undefined, Result, void>;

export interface Sweep {
  corrections: Correction[];
  /** The gradient of the discounted cost to go, at each node. */
  costates: Vector[];
  /** The Hessian of the cost to go at the first node. */
  curvature: Matrix;
  /** The same at each node. Empty for a large problem. */
  curvatures: Matrix[];
  /** The fall in cost that the full step promises. */
  promise: number;
}

/** Up to this many states and controls the Hessian is exact. Beyond, it leaves out the curvature of the dynamics. */
const MOST_FOR_EXACT_HESSIAN = 16;

export const isLarge = ({ stateCount, controlCount }: Transcription['model']): boolean =>
  stateCount + controlCount > MOST_FOR_EXACT_HESSIAN;

/** H += Gᵀ P G. */
export function addCongruent(H: Matrix, G: Matrix, P: Matrix): void {
  addProduct(
    G.cols,
    G.rows,
    G.cols,
    1,
    blockAt(transpose(G), 0, 0),
    blockAt(multiply(P, G), 0, 0),
    blockAt(H, 0, 0),
  );
}

/**
 * Minimises the quadratic with Hessian H and gradient q in (z, v) over v in a box. What remains is a quadratic in
 * z with Hessian P and gradient p.
 */
export function eliminate(
  H: Matrix,
  q: Vector,
  lower: Vector,
  upper: Vector,
): (Correction & { P: Matrix; p: Vector; fall: number }) | undefined {
  const m = lower.length;
  const n = q.length - m;
  const [own, slope] = [submatrix(H, n, n, m, m), q.slice(n)];
  const minimum = minimiseOnBox(own, slope, lower, upper);
  if (!minimum) return undefined;
  const { point: change, free, factor } = minimum;
  const gain = zeros(m, n);
  const column = new Float64Array(free.length);
  const p = q.slice(0, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < m; j++) p[i] += H.data[i * H.cols + n + j] * change[j];
    if (free.length === 0) continue;
    for (let a = 0; a < free.length; a++) column[a] = -H.data[i * H.cols + n + free[a]];
    const solved = solveCholesky(factor, column);
    for (let a = 0; a < free.length; a++) gain.data[free[a] * n + i] = solved[a];
  }
  const P = submatrix(H, 0, 0, n, n);
  addProduct(n, m, n, 1, blockAt(H, 0, n), blockAt(gain, 0, 0), blockAt(P, 0, 0));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++)
      P.data[i * n + j] = P.data[j * n + i] = (P.data[i * n + j] + P.data[j * n + i]) / 2;
  }
  return { change, gain, P, p, fall: -dot(slope, change) - quadraticForm(own, change) / 2 };
}

/** The running cost's own curvature by the trapezoid rule: the share of the interval's far end goes into `P`. */
function costHessian(
  { model, layout, intervals }: Transcription,
  k: number,
  point: Vector,
  P: Matrix,
): Matrix {
  const { stateCount: n, controlCount: m } = model;
  const interval = intervals[k];
  const x = layout.plant.locate(interval.nodes[1]);
  const { xx, xu, uu } = model.derivatives.costHessian(
    x,
    point.slice(P.rows, P.rows + m),
    interval.timeOf(1),
  );
  const weight = interval.discountedLength(model.discrete ? 0 : 1);
  const H = zeros(point.length);
  const far = model.discrete ? 0 : 0.5;
  forEachEntry(xx, (i, j, value) => {
    H.data[i * H.cols + j] += (1 - far) * weight * value;
    P.data[i * P.cols + j] += far * weight * value;
  });
  const ends = layout.sloped ? [P.rows, P.rows + m] : [P.rows];
  for (const a of ends) {
    for (let j = 0; j < m; j++) {
      const row = rowOf(H, a + j);
      for (let i = 0; i < n; i++)
        row[i] = H.data[i * H.cols + a + j] = (weight * xu.data[i * m + j]) / ends.length;
      for (const b of ends) {
        addScaled(row.subarray(b, b + m), layout.sloped ? weight / (a === b ? 3 : 6) : weight, rowOf(uu, j));
      }
    }
  }
  return H;
}

/** `damping` is relative to the problem's own scales. Gives nothing where it is too weak to make a stage convex. */
export function* sweep(
  problem: Transcription,
  { states, inputs }: Path,
  damping: number,
): Pausing<Sweep | undefined> {
  const { intervals, penalties, barrier, model, sizes, scales } = problem;
  const count = intervals.length;
  const size = states[0].length;
  const large = isLarge(model);
  const span = intervals.reduce((sum, { length }) => sum + length, 0) * problem.stretchOf(states[0]);
  let [p, P] = [problem.finalGradient(states[count]), problem.finalHessian(states[count])];
  penalties.expand(count, states[count], p, P);
  [p, P.data].forEach(dropNonFinite);
  const result: Sweep = { corrections: [], costates: [], curvature: P, curvatures: [], promise: 0 };
  if (!large) result.curvatures[count] = P;
  result.costates[count] = p;
  const next = new Float64Array(size);
  for (let k = count - 1; k >= 0; k--) {
    const [interval, v] = [intervals[k], inputs[k]];
    const point = joined(states[k], v);
    const q = new Float64Array(point.length);
    interval.advance(states[k], v, next);
    interval.pullBack(p, true, q);
    const G = problem.linearise(k);
    const H = large ? costHessian(problem, k, point, P) : problem.stageHessian(k, point, p, q);
    dropNonFinite(H.data);
    addCongruent(H, G, P);
    penalties.expand(k, point, q, H);
    barrier?.expand(k, v, q, H);

    const unit = (scales.cost * interval.discountedLength(0)) / span / model.controlCount;
    const [lower, upper] = [problem.lower, problem.upper].map((bound) =>
      bound.map((value, j) => (barrier && value !== v[j] ? Infinity : 1) * (value - v[j])),
    );
    let stage: ReturnType<typeof eliminate>;
    // A stage that is a little concave is damped alone, so that it does not hold back the others.
    for (let added = damping; !stage && added <= Math.max(damping, 1); added = Math.max(10 * added, 1e-6)) {
      for (let j = size; j < point.length; j++) H.data[j * (H.cols + 1)] += (added * unit) / sizes[j] ** 2;
      stage = eliminate(H, q, lower, upper);
    }
    if (!stage) return undefined;
    ({ p, P } = stage);
    result.corrections[k] = stage;
    result.costates[k] = p;
    result.promise += stage.fall;
    if (large) yield;
    else result.curvatures[k] = P;
  }
  return Number.isFinite(result.promise) ? { ...result, curvature: P } : undefined;
}
