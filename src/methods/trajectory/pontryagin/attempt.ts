/** One run of the optimiser on one mesh. */
import { hasFreeTime } from '../ending';
import { RULES } from '../interval';
import { type Iterating, optimise, type Optimum } from '../optimise';
import type { Plant } from '../plant';
import { Transcription } from '../transcription';
import { endOf, meshFor, ruleFor, scalesOf } from './mesh';
import { withLeastHamiltonian } from './minimum-principle';
import type { PontryaginOptions } from './options';
import { curveOf, pathAlong } from './plan';
import type { Curve, Route, Trip } from './route';

export interface Quest extends Trip {
  plant: Plant;
  options: PontryaginOptions;
}

export interface Attempt extends Optimum {
  problem: Transcription;
  curve: Curve;
}

/** The first level of the barrier, for a closed loop as the guess and for the optimum of a coarser mesh. */
const BARRIER_LEVELS = { cold: 1e-2, warm: 1e-3 };
const MOST_SWAPS = 3;
const STRICTNESS = 3e3;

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
  const guarded = margin > 0 && layout.rule === RULES.explicit;
  return new Transcription(
    { layout, mesh, start, ending, scales, margin, guarded },
    curve.stateAt(endOf(curve)),
  );
}

/** Gives nothing if the guess blows up on this mesh. */
export function* attempt(
  { model, options }: Quest,
  problem: Transcription,
  guess: Curve,
  warmth: keyof typeof BARRIER_LEVELS,
): Iterating<Attempt | undefined> {
  const bounded = [...problem.lower, ...problem.upper].some(Number.isFinite);
  const interior = bounded && problem.ending.conditions.length > 0;
  const path = yield* pathAlong(problem, guess, interior ? BARRIER_LEVELS[warmth] : 0);
  if (path.cost === Infinity) return undefined;
  const effort = { tolerance: options.tolerance / 100, maxIterations: options.maxIterations };
  let optimum = yield* optimise(problem, path, effort);
  for (let swaps = 0; swaps < MOST_SWAPS && optimum.status !== 'infeasible'; swaps++) {
    const changed = withLeastHamiltonian(problem, optimum);
    const other = changed && (yield* optimise(problem, changed, effort));
    if (other?.status !== 'converged') break;
    if (
      optimum.status === 'converged' &&
      other.path.cost >= optimum.path.cost - effort.tolerance * problem.scales.cost
    )
      break;
    optimum = other;
  }
  const curve = curveOf(problem, optimum.path);
  const late = problem.ending.kind === 'exit' && endOf(curve) > model.horizon.time;
  return optimum.sweep && !late ? { ...optimum, problem, curve } : undefined;
}

export function* firstAttempt(
  quest: Quest,
  route: Curve & Pick<Route, 'cost'>,
  count: number,
): Iterating<Attempt | undefined> {
  // On a coarse mesh a fast path may blow up.
  for (let finer = count; finer <= Math.max(count, quest.options.intervals / 2); finer *= 2) {
    const problem = pose(quest, route, route.cost, finer);
    if (quest.strict) problem.penalties.stiffen(STRICTNESS);
    const result = yield* attempt(quest, problem, route, 'cold');
    if (result) return result;
  }
  return undefined;
}
