/** From guesses to the best path of one start: coarse solves from each, then finer meshes for the winner. */
import type { Vector } from '../../../model/model';
import { clearance, hasFreeTime, wallsOf } from '../ending';
import { type Iterating, optimise, type Optimum } from '../optimise';
import type { Plant } from '../plant';
import { isLarge } from '../sweep';
import { Transcription } from '../transcription';
import { endOf, meshFor, ruleFor, scalesOf } from './mesh';
import { withLeastHamiltonian } from './minimum-principle';
import type { PontryaginOptions } from './options';
import { curveOf, pathAlong, trackerOf, trackingGains } from './plan';
import {
  type Curve,
  interpolator,
  type Law,
  remainderOf,
  type Route,
  routeOf,
  tailShare,
  type Trip,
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
  /** `unsettled`: an infinite horizon's path was still paying where it ends. `rough`: the mesh is too coarse. */
  status: Optimum['status'] | 'unsettled' | 'rough';
}

export interface Quest extends Trip {
  plant: Plant;
  options: PontryaginOptions;
}

interface Attempt extends Optimum {
  problem: Transcription;
  curve: Curve;
}

const MOST_EXTENSIONS = 4;
/** Above this relative change at the last refinement, the cost is not reported as converged. */
const ROUGH = 3e-3;
const LEAST_MARGIN = 2e-6;

const rank = ({ status, path }: Attempt): number => (status === 'infeasible' ? Infinity : path.cost);

export function pose(
  { model, plant, start }: Quest,
  curve: Curve,
  cost: number,
  count: number,
  margin = 0,
): Transcription {
  const scales = scalesOf(model, curve, cost);
  const mesh = meshFor(model, curve, scales, count);
  const { ending } = curve;
  const layout = {
    plant,
    rule: ruleFor(plant, curve, mesh),
    sloped: !model.discrete,
    freeTime: hasFreeTime(ending),
  };
  return new Transcription({ layout, mesh, start, ending, scales, margin }, curve.stateAt(endOf(curve)));
}

function* attempt(
  { model, options }: Quest,
  problem: Transcription,
  guess: Curve,
): Iterating<Attempt | undefined> {
  const path = yield* pathAlong(problem, guess);
  if (path.cost === Infinity) return undefined;
  const effort = { tolerance: options.tolerance / 100, maxIterations: options.maxIterations };
  let optimum = yield* optimise(problem, path, effort);
  for (let round = 0; round < 3; round++) {
    const changed = withLeastHamiltonian(problem, optimum);
    const other = changed && (yield* optimise(problem, changed, effort));
    if (
      other?.status !== 'converged' ||
      (optimum.status === 'converged' && other.path.cost >= optimum.path.cost)
    )
      break;
    optimum = other;
  }
  const curve = curveOf(problem, optimum.path);
  const late = problem.ending.kind === 'exit' && endOf(curve) > model.horizon.time;
  return optimum.sweep && !late ? { ...optimum, problem, curve } : undefined;
}

function* firstAttempt(quest: Quest, route: Route, count: number): Iterating<Attempt | undefined> {
  const missed = route.ending.kind === 'target' && !route.complete;
  const cost = missed ? endOf(route) * quest.plant.cost(quest.start, route.controlAt(0), 0) : route.cost;
  // On a coarse mesh a fast path may blow up.
  for (let finer = count; finer <= Math.max(count, quest.options.intervals / 2); finer *= 2) {
    const result = yield* attempt(quest, pose(quest, route, cost, finer), route);
    if (result) return result;
  }
  return undefined;
}

function* lawOf({ model, tail }: Quest, { problem, curve }: Attempt): Iterating<Law['control']> {
  return trackerOf(
    model,
    curve,
    yield* trackingGains(problem),
    curve.ending.kind === 'tail' ? tail?.control : undefined,
  );
}

function isSettled(quest: Quest, { curve, path }: Attempt): boolean {
  const end = endOf(curve);
  const left = remainderOf(quest, quest.plant.locate(curve.stateAt(end)), curve.controlAt(end), end);
  return curve.ending.kind !== 'tail' || left <= tailShare(quest) * Math.abs(path.cost) + 1e-14;
}

/** How far the path goes past a wall between its nodes, as a share of the box. */
function trespass({ model }: Quest, curve: Curve): number {
  const walls = wallsOf(model);
  let worst = 0;
  for (let k = 1; walls.length > 0 && k < 8 * (curve.times.length - 1); k++) {
    const [from, to] = [curve.times[k >> 3], curve.times[(k >> 3) + 1]];
    worst = Math.max(worst, -clearance(model, walls, curve.stateAt(from + ((k % 8) / 8) * (to - from))));
  }
  return worst;
}

/** Gives nothing if every guess blows up. `rivals` is how many of the best guesses are optimised. */
export function* search(quest: Quest, laws: Law[], rivals: number): Iterating<Found | undefined> {
  const { model, options } = quest;
  const routes: Route[] = [];
  for (const law of laws) routes.push(yield* routeOf(quest, law));
  routes.sort((a, b) => Number(b.complete) - Number(a.complete) || a.cost - b.cost || 0);
  const coarsest = Math.min(isLarge(model) ? 12 : 32, Math.ceil(options.intervals / 2));
  let best: Attempt | undefined;
  for (const [k, route] of routes.entries()) {
    if (best?.status === 'converged' && (k >= rivals || !route.complete)) break;
    if (best && rank(best) < Infinity && k > rivals) break;
    const result = yield* firstAttempt(quest, route, coarsest);
    if (result && (!best || rank(result) < rank(best))) best = result;
  }
  if (!best) return undefined;

  let [error, margin, extensions] = [model.discrete ? 0 : Infinity, 0, 0];
  for (let corrections = 0; corrections < 3;) {
    const count: number = best.problem.intervals.length;
    if (!isSettled(quest, best) && extensions++ < MOST_EXTENSIONS) {
      const patience = Math.max(quest.patience, 1.5 * endOf(best.curve));
      const route: Route = yield* routeOf({ ...quest, patience }, { control: yield* lawOf(quest, best) });
      const longer: Attempt | undefined = route.complete
        ? yield* firstAttempt(quest, route, count)
        : undefined;
      if (longer) {
        best = longer;
        continue;
      }
    }
    const over = model.discrete ? 0 : trespass(quest, best.curve);
    const fine = error <= options.tolerance * Math.abs(best.path.cost) || count >= options.intervals;
    if (fine && (over === 0 || best.status !== 'converged')) break;
    if (best.status === 'infeasible' && count > coarsest) break;
    if (fine) corrections++;
    if (over > 0) margin = fine ? margin + 2 * over + LEAST_MARGIN : (margin + over) / 3 + LEAST_MARGIN;
    const problem = pose(
      quest,
      best.curve,
      best.path.cost,
      fine ? count : Math.min(2 * count, options.intervals),
      margin,
    );
    if (best.status === 'converged') problem.penalties.inherit(best.problem.penalties);
    const finer: Attempt | undefined = yield* attempt(quest, problem, best.curve);
    if (!finer || (best.status === 'converged' && finer.status === 'infeasible')) break;
    error = Math.abs(finer.path.cost - best.path.cost) + (fine ? error : 0);
    best = finer;
  }

  const { curve, path, sweep } = best;
  const costates = sweep!.costates.map((p, k) =>
    p.slice(0, model.stateCount).map((value) => value * Math.exp(model.horizon.discount * curve.times[k])),
  );
  let status: Found['status'] = best.status;
  if (status === 'converged' && !isSettled(quest, best)) status = 'unsettled';
  else if (status === 'converged' && error > ROUGH * Math.abs(path.cost) + 1e-12) status = 'rough';
  return {
    curve,
    costateAt: interpolator(curve.times, costates),
    control: yield* lawOf(quest, best),
    cost: path.cost,
    error,
    intervals: path.inputs.length,
    status,
  };
}
