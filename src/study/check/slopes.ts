/** Derivatives of a value function, by differences that suit its resolution. */
import type { Chart, Solution } from '../../methods/solution';
import type { Model, Vector } from '../../model/model';
import { confine } from '../../numerics/axis';
import { maxNorm } from '../../numerics/dense';

/** Of the chart's width, where V has no grid. */
const SMOOTH_STEP = 1e-4;

/** Central where both sides are known, and else one-sided, to second order. NaN if neither side is known. */
function derivative(at: (steps: number) => number): number {
  const [below, above] = [at(-1), at(1)];
  if (Number.isFinite(above - below)) return (above - below) / 2;
  const [side, near] = Number.isFinite(above) ? [1, above] : [-1, below];
  const slope = (side * (4 * near - 3 * at(0) - at(2 * side))) / 2;
  return Number.isFinite(slope) ? slope : NaN;
}

export const hasStopped = (model: Model, x: Vector): boolean =>
  Math.min(model.targetMargin?.(x) ?? 1, model.obstacle?.margin(x) ?? 1) <= 0;

export class Slopes {
  private readonly model: Model;
  private readonly value: (x: Vector, t: number) => number;
  private readonly chart: Chart;
  /** On a grid a step is one cell: a shorter one would see only the facets of the interpolation. */
  private readonly steps: number[];
  private readonly timeStep: number;
  /** A scheme that walks ±σ√Δt leaves ripples and kinks in V, whose curvature is right only over that stride. */
  private readonly noiseStride: number;
  private readonly point: Vector;

  constructor(
    model: Model,
    value: Slopes['value'],
    chart: Chart,
    { resolution, holdTime = 0, metrics }: Partial<Solution>,
  ) {
    const span = Number.isFinite(model.horizon.time) ? model.horizon.time : 1;
    this.model = model;
    this.value = value;
    this.chart = chart;
    this.steps = chart.axes.map(
      ({ min, max }, k) => (max - min) * (resolution ? 1 / (resolution[k] - 1) : SMOOTH_STEP),
    );
    this.timeStep = Math.min(span / 2, resolution ? Math.max(holdTime, span / 100) : span * SMOOTH_STEP);
    this.noiseStride = Math.sqrt((model.noise?.count ?? 0) * (metrics?.step ?? 0));
    this.point = new Float64Array(model.stateCount);
  }

  /** V at x + length · direction. */
  valueAt(x: Vector, t: number, direction: Vector = x, length: number = 0): number {
    const { point, model } = this;
    for (let i = 0; i < x.length; i++) {
      point[i] = x[i] + length * direction[i];
      if (model.states[i].periodic) point[i] = confine(model.states[i], point[i]);
    }
    return this.value(point, t);
  }

  /** ∇V · direction. */
  along(x: Vector, t: number, direction: Vector): number {
    if (maxNorm(direction) === 0) return 0;
    const step = this.stepAlong(x, direction);
    return derivative((steps) => this.valueAt(x, t, direction, steps * step)) / step;
  }

  /** directionᵀ ∇²V direction, for a column of σ. */
  curvature(x: Vector, t: number, direction: Vector): number {
    if (maxNorm(direction) === 0) return 0;
    const least = this.stepAlong(x, direction);
    const isClear = (length: number): boolean =>
      Number.isFinite(this.valueAt(x, t, direction, length)) && !hasStopped(this.model, this.point);
    let step = Math.max(least, this.noiseStride);
    while (step > least && !(isClear(step) && isClear(-step))) step = Math.max(least, 0.8 * step);
    return (
      (this.valueAt(x, t, direction, step) - 2 * this.valueAt(x, t) + this.valueAt(x, t, direction, -step)) /
      step ** 2
    );
  }

  inTime(x: Vector, t: number): number {
    const { timeStep, model } = this;
    const at = (time: number): number =>
      time < 0 || time > model.horizon.time ? NaN : this.valueAt(x, time);
    return derivative((steps) => at(t + steps * timeStep)) / timeStep;
  }

  private stepAlong(x: Vector, direction: Vector): number {
    const { chart, steps } = this;
    const [here, there] = [new Float64Array(steps.length), new Float64Array(steps.length)];
    chart.project(x, here);
    chart.project(
      x.map((entry, i) => entry + direction[i]),
      there,
    );
    const inChart = 1 / maxNorm(there.map((entry, k) => (entry - here[k]) / steps[k]));
    // A direction that the chart hardly sees must not be followed far.
    return Math.min(inChart, (10 * Math.max(...steps)) / maxNorm(direction));
  }
}
