import type { Model, Vector } from '../../model/model';
import { Tape } from '../../numerics/tape';

/** The past is joined by straight lines, so the steps must be short. */
const FEWEST_STEPS = 2000;
const MOST_STEPS = 50_000;

/** The path so far, from which a model with delays reads its past: the method of steps. */
export class Memory {
  /** The model with the true lags. */
  readonly plant: Model;
  private readonly tape = new Tape();
  private readonly shortestLag: number;
  private start?: Vector;

  constructor(model: Model) {
    const { terms, plant } = model.delays!;
    const { stateCount: n, controlCount: m } = model;
    const [inputs, past] = [new Float64Array(plant.controlCount), new Float64Array(n + m)];
    const withPast = (u: Vector, t: number): Vector => {
      inputs.set(u);
      terms.forEach(({ source, lag, history }, k) => {
        if (t > lag) this.tape.read(t - lag, past);
        inputs[m + k] = t > lag ? past[source] : history(t - lag, this.start!);
      });
      return inputs;
    };
    this.shortestLag = Math.min(...terms.map(({ lag }) => lag));
    this.plant = {
      ...model,
      dynamics: (x, u, t, out) => plant.dynamics(x, withPast(u, t), t, out),
      runningCost: (x, u, t) => plant.runningCost(x, withPast(u, t), t),
      derivatives: {
        ...model.derivatives,
        statePattern: () => plant.derivatives.statePattern(),
        stateJacobian: (x, u, t, values) => plant.derivatives.stateJacobian(x, withPast(u, t), t, values),
      },
    };
  }

  longestStep = (end: number): number =>
    Math.max(end / MOST_STEPS, Math.min(end / FEWEST_STEPS, this.shortestLag));

  add(t: number, x: Vector, u: Vector): void {
    this.start ??= x.slice();
    this.tape.add(t, Float64Array.of(...x, ...u));
  }
}
