/** Closed loops on the prediction scheme itself, as in the thesis. They feed the figures and the metrics. */
import type { Vector } from '../../../model/model';
import { allFinite, maxNorm } from '../../../numerics/dense';
import type { Setting } from '../../method';
import { clearance, wallsOf } from '../ending';
import { Interval } from '../interval';
import type { Iterating } from '../optimise';
import type { Certificate } from './certificate';
import { flawAt, flawOf } from './controller';
import { flightTime, type MpcOptions, sampleCount } from './options';
import { layoutOf, type Plan, type Planner } from './planner';

export interface Loop {
  times: number[];
  states: Vector[];
  /** One fewer than the states. */
  controls: Vector[];
  cost: number;
}

export interface Rehearsal extends Loop {
  /** The first plan and a few later ones. */
  plans: Plan[];
  flaw?: string;
}

/** Shares of the flight at which a plan is kept. Most happens early. */
const KEPT_PLANS = [0, 0.06, 0.16, 0.35];
const DIVERGED = 1e8;

function* closeLoop(
  setting: Setting,
  options: MpcOptions,
  loop: Loop,
  steer: (x: Vector, t: number) => Iterating<Vector | undefined>,
): Iterating<void> {
  const { model } = setting;
  const interval = new Interval(layoutOf(model, options), 0, 1);
  const walls = wallsOf(model);
  const limit = DIVERGED * Math.max(1, maxNorm(loop.states[0]));
  for (let k = 0; k < sampleCount(setting, options); k++) {
    const [x, t] = [loop.states[k], loop.times[k]];
    if (clearance(model, walls, x) < -0.02 || maxNorm(x) > limit) return;
    const u = yield* steer(x, t);
    if (!u) return;
    const next = new Float64Array(x.length);
    const until = Math.min((k + 1) * options.sampleTime, flightTime(setting));
    [interval.from, interval.length] = [t, until - t];
    const paid = interval.advance(x, u, next);
    if (!Number.isFinite(paid) || !allFinite(next)) return;
    loop.cost += paid;
    loop.times.push(until);
    loop.states.push(next);
    loop.controls.push(u);
  }
}

export const emptyRehearsal = (start: Vector): Rehearsal => ({
  times: [0],
  states: [start],
  controls: [],
  cost: 0,
  plans: [],
});

/** Fills `rehearsal`, whose growth shows the progress. Yields the residual of each finished plan. */
export function rehearse(
  setting: Setting,
  planner: Pick<Planner, 'options' | 'plan'>,
  rehearsal: Rehearsal,
): Iterating<void> {
  let plan: Plan | undefined;
  return closeLoop(setting, planner.options, rehearsal, function* (x, t) {
    const work = planner.plan(x, t, plan);
    let step = work.next();
    for (; !step.done; step = work.next()) yield;
    plan = step.value;
    const flaw = flawOf(plan);
    if (flaw) rehearsal.flaw ??= flawAt(t, flaw);
    if (!plan) return undefined;
    if (t >= KEPT_PLANS[rehearsal.plans.length] * flightTime(setting)) rehearsal.plans.push(plan);
    yield plan.residual;
    return plan.path.inputs[0];
  });
}

/** The certificate's feedback b u = −K y. It acts continuously, and is not clipped. */
export function* compare(
  setting: Setting,
  options: MpcOptions,
  { gain, structure }: Certificate,
): Iterating<Loop> {
  const { model, starts } = setting;
  const law = (y: Vector): Vector => y.map((value) => (-gain * value) / structure.input);
  const { rowStart, column } = model.derivatives.statePattern();
  const stateJacobian: typeof model.derivatives.stateJacobian = (y, u, t, values) => {
    model.derivatives.stateJacobian(y, u, t, values);
    for (let i = 0; i < y.length; i++) values[column.indexOf(i, rowStart[i])] -= gain;
  };
  const closed: typeof model = {
    ...model,
    dynamics: (y, _u, t, out) => model.dynamics(y, law(y), t, out),
    runningCost: (y, _u, t) => model.runningCost(y, law(y), t),
    derivatives: { ...model.derivatives, stateJacobian },
  };
  const loop = emptyRehearsal(starts[0]);
  yield* closeLoop({ ...setting, model: closed }, options, loop, function* (y) {
    yield;
    return law(y);
  });
  return loop;
}
