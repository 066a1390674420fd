/**
 * A rough controlled path of a model with few states, by iterated LQR with clipped controls (Tassa, Mansard and
 * Todorov, ICRA 2014). It only shows where a good controller will go, so it is local and stops early.
 */
import { admit } from '../../model/controls';
import type { OperatingPoint } from '../../model/linearise';
import type { ControlSpace, Model, Vector } from '../../model/model';
import { clamp } from '../../numerics/axis';
import {
  add,
  addScaled,
  applyMatrix,
  fromBlocks,
  identity,
  maxNorm,
  multiply,
  scale,
  shift,
  submatrix,
  symmetrise,
  transpose,
  zeros,
} from '../../numerics/dense';
import { leftDivide } from '../../numerics/lu';
import type { Matrix } from '../../numerics/matrix-types';
import { toDense } from '../../numerics/sparse';
import { symmetricEigen } from '../../numerics/symmetric-eigen';
import type { Solver } from '../method';
import { exponentialStep, type LinearisedStep } from './exponential-step';

const MOST_ROUNDS = 12;
const STEP_LENGTHS = [1, 0.4, 0.1];
/** A state that runs away from the linear feedback may yet be caught by a stronger one. */
const BOOSTS = [3, 10, 30];
/** A round that saves less than this share of the cost is the last. */
const WORTHWHILE = 5e-3;

export interface Path {
  times: number[];
  states: Vector[];
  /** Held from each time to the next. */
  controls: Vector[];
}

export interface CostedPath extends Path {
  /** Infinite if the path blows up. */
  cost: number;
}

/** A path with the feedback that holds a state near it. */
export interface Plan extends CostedPath {
  gains: Matrix[];
}

interface Trial extends CostedPath {
  steps: LinearisedStep[];
}

/** u = ū + length · change + gain · (x − x̄). */
interface Correction {
  change: Vector;
  gain: Matrix;
}

const asColumn = (data: Vector): Matrix => ({ rows: data.length, cols: 1, data });

/** The matrix with its eigenvalues made positive. */
function convexified(M: Matrix): Matrix {
  const { values, vectors } = symmetricEigen(M);
  return vectors.reduce((total, vector, k) => {
    const column = asColumn(vector);
    return add(total, multiply(column, transpose(column)), Math.abs(values[k]));
  }, zeros(M.rows));
}

/** A list of controls is relaxed to the box around it. */
export function relaxed({ axes, set }: ControlSpace): ControlSpace {
  if (!set) return { axes };
  const narrowed = axes.map((axis, j) => {
    const reached =
      set.kind === 'list'
        ? set.vectors.map((vector) => vector[j])
        : [-1, 1].map((side) => set.center[j] + side * set.radius);
    const [min, max] = [reached.reduce((a, b) => Math.min(a, b)), reached.reduce((a, b) => Math.max(a, b))];
    return { ...axis, min: Math.max(axis.min, min), max: Math.min(axis.max, max) };
  });
  return { axes: narrowed, set: set.kind === 'ball' ? set : undefined };
}

/** Minimises ½ δᵀ H δ + (slope + cross · δx)ᵀ δ over the box. A control on its bound gets no gain. */
function correctionAt(
  { axes }: ControlSpace,
  u: Vector,
  H: Matrix,
  cross: Matrix,
  slope: Vector,
): Correction {
  const m = u.length;
  const change = new Float64Array(m);
  const pinned = axes.map(() => false);
  for (let sweep = 0; sweep < (m > 1 ? 50 : 1); sweep++) {
    axes.forEach(({ min, max, periodic }, j) => {
      const pull = change.reduce((total, value, i) => total + H.data[j * m + i] * value, slope[j]);
      const wanted = change[j] - pull / H.data[j * m + j];
      change[j] = periodic ? wanted : clamp(wanted, min - u[j], max - u[j]);
      pinned[j] = change[j] !== wanted;
    });
  }
  const free = H.data.map((value, k) =>
    pinned[Math.floor(k / m)] || pinned[k % m] ? Number(k % (m + 1) === 0) : value,
  );
  const right = cross.data.map((value, k) => (pinned[Math.floor(k / cross.cols)] ? 0 : -value));
  return { change, gain: leftDivide({ ...H, data: free }, { ...cross, data: right }) };
}

class Planner {
  private readonly model: Model;
  private readonly start: Vector;
  private readonly times: number[];
  private readonly space: ControlSpace;
  /** The costs' curvatures are taken once, at the start; exact slopes still make each round a descent. */
  private readonly curvature: Matrix;
  private readonly finalCurvature: Matrix;

  constructor(model: Model, start: Vector, control: Vector, times: number[]) {
    this.model = model;
    this.start = start;
    this.times = times;
    this.space = relaxed(model.controls);
    const { xx, xu, uu } = model.derivatives.costHessian(start, control, 0);
    this.curvature = convexified(
      fromBlocks([
        [toDense(xx), xu],
        [transpose(xu), uu],
      ]),
    );
    this.finalCurvature = convexified(
      toDense(model.derivatives.terminalHessian(start, times[times.length - 1])),
    );
  }

  /** No path of the model, but something to linearise about. */
  standingAt({ state, control }: OperatingPoint): Trial {
    const { model, times } = this;
    const steps = times
      .slice(1)
      .map((end, k) => exponentialStep(model, state, control, times[k], end - times[k]));
    return {
      times,
      states: times.map(() => state),
      controls: steps.map(() => control),
      steps,
      cost: Infinity,
    };
  }

  /** `boost` raises the gain while the state is still far from the nominal one. */
  follow(nominal: Path, corrections: Correction[], length: number, boost: number = 0): Trial {
    const { model, times } = this;
    const trial: Trial = { times, states: [this.start], controls: [], steps: [], cost: 0 };
    for (let k = 0; k < times.length - 1 && trial.cost < Infinity; k++) {
      const x = trial.states[k];
      const u = new Float64Array(model.controlCount);
      if (corrections[k]) {
        const deviation = x.map((value, i) => value - nominal.states[k][i]);
        applyMatrix(corrections[k].gain, deviation, u);
        if (boost) addScaled(u, (boost * maxNorm(deviation)) / maxNorm(this.start), u);
        addScaled(u, length, corrections[k].change);
      }
      addScaled(u, 1, nominal.controls[k]);
      admit(this.space, u);
      const step = exponentialStep(model, x, u, times[k], times[k + 1] - times[k]);
      trial.cost += this.weightOf(k) * model.runningCost(x, u, times[k]);
      trial.controls.push(u);
      trial.steps.push(step);
      trial.states.push(step.next);
    }
    const last = trial.states.length - 1;
    trial.cost += this.weightOf(times.length - 1) * model.terminalCost(trial.states[last], times[last]);
    if (!Number.isFinite(trial.cost + maxNorm(trial.states[last]))) trial.cost = Infinity;
    return trial;
  }

  /** The Riccati recursion along the nominal path. */
  correct({ states, controls, steps }: Trial): Correction[] {
    const { model, times } = this;
    const { stateCount: n, controlCount: m } = model;
    const last = steps.length;
    let slope = zeros(n, 1);
    model.derivatives.terminalGradient(states[last], times[last], slope.data);
    slope = scale(slope, this.weightOf(last));
    let P = scale(this.finalCurvature, this.weightOf(last));
    const corrections: Correction[] = [];
    for (let k = last - 1; k >= 0; k--) {
      const { next, A, B } = steps[k];
      const AB = fromBlocks([[A, B]]);
      const own = zeros(n + m, 1);
      model.derivatives.costGradient(
        states[k],
        controls[k],
        times[k],
        own.data.subarray(0, n),
        own.data.subarray(n),
      );
      const gap = asColumn(next.map((value, i) => value - states[k + 1][i]));
      const q = add(multiply(transpose(AB), add(slope, multiply(P, gap))), own, this.weightOf(k));
      const H = add(multiply(transpose(AB), multiply(P, AB)), this.curvature, this.weightOf(k));
      const uu = submatrix(H, n, n, m, m);
      // A control that costs nothing and has no effect left would make the matrix singular.
      const regular = shift(uu, 1e-6 * maxNorm(uu.data) || 1e-12);
      const { change, gain } = correctionAt(
        this.space,
        controls[k],
        regular,
        submatrix(H, n, 0, m, n),
        q.data.subarray(n),
      );
      corrections[k] = { change, gain };
      const closed = fromBlocks([[identity(n)], [gain]]);
      const offset = fromBlocks([[zeros(n, 1)], [asColumn(change)]]);
      slope = multiply(transpose(closed), add(q, multiply(H, offset)));
      P = symmetrise(multiply(transpose(closed), multiply(H, closed)));
    }
    return corrections;
  }

  /** The discounted length of step k; after the last step, the discount factor alone. */
  private weightOf(k: number): number {
    const { times } = this;
    return (
      Math.exp(-this.model.horizon.discount * times[k]) * (k + 1 < times.length ? times[k + 1] - times[k] : 1)
    );
  }
}

/** The first feedback is linearised `about` a point. Gives nothing if every path that it tries blows up. */
export function* pilot(
  model: Model,
  start: Vector,
  about: OperatingPoint,
  times: number[],
): Solver<Plan | undefined> {
  const planner = new Planner(model, start, about.control, times);
  const standing = planner.standingAt(about);
  const linear = planner.correct(standing);
  const [steered, unsteered] = [linear, []].map((corrections) => planner.follow(standing, corrections, 1));
  let best = unsteered.cost < steered.cost ? unsteered : steered;
  for (let k = 0; k < BOOSTS.length && best.cost === Infinity; k++)
    best = planner.follow(standing, linear, 1, BOOSTS[k]);
  if (best.cost === Infinity) return undefined;

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = best;
    const corrections = planner.correct(before);
    for (let k = 0; k < STEP_LENGTHS.length && best === before; k++) {
      yield { iteration: 0, stage: 'pilot run' };
      const trial = planner.follow(before, corrections, STEP_LENGTHS[k]);
      if (trial.cost < before.cost) best = trial;
    }
    if (before.cost - best.cost <= WORTHWHILE * Math.abs(best.cost)) break;
  }
  return { ...best, gains: planner.correct(best).map(({ gain }) => gain) };
}

/** Where a plan's feedback takes a model that may differ from the one it was made for. */
export function fly(model: Model, start: Vector, plan: Plan): CostedPath {
  const change = new Float64Array(model.controlCount);
  const corrections = plan.gains.map((gain) => ({ change, gain }));
  return new Planner(model, start, plan.controls[0], plan.times).follow(plan, corrections, 0);
}
