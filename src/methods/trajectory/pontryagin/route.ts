/** The closed loop of some feedback, kept as a first guess of the optimal path. */
import { ClosedLoop } from '../../../model/closed-loop';
import { violation } from '../../../model/conditions';
import type { Model, Vector } from '../../../model/model';
import { allFinite, maxNorm } from '../../../numerics/dense';
import { Integration } from '../../../numerics/ode/integration';
import type { Solution } from '../../solution';
import {
  clearance,
  type Ending,
  exitEnding,
  freeEnding,
  horizonEnding,
  targetEnding,
  wallsOf,
} from '../ending';
import { isLarge, type Pausing } from '../sweep';
import type { Tail } from '../tail';

export type Law = Required<Pick<Solution, 'control'>> & Pick<Solution, 'holdTime'>;

/** A path as functions of time. Angles run on past their seam. */
export interface Curve {
  /** Ascending, and close enough to show its shape. */
  times: ArrayLike<number>;
  stateAt(t: number): Vector;
  controlAt(t: number): Vector;
  ending: Ending;
}

export interface Route extends Curve {
  cost: number;
  /** How far it ends from the target or the terminal constraint; 0 if that is near, infinite if it broke off. */
  miss: number;
  /** Whether it ends as the problem asks, without breaking a constraint on the way. */
  complete: boolean;
}

export interface Trip {
  model: Model;
  start: Vector;
  tail?: Tail;
  /** The time at which to give up on a target or on coming to rest. */
  patience: number;
  /** A path that is not at rest lasts at least this long, so that its careless end falls after the replay. */
  earliest: number;
  /** Holds the path to its end from the first step, lest it settle for a cheap near miss. */
  strict?: boolean;
}

const NEARLY = 0.01;
const STALL_STEPS = 500;
const MOST_STEPS = 20_000;
const MOST_DISCRETE_STEPS = 2000;

/** The last index whose time is at most t, and never the final one. */
export function segmentAt(times: ArrayLike<number>, t: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  return low;
}

export function interpolator(times: ArrayLike<number>, rows: Vector[], held = false): (t: number) => Vector {
  return (t) => {
    const k = segmentAt(times, t);
    const share = Math.min(1, (t - times[k]) / (times[k + 1] - times[k]));
    if (!(share > 0) || (held && share < 1)) return rows[k];
    return rows[k].map((value, i) => value + share * (rows[k + 1][i] - value));
  };
}

/** The curve made twice as long, by a rest late on its way. */
export function prolonged(curve: Curve): Curve {
  const times = Array.from(curve.times);
  const end = times.at(-1)!;
  const pause = times[segmentAt(times, 0.6 * end)];
  const earlier = (t: number): number => Math.min(t, Math.max(pause, t - end));
  return {
    times: [...times.filter((t) => t <= pause), ...times.filter((t) => t >= pause).map((t) => t + end)],
    stateAt: (t) => curve.stateAt(earlier(t)),
    controlAt: (t) => curve.controlAt(earlier(t)),
    ending: curve.ending,
  };
}

/** The discounted cost that is left at the end of an infinite horizon's path, roughly. */
export function remainderOf({ model, tail }: Trip, x: Vector, u: Vector, t: number): number {
  const { discount } = model.horizon;
  const rough = tail
    ? tail.remainder(x)
    : Math.abs(model.runningCost(x, u, t)) * (discount ? 1 / discount : t);
  return Math.exp(-discount * t) * rough;
}

/** The share of the cost that may be left to the tail. */
export const tailShare = ({ tail }: Trip): number => (tail?.exact ? 1e-4 : 2e-5);

/** Yields after each step, with the loop at its end; returns whether the whole span was covered. */
function* stepsOf(
  model: Model,
  loop: ClosedLoop,
  y: Vector,
  end: number,
  hold?: number,
): Generator<number, boolean> {
  if (model.discrete) {
    const next = y.slice();
    for (let t = 0; t < end; t++) {
      loop.rate(t, y, next);
      next[model.stateCount] += y[model.stateCount];
      y.set(next);
      yield t + 1;
    }
    return true;
  }
  const run = new Integration(loop, y, 0, { tolerance: 1e-5, maxStep: end / 200, maxSteps: MOST_STEPS });
  while (run.time < end) {
    const until = hold ? Math.min(end, run.time + Math.max(hold, end / 4000)) : end;
    if (hold) {
      loop.hold(run.time, run.state);
      run.restart();
    }
    while (run.time < until) {
      if (run.step(until)) return false;
      y.set(run.state);
      yield run.time;
    }
  }
  return true;
}

export function* routeOf(trip: Trip, { control, holdTime }: Law): Pausing<Route> {
  const { model, start, tail } = trip;
  const { stateCount: n, horizon, boundary, targetMargin } = model;
  const loop = new ClosedLoop(model, control, { withCost: true });
  const y = Float64Array.of(...start, 0);
  const walls = wallsOf(model);
  const rows: { t: number; x: Vector; u: Vector; cost: number; margin: number }[] = [];
  const record = (t: number): void => {
    loop.visit(t, y);
    rows.push({
      t,
      x: y.slice(0, n),
      u: loop.u.slice(),
      cost: y[n],
      margin: targetMargin?.(loop.x) ?? Infinity,
    });
  };
  record(0);
  const patience = model.discrete ? Math.min(Math.ceil(trip.patience), MOST_DISCRETE_STEPS) : trip.patience;
  const end = horizon.kind === 'finite' ? horizon.time : patience;
  const limit = 1e4 * Math.max(1, maxNorm(start));
  let [arrived, trespassed, exited] = [false, false, false];
  let quietFrom = 0;
  for (const t of stepsOf(model, loop, y, end, holdTime)) {
    if (!allFinite(y) || maxNorm(y.subarray(0, n)) > limit) break;
    record(t);
    // A feedback that chatters on a jump gets nowhere.
    if (rows.length > STALL_STEPS && t - rows.at(-STALL_STEPS)!.t < 1e-4 * t + 1e-5 * end) break;
    if (rows.length % (isLarge(model) ? 5 : 50) === 0) yield;
    const outside = clearance(model, walls, loop.x) < 0;
    exited = outside && boundary.kind === 'value';
    trespassed ||= clearance(model, walls, loop.x) < -0.02;
    if (horizon.kind === 'infinite') {
      // Without a regulator only the running cost is seen, and that may pass through 0.
      if (remainderOf(trip, loop.x, loop.u, t) > 0.1 * tailShare(trip) * Math.abs(y[n])) quietFrom = t;
      arrived = tail ? t > quietFrom && (y[n] !== 0 || t > end / 100) : t > 1.3 * quietFrom && t > end / 20;
      arrived &&= t >= trip.earliest || (tail?.remainder(loop.x) ?? Infinity) <= NEARLY * Math.abs(y[n]);
    } else arrived = horizon.kind === 'finite' ? t >= end : rows.at(-1)!.margin <= 0;
    if (arrived || exited) break;
  }

  if (horizon.kind === 'target' && !arrived && !exited) {
    const least = rows.reduce((margin, row) => Math.min(margin, row.margin), Infinity);
    // A feedback may creep towards a thin target for ever, so the route is cut where it has all but arrived.
    const nearly = trip.strict ? NEARLY ** 2.5 : NEARLY;
    const closest = rows.findIndex(({ margin }) => margin <= least + nearly * (rows[0].margin - least));
    arrived = least <= nearly * rows[0].margin;
    rows.length = closest > 0 ? closest + 1 : Math.max(1, rows.findLastIndex(({ t }) => t <= end / 20) + 1);
  }
  const last = rows.at(-1)!;
  // A path that blew up still has to span the horizon.
  const span = horizon.kind === 'finite' && !exited ? end : last.t || end / 20;
  if (last.t < span) rows.splice(1, Infinity, { ...rows[0], t: span });
  const x = loop.locate(last.x);
  let ending = tail?.ending ?? freeEnding(model);
  if (exited && boundary.kind === 'value') ending = exitEnding(model, boundary.cost, x);
  else if (horizon.kind !== 'infinite') ending = targetMargin ? targetEnding(model, x) : horizonEnding(model);
  const brokenOff = horizon.kind === 'infinite' && !arrived && !exited && last.t < end;
  const times = rows.map(({ t }) => t);
  const cost = last.cost + loop.discountFactor(last.t) * ending.cost(x, last.t);
  const unmet = model.terminalConstraint && !exited ? violation(model.terminalConstraint, x) : 0;
  const miss =
    targetMargin && !arrived && !exited ? last.margin : unmet > NEARLY * maxNorm(start) ? unmet : 0;
  return {
    times,
    stateAt: interpolator(
      times,
      rows.map((row) => row.x),
    ),
    controlAt: interpolator(
      times,
      rows.map((row) => row.u),
      model.controls.axes.some((axis) => axis.periodic),
    ),
    ending,
    cost: Number.isNaN(cost) || last.t < span ? Infinity : cost,
    miss: brokenOff || last.t < span ? Infinity : miss,
    complete: exited || (arrived && !trespassed && !miss),
  };
}
