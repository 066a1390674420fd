/** From guesses to the best path of one start: coarse solves from each, then finer meshes for the winner. */
import type { Vector } from '../../../model/model';
import { clearance, wallsOf } from '../ending';
import type { Iterating, Optimum } from '../optimise';
import { isLarge } from '../sweep';
import { type Attempt, attempt, firstAttempt, pose, type Quest } from './attempt';
import { costatesOf } from './costates';
import { blindLaws } from './guesses';
import { endOf } from './mesh';
import { trackerOf, trackingGains } from './plan';
import {
  type Curve,
  interpolator,
  type Law,
  prolonged,
  remainderOf,
  type Route,
  routeOf,
  segmentAt,
  tailShare,
} from './route';

export interface Found {
  curve: Curve;
  /** ∇V along the path, not discounted. */
  costateAt(t: number): Vector;
  control: Law['control'];
  cost: number;
  /** The change of the cost at the last refinement. */
  error: number;
  intervals: number;
  /**
   * `unsettled`: an infinite horizon's path was still paying where it ends. `rough`: the mesh is too coarse.
   * `crossing`: the path passes a wall between its nodes. `stranded`: it ends where the system cannot go on.
   */
  status: Optimum['status'] | 'unsettled' | 'rough' | 'crossing' | 'stranded';
}

const MOST_EXTENSIONS = 4;
const MOST_CORRECTIONS = 3;
const MOST_LEFT = 0.2;
/** An optimum that costs nothing has no relative error. */
const ZERO_COST = 1e-12;
/** Above this relative change at the last refinement, the cost is not reported as converged. */
const ROUGH = 3e-3;
/** As a share of the box. */
const MOST_TRESPASS = 1e-4;

/** The share of the box by which a path keeps off a wall. The replay must not touch an exit by mistake. */
const leastMargin = ({ boundary }: Quest['model']): number => (boundary.kind === 'value' ? 2e-5 : 2e-6);

function* lawOf({ model, tail }: Quest, { problem, curve }: Attempt): Iterating<Law['control']> {
  const afterwards = curve.ending.kind === 'tail' ? tail?.control : undefined;
  return trackerOf(model, curve, yield* trackingGains(problem), afterwards);
}

/** What an infinite horizon's path leaves to be paid after its end, as a share of its cost. */
function shareLeft(quest: Quest, { curve, path }: Attempt): number {
  if (curve.ending.kind !== 'tail') return 0;
  const end = endOf(curve);
  const left = remainderOf(quest, quest.plant.locate(curve.stateAt(end)), curve.controlAt(end), end);
  return left <= 1e-14 ? 0 : left / Math.abs(path.cost);
}

/** How far the path goes past a wall between its nodes, as a share of the box. To touch an exit is to take it. */
function trespass({ model }: Quest, curve: Curve): number {
  const walls = model.discrete ? [] : wallsOf(model);
  const room = model.boundary.kind === 'value' ? leastMargin(model) / 2 : 0;
  const count = curve.times.length - (curve.ending.kind === 'exit' ? 2 : 1);
  let worst = 0;
  for (let k = 1; walls.length > 0 && k < 8 * count; k++) {
    const [from, to] = [curve.times[k >> 3], curve.times[(k >> 3) + 1]];
    worst = Math.max(
      worst,
      room - clearance(model, walls, curve.stateAt(from + ((k % 8) / 8) * (to - from))),
    );
  }
  return worst;
}

/** False for a path that is still far from rest late on its way, like a pendulum left hanging. */
function nearsRest(quest: Quest, attempted: Attempt): boolean {
  const { tail, plant, model } = quest;
  if (!(shareLeft(quest, attempted) < MOST_LEFT)) return false;
  if (!tail || attempted.curve.ending.kind !== 'tail' || model.horizon.discount) return true;
  const left = attempted.path.states.map((x) => tail.remainder(plant.locate(x)));
  const late = segmentAt(attempted.curve.times, 0.75 * endOf(attempted.curve));
  return Math.max(...left.slice(late + 1)) <= MOST_LEFT * Math.max(...left);
}

/** Whether the optimiser finished, on a path that gets most of the way to rest. */
const isSound = (quest: Quest, attempted?: Attempt): boolean =>
  attempted?.status === 'converged' && nearsRest(quest, attempted);

/** An unfinished path has to be clearly cheaper to beat a converged one. */
function isBetter(quest: Quest, one: Attempt, other: Attempt): boolean {
  const [a, b] = [one, other].map((attempted) => {
    const { status, path } = attempted;
    const fault = status === 'infeasible' ? 2 : Number(!nearsRest(quest, attempted));
    return { fault, cost: path.cost + (status === 'converged' ? 0 : ROUGH * Math.abs(path.cost)) };
  });
  return a.fault === b.fault ? a.cost < b.cost : a.fault < b.fault;
}

/** Optimises the `rivals` most promising closed loops, and one more if none of them converges. */
function* bestOf(
  quest: Quest,
  laws: Law[],
  rivals: number,
  count: number,
  best?: Attempt,
): Iterating<Attempt | undefined> {
  const routes: Route[] = [];
  for (const law of laws) {
    const route = yield* routeOf(quest, law);
    if (!routes.some(({ cost, miss }) => cost === route.cost && miss === route.miss)) routes.push(route);
  }
  routes.sort((a, b) => Number(b.complete) - Number(a.complete) || a.miss - b.miss || a.cost - b.cost || 0);
  for (const [k, route] of routes.entries()) {
    if (isSound(quest, best) && (k >= rivals || (routes[0].complete && !route.complete))) break;
    if (best && k > rivals) break;
    const result = yield* firstAttempt(quest, route, count);
    if (result && (!best || isBetter(quest, result, best))) best = result;
  }
  return best;
}

function* coarseOptimum(
  quest: Quest,
  laws: Law[],
  rivals: number,
  count: number,
): Iterating<Attempt | undefined> {
  const { model, patience } = quest;
  const blind = blindLaws(model, patience);
  if (model.boundary.kind === 'value') return yield* bestOf(quest, [...laws, ...blind], rivals, count);
  let best = yield* bestOf(quest, laws, rivals, count);
  if (best?.status === 'infeasible' && model.horizon.kind === 'target') {
    best = yield* bestOf({ ...quest, strict: true }, laws, rivals, count, best);
  }
  // A control that has not moved at all may sit on a saddle.
  const idle =
    best?.path.cost !== 0 && best?.path.inputs.every((v) => v.every((value) => Math.abs(value) < 1e-9));
  const doubtful = !isSound(quest, best) || idle;
  if (!doubtful || isLarge(model)) return best;
  // Over a short time the regulator's cost at the end draws a blind guess towards rest.
  const hurried =
    quest.tail && model.horizon.kind === 'infinite' ? { ...quest, patience: patience / 25 } : quest;
  return yield* bestOf(hurried, blind, rivals, count, best);
}

/** The same path on a longer horizon. */
function* extended(quest: Quest, best: Attempt): Iterating<Attempt | undefined> {
  const count = best.problem.intervals.length;
  const patience = Math.max(quest.patience, 2 * endOf(best.curve));
  const route = yield* routeOf({ ...quest, patience }, { control: yield* lawOf(quest, best) });
  if (route.complete && endOf(route) > 1.05 * endOf(best.curve))
    return yield* firstAttempt(quest, route, count);
  const hopeful = nearsRest(quest, best) && !quest.model.discrete;
  return hopeful
    ? yield* firstAttempt(quest, { ...prolonged(best.curve), cost: best.path.cost }, count)
    : undefined;
}

/** Doubles the intervals until the cost settles, and draws the path back from any wall that it crosses. */
function* refined(quest: Quest, coarse: Attempt): Iterating<{ best: Attempt; error: number }> {
  const { model, options } = quest;
  let best = coarse;
  let [error, margin, extensions] = [model.discrete ? 0 : Infinity, 0, 0];
  for (let corrections = 0; corrections < MOST_CORRECTIONS;) {
    if (shareLeft(quest, best) > tailShare(quest) && extensions++ < MOST_EXTENSIONS) {
      const longer = yield* extended(quest, best);
      if (!longer) extensions = MOST_EXTENSIONS;
      else if (longer.status !== 'infeasible') best = longer;
      continue;
    }
    const count = best.problem.intervals.length;
    const converged = best.status === 'converged';
    const over = trespass(quest, best.curve);
    const size = Math.max(Math.abs(best.path.cost), ZERO_COST);
    const fine = error <= options.tolerance * size || count >= options.intervals;
    if (fine && (over === 0 || !converged)) break;
    if (fine) corrections++;
    if (over > 0) margin = leastMargin(model) + (fine && margin > 0 ? margin + 2 * over : 0);
    const intervals = fine ? count : Math.min(2 * count, options.intervals);
    const problem = pose(quest, best.curve, size, intervals, margin);
    if (converged) problem.penalties.inherit(best.problem.penalties);
    const finer = yield* attempt(quest, problem, best.curve, 'warm');
    if (!finer) break;
    const change = Math.abs(finer.path.cost - best.path.cost);
    // A finer mesh that fails may still confirm the cost of the coarser one.
    if (
      converged &&
      finer.status !== 'converged' &&
      (finer.status === 'infeasible' || change <= 0.1 * ROUGH * Math.abs(best.path.cost))
    ) {
      if (finer.status === 'unfinished') error = change;
      break;
    }
    error = change + (fine ? error : 0);
    best = finer;
    if (!converged && finer.status !== 'converged') break;
  }
  return { best, error };
}

/** A discounted plan may spend everything and leave the future to a tail that promises too much. */
function* isStranded(quest: Quest, curve: Curve, control: Law['control']): Iterating<boolean> {
  if (curve.ending.kind !== 'tail' || endOf(curve) >= quest.earliest || isLarge(quest.model)) return false;
  const route = yield* routeOf({ ...quest, tail: undefined, patience: quest.earliest }, { control });
  return route.miss === Infinity;
}

/** Gives nothing if every guess blows up. `rivals` is how many of the best guesses are optimised. */
export function* search(quest: Quest, laws: Law[], rivals: number): Iterating<Found | undefined> {
  const { model, options } = quest;
  const coarsest = Math.min(isLarge(model) ? 12 : 32, Math.ceil(options.intervals / 2));
  const coarse = yield* coarseOptimum(quest, laws, rivals, coarsest);
  if (!coarse) return undefined;
  const { best, error } = yield* refined(quest, coarse);
  const { curve, path } = best;
  const costates = yield* costatesOf(best);
  const slack = model.boundary.kind === 'value' ? leastMargin(model) / 2 : MOST_TRESPASS;
  let status: Found['status'] = best.status;
  if (status === 'converged' && shareLeft(quest, best) > tailShare(quest)) status = 'unsettled';
  else if (status === 'converged' && trespass(quest, curve) > slack) status = 'crossing';
  else if (status === 'converged' && error > ROUGH * Math.abs(path.cost) + ZERO_COST) status = 'rough';
  const control = yield* lawOf(quest, best);
  if (status === 'converged' && (yield* isStranded(quest, curve, control))) status = 'stranded';
  return {
    curve,
    costateAt: interpolator(curve.times, costates),
    control,
    cost: path.cost,
    error,
    intervals: path.inputs.length,
    status,
  };
}
