import { confine, displacement, isBounded, type Axis } from '../numerics/axis';
import { allFinite, maxNorm, norm } from '../numerics/dense';
import { admit, restControl } from './controls';
import { expandSplitCost } from './cost-factor';
import { driftAt, type OperatingPoint } from './linearise';
import type { Model, Vector } from './model';
import { restEquations, restStep, type StepRequest } from './rest-step';

const found = new WeakMap<Model, OperatingPoint | undefined>();
const MANY_STATES = 12;

/**
 * The equilibrium that the user gave, if it is a rest point to the digits typed; otherwise the admissible rest
 * point of least running cost that a local search finds from several starts. Time is frozen at 0. The result
 * is shared between callers, who must not change it.
 */
export function findEquilibrium(model: Model): OperatingPoint | undefined {
  if (!found.has(model))
    found.set(model, model.equilibrium ? confirm(model, model.equilibrium) : search(model));
  return found.get(model);
}

/** The admissible point nearest to the origin. */
export function nearestToOrigin(model: Model): OperatingPoint {
  return {
    state: Float64Array.from(model.states, (axis) => confine(axis, 0)),
    control: restControl(model.controls),
  };
}

/** The largest difference of any state, the short way round for an angle. */
export function stateDistance(model: Model, from: Vector, to: Vector): number {
  return maxNorm(from.map((value, i) => displacement(model.states[i], value, to[i])));
}

function sizeOf({ state, control }: OperatingPoint): number {
  return Math.max(1, maxNorm(state), maxNorm(control));
}

function confirm(model: Model, given: OperatingPoint): OperatingPoint | undefined {
  const rest = comeToRest(model, given);
  if (!rest) return undefined;
  const controlChange = maxNorm(rest.control.map((value, j) => value - given.control[j]));
  const change = Math.max(stateDistance(model, given.state, rest.state), controlChange);
  // A formula for a steady field misses the discrete one by the error of the mesh.
  return change <= (model.field ? 2e-2 : 1e-3) * sizeOf(given) ? rest : undefined;
}

function search(model: Model): OperatingPoint | undefined {
  const { dynamicsDegree, costDegree } = model.traits;
  const oneValley = dynamicsDegree <= 1 && costDegree <= 2 && model.controls.set?.kind !== 'list';
  let best: OperatingPoint | undefined;
  let least = Infinity;
  for (const start of startingPoints(model)) {
    const rest = comeToRest(model, start);
    if (!rest) continue;
    const point = withoutDust(model, descend(model, rest));
    const cost = model.runningCost(point.state, point.control, 0);
    // Ties go to the earlier start, and so to the origin.
    if (cost + 1e-10 * (1 + Math.abs(cost)) < least) [best, least] = [point, cost];
    if (oneValley || (model.stateCount > MANY_STATES && Math.abs(least) < 1e-14)) break;
  }
  return best;
}

function* startingPoints(model: Model): Generator<OperatingPoint> {
  const origin = nearestToOrigin(model);
  const { stateCount: n, controlCount: m } = model;
  yield origin;
  if (n > MANY_STATES) {
    for (const share of [0.75, 0.25]) {
      yield { ...origin, state: Float64Array.from(model.states, (axis) => along(axis, share)) };
    }
    return;
  }
  // Powers of the generalised golden ratio spread points evenly in any dimension.
  let ratio = 2;
  for (let round = 0; round < 30; round++) ratio = (1 + ratio) ** (1 / (n + m + 1));
  for (let k = 0; k < 24; k++) {
    const place = (axis: Axis, i: number): number => along(axis, (0.5 + k / ratio ** (i + 1)) % 1);
    const control = Float64Array.from(model.controls.axes, (axis, j) => place(axis, n + j));
    admit(model.controls, control);
    yield { state: Float64Array.from(model.states, place), control };
  }
}

function along(axis: Axis, share: number): number {
  return isBounded(axis) ? axis.min + share * (axis.max - axis.min) : confine(axis, 4 * share - 2);
}

function moved(model: Model, point: OperatingPoint, step: Vector, length: number): OperatingPoint {
  const state = point.state.map((value, i) => confine(model.states[i], value + length * step[i]));
  const control = point.control.map((value, j) => value + length * step[model.stateCount + j]);
  admit(model.controls, control);
  return { state, control };
}

/** Variables at a bound that the step would cross are pinned there. */
function boundedStep(model: Model, point: OperatingPoint, request: Omit<StepRequest, 'pinned'>): Vector {
  const axes = [...model.states, ...model.controls.axes];
  const values = [...point.state, ...point.control];
  const pinned = new Uint8Array(axes.length);
  if (model.controls.set?.kind === 'list') pinned.fill(1, model.stateCount);
  for (;;) {
    const step = restStep({ ...request, pinned });
    const blocked = axes.flatMap(({ min, max, periodic }, i) =>
      !periodic && ((values[i] <= min && step[i] < 0) || (values[i] >= max && step[i] > 0)) ? [i] : [],
    );
    if (blocked.length === 0) return step;
    for (const i of blocked) pinned[i] = 1;
  }
}

/** A rest point near the start, by damped Gauss–Newton steps. */
function comeToRest(model: Model, start: OperatingPoint): OperatingPoint | undefined {
  let point = start;
  for (let round = 0; round < 40; round++) {
    const equations = restEquations(model, point);
    const imbalance = maxNorm(equations.drift) / sizeOf(point);
    if (imbalance <= 1e-15) return point;
    const step = boundedStep(model, point, { equations, damping: 1 });
    const target = 0.99 * norm(equations.drift);
    let next: OperatingPoint | undefined;
    for (let length = 1; !next && length > 0.01 && allFinite(step); length /= 2) {
      const trial = moved(model, point, step, length);
      const drift = driftAt(model, trial).map((value, i) => value * equations.rowScales[i]);
      if (norm(drift) < target) next = trial;
    }
    if (!next) return imbalance <= 1e-11 ? point : undefined;
    point = next;
  }
  // At a multiple root, such as that of x³, Newton's method converges only linearly.
  return maxNorm(driftAt(model, point)) <= 1e-13 ? point : undefined;
}

/** Lowers the running cost along the set of rest points. */
function descend(model: Model, start: OperatingPoint): OperatingPoint {
  let point = start;
  let damping = 1e-8;
  for (let round = 0; round < 60 && damping < 1e5; round++) {
    const cost = expandSplitCost(model, point);
    if (maxNorm(cost.q) === 0 && maxNorm(cost.r) === 0) break;
    const step = boundedStep(model, point, { equations: restEquations(model, point), cost, damping });
    const trial = moved(model, point, step, 1);
    const length = maxNorm(step) / sizeOf(point);
    if (length < 1e-13) break;
    const next = allFinite(step) ? comeToRest(model, trial) : undefined;
    if (next && model.runningCost(next.state, next.control, 0) < cost.constant) {
      point = next;
      damping = Math.max(1e-8, damping / 10);
    } else if (length < 1e-7) {
      // So near the minimum, the cost changes by less than its rounding error.
      return next ?? point;
    } else {
      damping = Math.max(1e-2, damping * 10);
    }
  }
  return point;
}

/** Rounding leaves 1e-17 where the user expects to read 0. */
function withoutDust(model: Model, point: OperatingPoint): OperatingPoint {
  const clean = (values: Vector): Vector => values.map((value) => (Math.abs(value) < 1e-13 ? 0 : value));
  const cleaned = { state: clean(point.state), control: clean(point.control) };
  return maxNorm(driftAt(model, cleaned)) <= maxNorm(driftAt(model, point)) + 1e-13 ? cleaned : point;
}
