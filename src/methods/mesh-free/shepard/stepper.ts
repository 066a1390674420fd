/** One time step from a state under each of a list of controls: where it ends and what it costs. */
import { ClosedLoop } from '../../../model/closed-loop';
import type { Model, Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { addScaled } from '../../../numerics/dense';
import { integrate } from '../../../numerics/integrate';
import { scalesOf } from '../../grid/scales';
import type { Metric } from './cloud';
import { fillsBox } from './options';

/** Far below the error of averaging. */
const LOOSE = { tolerance: 1e-3, maxSteps: 2000 };

export function isOutside({ states, field }: Model, x: Vector): boolean {
  return (
    !field &&
    states.some(
      ({ min, max, periodic }, k) => !periodic && Math.max(min - x[k], x[k] - max) > 1e-9 * (max - min),
    )
  );
}

/** The model's own step and its discounted cost, which is NaN if the path breaks down. */
export function holdControl(
  model: Model,
  x: Vector,
  held: Vector,
  time: number,
): { foot: Vector; paid: number } {
  const loop = new ClosedLoop(model, (_x, _t, u) => u.set(held), { withCost: true });
  const start = new Float64Array(x.length + 1);
  start.set(x);
  const { status, state } = integrate(loop, start, 0, time, LOOSE);
  return { foot: loop.locate(state), paid: status === 'done' ? state[x.length] : NaN };
}

/** `foot` is valid until the next visit. */
type Visit = (control: number, foot: Vector, cost: number, embedded?: Vector) => void;

export class Stepper {
  readonly step: number;
  /** The discount over one step. */
  readonly decay: number;
  private readonly model: Model;
  private readonly metric: Metric;
  private readonly isEuler: boolean;
  /** One explicit step will not do for a large or stiff system. */
  private readonly isAdaptive: boolean;
  private readonly foot: Vector;
  private readonly rates: Vector[];
  private readonly held: Vector;
  private readonly loop: ClosedLoop;

  constructor(model: Model, metric: Metric, step: number, isEuler: boolean) {
    const { discount } = model.horizon;
    this.model = model;
    this.metric = metric;
    this.step = step;
    this.isEuler = isEuler;
    this.decay = isEuler ? 1 - discount * step : Math.exp(-discount * step);
    this.isAdaptive = !fillsBox(model) || scalesOf(model).stiffness * step > 1;
    this.foot = new Float64Array(model.stateCount);
    this.rates = [this.foot.slice(), this.foot.slice()];
    this.held = new Float64Array(model.controlCount);
    this.loop = new ClosedLoop(model, (_x, _t, u) => u.set(this.held), { withCost: false });
  }

  forEach(x: Vector, controls: Vector[], visit: Visit): void {
    if (this.metric.subspace && this.model.traits.controlAffine && this.superpose(x, controls, visit)) return;
    controls.forEach((u, c) => {
      const foot = this.advance(x, u);
      visit(c, foot, this.cost(x, u, foot));
    });
  }

  /** NaN if the step breaks down. The result is valid until the next call. */
  private advance(x: Vector, u: Vector): Vector {
    const { model, foot, step, rates } = this;
    if (this.isAdaptive) {
      this.held.set(u);
      const { status, state } = integrate(this.loop, x, 0, step, LOOSE);
      foot.set(state);
      return status === 'done' ? foot : foot.fill(NaN);
    }
    model.dynamics(x, u, 0, rates[0]);
    for (let k = 0; k < x.length; k++) foot[k] = x[k] + step * rates[0][k];
    if (this.isEuler) return foot;
    model.dynamics(foot, u, 0, rates[1]);
    for (let k = 0; k < x.length; k++) foot[k] += (step * (rates[1][k] - rates[0][k])) / 2;
    return foot;
  }

  /** Wraps the foot's periodic entries. */
  private cost(x: Vector, u: Vector, foot: Vector): number {
    const { model, step } = this;
    if (!this.metric.subspace) {
      for (let k = 0; k < x.length; k++)
        if (model.states[k].periodic) foot[k] = confine(model.states[k], foot[k]);
    }
    const here = model.runningCost(x, u, 0);
    if (this.isEuler) return step * here;
    const { discount } = model.horizon;
    // Exact for a constant cost, so that adding one only shifts V.
    const span = discount ? (1 - this.decay) / discount : step;
    const there = model.runningCost(foot, u, 0);
    return (span * (here + this.decay * (Number.isFinite(there) ? there : here))) / (1 + this.decay);
  }

  /** With f affine in u, so is the foot, up to O(Δt²): a solve for each control, and one more, serve all values. */
  private superpose(x: Vector, controls: Vector[], visit: Visit): boolean {
    const base = controls[0].map((_, j) => controls.reduce((total, u) => total + u[j], 0) / controls.length);
    // The closed loop would move a control between the members of a list.
    if (this.model.controls.set || this.model.controls.axes.some(({ periodic }) => periodic)) return false;
    const centre = this.advance(x, base).slice();
    const slopes = Array.from(base, (middle, j) => {
      const reach = controls.reduce((most, u) => Math.max(most, u[j] - middle), 0) / 2;
      const moved = this.advance(x, base.with(j, middle + reach));
      return moved.map((entry, i) => (reach > 1e-12 * Math.abs(middle) ? (entry - centre[i]) / reach : 0));
    });
    const [embeddedCentre, ...embeddedSlopes] = [centre, ...slopes].map(this.metric.embed);
    const { foot } = this;
    controls.forEach((u, c) => {
      const embedded = embeddedCentre.slice();
      foot.set(centre);
      slopes.forEach((slope, j) => {
        addScaled(foot, u[j] - base[j], slope);
        addScaled(embedded, u[j] - base[j], embeddedSlopes[j]);
      });
      visit(c, foot, this.cost(x, u, foot), embedded);
    });
    return true;
  }
}
