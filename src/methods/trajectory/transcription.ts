/** An optimal control problem on a mesh of times: finitely many controls, and what they cost. */
import type { Model, Vector } from '../../model/model';
import { clamp } from '../../numerics/axis';
import { addScaled, allFinite, applyMatrix, rowOf, zeros } from '../../numerics/dense';
import { differenceHessian, differenceJacobian } from '../../numerics/differences';
import type { Matrix } from '../../numerics/matrix-types';
import { Barrier } from './barrier';
import type { Ending } from './ending';
import { inputSize, Interval, type Layout, stateSize } from './interval';
import { Penalties, type Scales } from './penalties';

export interface Path {
  /** z at the nodes, and v on the intervals. */
  states: Vector[];
  inputs: Vector[];
  /** Infinite if the path blows up. */
  cost: number;
}

/** v = v̄ + length · change + gain · (z − z̄). */
export interface Correction {
  change: Vector;
  gain: Matrix;
}

export interface Posing {
  layout: Layout;
  mesh: ArrayLike<number>;
  start: Vector;
  ending: Ending;
  scales: Scales;
  /** The share of the box by which the nodes keep off its walls. */
  margin?: number;
  /** Whether to keep the path off the walls between the nodes too. */
  guarded?: boolean;
}

export function joined(z: Vector, v?: Vector): Vector {
  const point = new Float64Array(z.length + (v?.length ?? 0));
  point.set(z);
  if (v) point.set(v, z.length);
  return point;
}

/** An angle has no bounds, and a ball narrows those of the others. */
function boundsOf({ controls: { axes, set } }: Model): [number, number][] {
  return axes.map(({ min, max, periodic }, j) => {
    if (set?.kind !== 'ball' || axes.length > 1) return periodic ? [-Infinity, Infinity] : [min, max];
    return [Math.max(min, set.center[j] - set.radius), Math.min(max, set.center[j] + set.radius)];
  });
}

export class Transcription {
  readonly model: Model;
  readonly layout: Layout;
  readonly ending: Ending;
  readonly scales: Scales;
  readonly intervals: Interval[];
  readonly penalties: Penalties;
  readonly lower: Vector;
  readonly upper: Vector;
  /** Typical sizes of the entries of (z, v). */
  readonly sizes: Vector;
  /** As last worked out, on each interval. */
  readonly jacobians: Matrix[] = [];
  /** Set by `enterInterior`. Without it the controls may lie on their bounds. */
  barrier?: Barrier;
  private readonly end: number;
  private readonly constrained: boolean;

  /** `near` is a guess of the final state. */
  constructor({ layout, mesh, start, ending, scales, margin = 0, guarded }: Posing, near: Vector) {
    const model = (this.model = layout.plant.model);
    const { controlCount: m, controls } = model;
    const count = mesh.length - 1;
    this.layout = layout;
    this.ending = ending;
    this.scales = scales;
    this.end = mesh[count];
    this.intervals = Array.from(
      { length: count },
      (_, k) => new Interval(layout, mesh[k], mesh[k + 1] - mesh[k]),
    );
    const bounds = boundsOf(model);
    const perInput = (of: (j: number) => number): Vector =>
      new Float64Array(inputSize(layout)).map((_, j) => of(j % m));
    this.lower = perInput((j) => bounds[j][0]);
    this.upper = perInput((j) => bounds[j][1]);
    const ofState = layout.freeTime ? Float64Array.of(...scales.states, 1) : scales.states;
    this.sizes = joined(
      ofState,
      perInput((j) => scales.controls[j]),
    );

    const penalties = (this.penalties = new Penalties(count + 1, scales));
    const ball = controls.set?.kind === 'ball' && m > 1 ? controls.set : undefined;
    for (const condition of ending.conditions)
      penalties.addCondition(count, condition, near, this.discountAt(this.end));
    for (let k = 0; k <= count; k++) {
      const discount = this.discountAt(mesh[k]);
      if (k > 0)
        penalties.addWalls(k, model, ending.kind === 'exit' && k === count ? 0 : margin, start, discount);
      if (guarded && k < count) {
        const ahead = { stateAt: (point: Vector): Vector => this.halfwayAhead(k, point), sizes: this.sizes };
        penalties.addWalls(k, model, margin, start, discount, ahead);
      }
      for (let first = ofState.length; ball && k < count && first < this.sizes.length; first += m) {
        penalties.addBall(k, first, ball.center, ball.radius, discount / count);
      }
    }
    this.constrained = ending.conditions.length > 0 || ball !== undefined || model.boundary.kind !== 'window';
  }

  /** Runs from z = `first` under the corrected controls. Without corrections it applies the nominal ones. */
  follow(first: Vector, nominal: Omit<Path, 'cost'>, corrections?: Correction[], length: number = 1): Path {
    const { intervals, lower, upper } = this;
    const path: Path = { states: [first], inputs: [], cost: 0 };
    const deviation = new Float64Array(first.length);
    for (let k = 0; k < intervals.length; k++) {
      const z = path.states[k];
      const v = new Float64Array(lower.length);
      if (corrections) {
        for (let i = 0; i < z.length; i++) deviation[i] = z[i] - nominal.states[k][i];
        applyMatrix(corrections[k].gain, deviation, v);
        addScaled(v, length, corrections[k].change);
      }
      for (let j = 0; j < v.length; j++) v[j] = clamp(v[j] + nominal.inputs[k][j], lower[j], upper[j]);
      this.barrier?.restrain(v, nominal.inputs[k]);
      const next = new Float64Array(z.length);
      path.cost += intervals[k].advance(z, v, next);
      if (!Number.isFinite(path.cost) || !allFinite(next)) return { ...path, cost: Infinity };
      path.inputs.push(v);
      path.states.push(next);
    }
    path.cost += this.finalCost(path.states[intervals.length]);
    return Number.isFinite(path.cost) ? path : { ...path, cost: Infinity };
  }

  /** Keeps the controls strictly inside their bounds from now on, and returns these inputs moved there. */
  enterInterior(inputs: Vector[], level: number): Vector[] {
    const { intervals, lower, upper, scales } = this;
    const shares = intervals.map(({ from, length }) => length * this.discountAt(from));
    const total = shares.reduce((sum, share) => sum + share);
    this.barrier = new Barrier(
      lower,
      upper,
      shares.map((share) => (scales.cost * share) / total),
      level,
    );
    return this.barrier.inside(inputs, scales.controls);
  }

  /** The cost with the penalties. */
  merit({ states, inputs, cost }: Path): number {
    if (cost === Infinity) return cost;
    const barred = cost + (this.barrier?.cost(inputs) ?? 0);
    if (!this.constrained) return barred;
    return states.reduce((sum, z, k) => sum + this.penalties.cost(k, joined(z, inputs[k])), barred);
  }

  /** The factor on all times of the mesh. */
  stretchOf(z: Vector): number {
    return this.layout.freeTime ? Math.exp(z[this.model.stateCount]) : 1;
  }

  finalGradient(z: Vector): Vector {
    const { ending, layout, end } = this;
    if (!ending.gradient)
      return differenceJacobian((y) => Float64Array.of(this.finalCost(y)), z, this.sizes).data;
    const gradient = new Float64Array(z.length);
    ending.gradient(layout.plant.locate(z), end, gradient);
    return gradient.map((slope) => slope * this.discountAt(end));
  }

  finalHessian(z: Vector): Matrix {
    const { ending, layout, end } = this;
    if (!ending.hessian)
      return differenceHessian((y) => this.finalCost(y), z, this.sizes.subarray(0, z.length));
    const hessian = zeros(z.length);
    addScaled(hessian.data, this.discountAt(end), ending.hessian(layout.plant.locate(z), end).data);
    return hessian;
  }

  /** The Jacobian of interval k, which must have just been advanced. Linear dynamics keep theirs. */
  linearise(k: number): Matrix {
    const { traits } = this.model;
    const constant = traits.dynamicsDegree <= 1 && !this.layout.freeTime;
    return (this.jacobians[k] = (constant && this.jacobians[k]) || this.intervals[k].jacobian());
  }

  /** Of the cost of interval k plus `costate` · next z, by differences of its exact gradient. */
  stageHessian(k: number, point: Vector, costate: Vector, gradient: Vector): Matrix {
    const size = stateSize(this.layout);
    const [z, v] = [point.subarray(0, size), point.subarray(size)];
    const next = new Float64Array(size);
    const H = zeros(point.length);
    for (let i = 0; i < point.length; i++) {
      const kept = point[i];
      // A formula may be undefined past a bound.
      const step = (i >= size && kept >= this.upper[i - size] ? -1e-7 : 1e-7) * this.sizes[i];
      const row = rowOf(H, i);
      point[i] += step;
      this.intervals[k].advance(z, v, next);
      this.intervals[k].pullBack(costate, true, row);
      point[i] = kept;
      for (let j = 0; j < row.length; j++) row[j] = (row[j] - gradient[j]) / step;
      for (let j = 0; j < i; j++) row[j] = H.data[j * H.cols + i] = (row[j] + H.data[j * H.cols + i]) / 2;
    }
    return H;
  }

  /** Where the tangent leads in half an interval. A parabola stays between this point and its own ends. */
  private halfwayAhead(k: number, point: Vector): Vector {
    const { stateCount: n, controlCount: m } = this.model;
    const [size, stretch] = [stateSize(this.layout), this.stretchOf(point)];
    const { from, length } = this.intervals[k];
    const [x, rate] = [point.slice(0, n), new Float64Array(n)];
    this.layout.plant.rate(x, point.subarray(size, size + m), stretch * from, rate);
    addScaled(x, (stretch * length) / 2, rate);
    return x;
  }

  private discountAt(t: number): number {
    return Math.exp(-this.model.horizon.discount * t);
  }

  private finalCost(z: Vector): number {
    const t = this.end * this.stretchOf(z);
    return (
      this.discountAt(t) * this.ending.cost(this.layout.plant.locate(z.subarray(0, this.model.stateCount)), t)
    );
  }
}
