/** A compensator for one start: gains for each step, and the filter that uses them. */
import type { Feedback } from '../../../model/closed-loop';
import { admit } from '../../../model/controls';
import { expandTerminalCost, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { add, addScaled, applyMatrix, dot, multiply, transpose } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';
import { toDense } from '../../../numerics/sparse';
import type { Solver } from '../../method';
import type { Observer } from '../../solution';
import { denseStorage } from '../differential/dense';
import {
  advance,
  controlEquation,
  filterEquation,
  implicitEuler,
  startCovariance,
  stationary,
} from './gains';
import type { LqgOptions } from './method';
import { type Local, localAt, referencePath, type Waypoint } from './reference';

export interface Brief {
  model: Model;
  options: LqgOptions;
  equilibrium: OperatingPoint;
  /** Makes the reference path. */
  pilot: Feedback;
}

export interface Stage extends Waypoint {
  K: Matrix;
  L: Matrix;
  B: Matrix;
  /** (I − hA + hLC)⁻¹. */
  update: Matrix;
  /** The trace of Σ. */
  variance: number;
}

export interface Design {
  h: number;
  stages: Stage[];
  /** The mean cost by the linearised theory; it holds for one window of differential equations. */
  prediction: number;
  /** The largest rate in BK, at some times away from the end. */
  fastest: number;
}

function* during<T>(
  work: Generator<void, T, void>,
  stage: string,
  iteration: number,
  fraction: number,
): Solver<T> {
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    yield { stage, iteration, fraction };
  }
}

export function* design(
  { model, options, equilibrium, pilot }: Brief,
  start: Vector,
  length: number,
  count: number,
): Solver<Design> {
  const h = length / count;
  const { path, cost } = yield* during(referencePath(model, pilot, start, h, count), 'reference path', 0, 0);
  const isAlgebraic = options.equations === 'algebraic';
  const atRest = localAt(model, equilibrium, 0);
  const isLasting = isAlgebraic || model.horizon.kind === 'infinite';
  const lasting = isLasting ? stationary(controlEquation(model, atRest), 'control') : undefined;
  const endOfWindow = (k: number): Matrix =>
    lasting ?? toDense(expandTerminalCost(model, path[k].state, length).Q);
  const perWindow = Math.max(1, Math.round(options.window / h));
  const discountAt = (k: number): number => Math.exp(-model.horizon.discount * k * h);

  // A window's equation needs nothing of the flight, so all can be solved beforehand.
  const gains: Matrix[] = [];
  // Found again for the filter: to keep them all would take more memory than the gains do.
  const localOf = (k: number): Local => (isAlgebraic ? atRest : localAt(model, path[k], k * h));
  let X = endOfWindow(count);
  let prediction = cost;
  for (let k = count - 1; k >= 0; k--) {
    if ((k + 1) % perWindow === 0) X = endOfWindow(k + 1);
    const local = localOf(k);
    const at = controlEquation(model, local);
    const later = X;
    if (!isAlgebraic)
      X = yield* during(advance(at, X, h), 'control equation', count - k, (count - k) / count / 2);
    gains[k] = denseStorage.gain(at, X);
    const { sigma } = local;
    prediction += (h / 2) * discountAt(k + 0.5) * dot(sigma.data, multiply(add(X, later), sigma).data);
  }
  let covariance = isAlgebraic ? stationary(filterEquation(model, atRest), 'filter') : startCovariance(model);
  prediction += dot(X.data, covariance.data);

  const stages: Stage[] = [];
  let fastest = 0;
  for (let k = 0; k < count; k++) {
    const local = localOf(k);
    const { A, C, R } = local;
    const B = local.B.data.every((entry, i) => entry === atRest.B.data[i]) ? atRest.B : local.B;
    const [K, at] = [gains[k], filterEquation(model, local)];
    const progress = { stage: 'filter equation', iteration: count + k, fraction: (count + k) / count / 2 };
    if (k > 0 && !isAlgebraic) {
      covariance = yield* during(
        advance(at, covariance, h),
        progress.stage,
        progress.iteration,
        progress.fraction,
      );
    }
    const L = transpose(denseStorage.gain(at, covariance));
    const update = invert(implicitEuler(add(toDense(A), multiply(L, C), -1), h));
    const variance = model.weights.reduce(
      (sum, weight, i) => sum + weight * covariance.data[i * (B.rows + 1)],
      0,
    );
    stages.push({ ...path[k], K, L, B, update, variance });
    prediction += h * discountAt(k) * dot(multiply(R, K).data, multiply(K, covariance).data);
    if (k % Math.ceil(count / 4) === 0) {
      fastest = Math.max(fastest, ...eigenvalues(multiply(K, B)).map(({ re, im }) => Math.hypot(re, im)));
    }
    yield progress;
  }
  return { h, stages, prediction, fastest };
}

/** The filter takes implicit Euler steps, with the control that the plant really got. `watch` sees each estimate. */
export function observerOf(
  { controls, stateCount }: Model,
  { h, stages }: Design,
  watch?: (x: Vector) => void,
): Observer {
  return {
    interval: h,
    begin() {
      const [estimate, right, push] = [0, 1, 2].map(() => new Float64Array(stateCount));
      const extra = new Float64Array(controls.axes.length);
      const surprise = stages[0].output.slice();
      let k = 0;
      return (measured, u) => {
        const { state, control, output, K, L, B, update } = stages[Math.min(k, stages.length - 1)];
        if (k++ > 0) {
          for (let j = 0; j < surprise.length; j++) surprise[j] = measured[j] - output[j];
          applyMatrix(L, surprise, push);
          addScaled(right, h, push);
          applyMatrix(update, right, estimate);
        }
        applyMatrix(K, estimate, extra);
        for (let j = 0; j < u.length; j++) u[j] = control[j] - extra[j];
        admit(controls, u);
        for (let j = 0; j < u.length; j++) extra[j] = u[j] - control[j];
        applyMatrix(B, extra, push);
        right.set(estimate);
        addScaled(right, h, push);
        watch?.(state.map((entry, i) => entry + estimate[i]));
      };
    },
  };
}
