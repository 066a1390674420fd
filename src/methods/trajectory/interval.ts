/**
 * One interval of a transcription, as a map from (z, v) to the next z and a cost. z is the state, followed for a
 * free final time by the logarithm of a factor on all times. v is the control, or its values at both ends.
 */
import type { Vector } from '../../model/model';
import { addScaled, rowOf, zeros } from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import type { Plant } from './plant';
import {
  ALEXANDER,
  CLASSICAL,
  dropNonFinite,
  EULER,
  IMPLICIT_EULER,
  RungeKuttaStep,
  type Tableau,
} from './runge-kutta';

/** Equal steps of one scheme, and the weights of their end points in the cost. */
export interface Rule {
  tableau: Tableau;
  weights: number[];
}

const SIMPSON = [1 / 6, 4 / 6, 1 / 6];
export const RULES = {
  explicit: { tableau: CLASSICAL, weights: SIMPSON },
  stiff: { tableau: ALEXANDER, weights: SIMPSON },
  'implicit-euler': { tableau: IMPLICIT_EULER, weights: [0.5, 0.5] },
  discrete: { tableau: EULER, weights: [1, 0] },
} satisfies Record<string, Rule>;

export interface Layout {
  plant: Plant;
  rule: Rule;
  /** Whether the control runs linearly across an interval, or is held. */
  sloped: boolean;
  freeTime: boolean;
}

export const stateSize = ({ plant, freeTime }: Layout): number => plant.model.stateCount + Number(freeTime);
export const inputSize = ({ plant, sloped }: Layout): number => plant.model.controlCount * (sloped ? 2 : 1);

/** Writes the control at a share of the way through an interval. */
export function controlWithin(v: Vector, share: number, u: Vector): void {
  const far = v.length - u.length;
  for (let j = 0; j < u.length; j++) u[j] = v[j] + share * (v[far + j] - v[j]);
}

export class Interval {
  from: number;
  length: number;
  /** The state at the ends of the steps, as of the last `advance`. */
  readonly nodes: Vector[];
  private readonly layout: Layout;
  private readonly steps: RungeKuttaStep[];
  private readonly controls: Vector[];
  private readonly slopes: { byState: Vector; byControl: Vector }[];
  private readonly gradient: Vector;
  private stretch = 1;

  constructor(layout: Layout, from: number, length: number) {
    const { plant, rule } = layout;
    const { stateCount: n, controlCount: m } = plant.model;
    this.layout = layout;
    this.from = from;
    this.length = length;
    this.nodes = rule.weights.map(() => new Float64Array(n));
    this.controls = rule.weights.map(() => new Float64Array(m));
    this.slopes = rule.weights.map(() => ({ byState: new Float64Array(n), byControl: new Float64Array(m) }));
    this.steps = rule.weights.slice(1).map(() => new RungeKuttaStep(plant, rule.tableau));
    this.gradient = new Float64Array(n);
  }

  /** Returns the discounted cost. */
  advance(z: Vector, v: Vector, next: Vector): number {
    const { nodes, steps, controls } = this;
    const { plant, rule, freeTime } = this.layout;
    const n = nodes[0].length;
    const count = steps.length;
    this.stretch = freeTime ? Math.exp((next[n] = z[n])) : 1;
    for (let i = 0; i < n; i++) nodes[0][i] = z[i];
    let cost = 0;
    for (let j = 0; j <= count; j++) {
      const t = this.timeOf(j);
      controlWithin(v, j / count, controls[j]);
      if (rule.weights[j]) cost += this.weightOf(j) * plant.cost(nodes[j], controls[j], t);
      if (j === count) break;
      const { stages } = steps[j];
      for (let s = 0; s < stages.length; s++) controlWithin(v, (j + rule.tableau.c[s]) / count, stages[s].u);
      steps[j].advance(nodes[j], t, (this.stretch * this.length) / count, nodes[j + 1]);
    }
    for (let i = 0; i < n; i++) next[i] = nodes[count][i];
    return cost;
  }

  /** Writes the gradient by (z, v) of `costate` · next z, plus that of the cost if asked, at the last `advance`. */
  pullBack(costate: Vector, withCost: boolean, out: Vector): void {
    const { steps, gradient } = this;
    const { rule, freeTime } = this.layout;
    const n = gradient.length;
    const count = steps.length;
    out.fill(0);
    for (let i = 0; i < n; i++) gradient[i] = costate[i];
    let stretch = 0;
    for (let j = count; j >= 0; j--) {
      if (withCost && rule.weights[j]) stretch += this.pullCost(j, out);
      if (j === 0) break;
      const step = steps[j - 1];
      stretch += step.pullBack(gradient, freeTime);
      for (let s = 0; s < step.stages.length; s++) {
        this.spread(step.stages[s].controlPull, (j - 1 + rule.tableau.c[s]) / count, 1, out);
      }
    }
    for (let i = 0; i < n; i++) out[i] = gradient[i];
    if (freeTime) out[n] = costate[n] + stretch;
  }

  /** ∂(next z)/∂(z, v) at the last `advance`. */
  jacobian(): Matrix {
    const size = stateSize(this.layout);
    const J = zeros(size, size + inputSize(this.layout));
    const unit = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      unit[i] = 1;
      this.pullBack(unit, false, rowOf(J, i));
      unit[i] = 0;
    }
    return J;
  }

  timeOf(node: number): number {
    return this.stretch * (this.from + (node / this.steps.length) * this.length);
  }

  /** The discounted length of the interval, as seen from one of its nodes. */
  discountedLength(node: number): number {
    const { discount } = this.layout.plant.model.horizon;
    return this.stretch * this.length * (discount ? Math.exp(-discount * this.timeOf(node)) : 1);
  }

  private weightOf(node: number): number {
    return this.layout.rule.weights[node] * this.discountedLength(node);
  }

  /** Adds one node's share of the cost's gradient, and returns its derivative by the stretch. */
  private pullCost(node: number, out: Vector): number {
    const { plant, freeTime } = this.layout;
    const { derivatives, horizon, traits } = plant.model;
    const { byState, byControl } = this.slopes[node];
    const x = this.nodes[node];
    const u = this.controls[node];
    const t = this.timeOf(node);
    const weight = this.weightOf(node);
    derivatives.costGradient(plant.locate(x), u, t, byState, byControl);
    dropNonFinite(byState);
    dropNonFinite(byControl);
    addScaled(this.gradient, weight, byState);
    this.spread(byControl, node / this.steps.length, weight, out);
    if (!freeTime) return 0;
    const drift = traits.costUsesTime
      ? (plant.cost(x, u, t * (1 + 1e-4)) - plant.cost(x, u, t * (1 - 1e-4))) / 2e-4
      : 0;
    return weight * (plant.cost(x, u, t) * (1 - horizon.discount * t) + drift);
  }

  /** The transpose of `controlWithin`. */
  private spread(byControl: Vector, share: number, factor: number, out: Vector): void {
    const near = stateSize(this.layout);
    const far = out.length - byControl.length;
    for (let j = 0; j < byControl.length; j++) {
      out[near + j] += factor * (1 - share) * byControl[j];
      out[far + j] += factor * share * byControl[j];
    }
  }
}
