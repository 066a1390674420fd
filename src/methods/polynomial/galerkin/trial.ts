/** The flights by which a design is judged: the full model under a feedback, and any disturbance. */
import { admit, restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { fullPattern } from '../../../model/pde/field-derivatives';
import { confine, displacement } from '../../../numerics/axis';
import { Integration } from '../../../numerics/ode/integration';
import type { OdeSystem } from '../../../numerics/ode/system';
import { onPattern } from '../../../numerics/sparse';
import type { Estimate } from '../../solution';

export type Pilot = Required<Pick<Estimate, 'control'>> & Pick<Estimate, 'disturbance'>;

const TOLERANCE = 1e-5;
const MOST_STEPS = 8000;
const STEPS_PER_SLICE = 100;
/** Multiples of the start's distance from rest. */
const ARRIVED = 2e-3;
const LOST = 1e4;

export interface Moment {
  x: Vector;
  u: Vector;
  w: Vector;
}

export interface Trial {
  /** `lost`: the state blew up. */
  ending: 'arrived' | 'time' | 'lost';
  /** The running cost; the same without the disturbance's share; and without the control's too. */
  costs: [paid: number, effort: number, state: number];
  /** At those of the times that were reached. */
  path: Moment[];
  /** Where and when it ended. */
  last: Vector;
  time: number;
}

/** The state, followed by the three costs. */
class Loop implements OdeSystem {
  readonly quadratures = 3;
  readonly moment: Moment;
  private readonly model: Model;
  private readonly pilot: Pilot;
  private readonly idle: Vector;
  private readonly velocity: Vector;

  constructor(model: Model, pilot: Pilot, idle: Vector) {
    const { stateCount, controlCount, disturbances } = model;
    this.model = model;
    this.pilot = pilot;
    this.idle = idle.subarray(0, controlCount);
    this.velocity = new Float64Array(stateCount);
    const w = disturbances ? restControl(disturbances) : new Float64Array(0);
    this.moment = { x: new Float64Array(stateCount), u: new Float64Array(controlCount), w };
  }

  visit(t: number, y: Vector): Moment {
    const { model, pilot } = this;
    const { x, u, w } = this.moment;
    for (let i = 0; i < x.length; i++)
      x[i] = model.states[i].periodic ? confine(model.states[i], y[i]) : y[i];
    pilot.control(x, t, u);
    if (!u.some(Number.isNaN)) admit(model.controls, u);
    pilot.disturbance?.(x, u, t, w);
    return this.moment;
  }

  rate(t: number, y: Vector, out: Vector): void {
    const { model, velocity } = this;
    const { x, u, w } = this.visit(t, y);
    const game = this.pilot.disturbance && model.disturbances;
    if (game) game.dynamics(x, u, w, t, velocity);
    else model.dynamics(x, u, t, velocity);
    out.set(velocity);
    const [n, factor] = [x.length, Math.exp(-model.horizon.discount * t)];
    out[n] = out[n + 1] = factor * model.runningCost(x, u, t);
    out[n + 2] = game ? factor * model.runningCost(x, this.idle, t) : 0;
    if (game) out[n] = factor * game.runningCost(x, u, w, t);
  }

  /** By differences, since it must follow both players. */
  jacobian(t: number, y: Vector): ReturnType<Required<OdeSystem>['jacobian']> {
    const sparse = onPattern(fullPattern(y.length, y.length));
    const [base, moved] = [y.slice(), y.slice()];
    this.rate(t, y, base);
    const nudge = 1e-7 * Math.max(1e-6, ...this.moment.x.map(Math.abs));
    for (let j = 0; j < this.velocity.length; j++) {
      this.rate(t, y.with(j, y[j] + nudge), moved);
      for (let i = 0; i < y.length; i++) sparse.values[i * y.length + j] = (moved[i] - base[i]) / nudge || 0;
    }
    return { sparse };
  }
}

/** With `times` the path is kept at those, and flown to the end even if it arrives. */
export function* fly(
  model: Model,
  rest: { state: Vector; control: Vector },
  pilot: Pilot,
  start: Vector,
  end: number,
  times?: Vector,
): Generator<void, Trial> {
  const n = start.length;
  const distance = (y: Vector): number =>
    Math.hypot(...rest.state.map((centre, i) => displacement(model.states[i], centre, y[i])));
  const loop = new Loop(model, pilot, rest.control);
  const run = new Integration(loop, Float64Array.of(...start, 0, 0, 0), 0, {
    tolerance: TOLERANCE,
    maxSteps: MOST_STEPS,
  });
  const [first, between] = [distance(start), run.state.slice()];
  const path: Moment[] = [];
  let ending: Trial['ending'] = 'time';
  for (let steps = 1; ending === 'time' && run.time < end; steps++) {
    const breakdown = run.step(end);
    if (breakdown === 'step-limit') break;
    if (breakdown || !(distance(run.state) <= LOST * Math.max(1, first))) ending = 'lost';
    else if (!times && distance(run.state) <= Math.max(1e-12, ARRIVED * first)) ending = 'arrived';
    while (times && ending === 'time' && times[path.length] <= run.time) {
      run.interpolate(times[path.length], between);
      path.push(structuredClone(loop.visit(times[path.length], between)));
    }
    if (steps % STEPS_PER_SLICE === 0) yield;
  }
  const { state } = run;
  return {
    ending,
    costs: [state[n], state[n + 1], state[n + 2]],
    path,
    last: state.slice(0, n),
    time: run.time,
  };
}
