/**
 * Projected descent on a transcription whose only constraints are the control's bounds. One iteration is a
 * simulation and its adjoint, so its cost is linear in the number of states.
 */
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { minimiseOnBox } from '../../../numerics/box-qp';
import { addScaled, applyMatrix, dot, rowOf, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Effort, Iterating, Optimum } from '../optimise';
import type { Path, Transcription } from '../transcription';

/** What one plan has learnt for the next. */
export interface Curvature {
  /** The Barzilai–Borwein step, as a share of the step that the cost of the control alone would ask for. */
  stride: number;
  /** The BFGS matrix, which takes its place when the unknowns are few. */
  hessian?: Matrix;
}

const MOST_FOR_BFGS = 80;
const REMEMBERED_COSTS = 8;
/** Below this share of the first plan's cost, the tolerance is absolute. */
const SMALL_COST = 1e-5;

/** By all controls, one interval after another, of the path that was last followed. */
export function gradientOf(problem: Transcription, { states }: Path): Vector {
  const { intervals, model } = problem;
  const { stateCount: n, controlCount: m } = model;
  const gradient = new Float64Array(intervals.length * m);
  const costate = problem.finalGradient(states[intervals.length]);
  const pulled = new Float64Array(n + m);
  for (let k = intervals.length - 1; k >= 0; k--) {
    intervals[k].pullBack(costate, true, pulled);
    costate.set(pulled.subarray(0, n));
    gradient.set(pulled.subarray(n), k * m);
  }
  return gradient;
}

function freshHessian(metric: Vector, earlier?: Matrix): Matrix {
  const hessian = zeros(metric.length);
  metric.forEach((value, i) => (hessian.data[i * (metric.length + 1)] = value));
  // A finite horizon shrinks, and the intervals that remain keep their curvature.
  for (let i = 0; earlier && earlier.rows >= metric.length && i < metric.length; i++) {
    hessian.data.set(rowOf(earlier, i).subarray(0, metric.length), i * metric.length);
  }
  return hessian;
}

function learn(curvature: Curvature, metric: Vector, step: Vector, change: Vector): void {
  const { hessian } = curvature;
  const bend = dot(step, change);
  if (!hessian) {
    curvature.stride =
      bend > 0 ? Math.min(1, step.reduce((sum, s, i) => sum + metric[i] * s * s, 0) / bend) : 1;
    return;
  }
  const image = new Float64Array(step.length);
  applyMatrix(hessian, step, image);
  const believed = dot(step, image);
  if (!(bend > 1e-8 * believed)) return;
  for (let i = 0; i < step.length; i++) {
    addScaled(rowOf(hessian, i), change[i] / bend, change);
    addScaled(rowOf(hessian, i), -image[i] / believed, image);
  }
}

/** `guess` is the path last followed, and `controlCurvature` ∂²ℓ/∂u² for each control, or a positive stand-in. */
export function* descend(
  problem: Transcription,
  guess: Path,
  { tolerance, maxIterations }: Effort,
  controlCurvature: Vector,
  curvature: Curvature,
): Iterating<Optimum> {
  const { intervals, lower, upper, scales } = problem;
  const m = lower.length;
  const size = intervals.length * m;
  const [metric, below, above] = [0, 1, 2].map(() => new Float64Array(size));
  intervals.forEach((interval, k) =>
    addScaled(metric.subarray(k * m, (k + 1) * m), interval.discountedLength(0), controlCurvature),
  );
  curvature.hessian = size <= MOST_FOR_BFGS ? freshHessian(metric, curvature.hessian) : undefined;
  let [path, gradient] = [guess, gradientOf(problem, guess)];
  const projected = (stride: number): Vector => {
    const step = new Float64Array(size);
    for (let i = 0; i < size; i++) step[i] = clamp((-stride * gradient[i]) / metric[i], below[i], above[i]);
    return step;
  };
  const costs = [path.cost];
  let residual = Infinity;
  for (let iteration = 0, restarted = false; ; iteration++) {
    path.inputs.forEach((v, k) => {
      for (let j = 0; j < m; j++) {
        below[k * m + j] = lower[j] - v[j];
        above[k * m + j] = upper[j] - v[j];
      }
    });
    const newton = curvature.hessian && minimiseOnBox(curvature.hessian, gradient, below, above)?.point;
    const promise = -dot(gradient, newton ?? projected(1)) / 2;
    residual = promise / Math.max(Math.abs(path.cost), SMALL_COST * scales.cost);
    yield residual;
    if (residual <= tolerance) return { path, status: 'converged', residual };
    if (iteration >= maxIterations) break;

    const step = newton ?? projected(curvature.stride);
    const slope = dot(gradient, step);
    // Barzilai–Borwein steps owe their speed to being allowed uphill now and then.
    const ceiling = newton ? path.cost : Math.max(...costs.slice(-REMEMBERED_COSTS));
    let next: Path | undefined;
    for (let length = 1; !next && length > 1e-12;) {
      const inputs = path.inputs.map((v) => v.slice());
      inputs.forEach((v, k) => addScaled(v, length, step.subarray(k * m, (k + 1) * m)));
      const trial = problem.follow(path.states[0], { states: [], inputs });
      if (trial.cost <= ceiling + 1e-4 * length * slope) {
        next = trial;
        for (let i = 0; i < size; i++) step[i] *= length;
      } else length *= clamp((-length * slope) / (2 * (trial.cost - path.cost - length * slope)), 0.02, 0.5);
    }
    if (!next) {
      if (restarted || !newton) break;
      [restarted, curvature.hessian] = [true, freshHessian(metric)];
      continue;
    }
    const change = gradient;
    [path, gradient] = [next, gradientOf(problem, next)];
    for (let i = 0; i < size; i++) change[i] = gradient[i] - change[i];
    learn(curvature, metric, step, change);
    costs.push(path.cost);
  }
  return { path, status: 'unfinished', residual };
}
