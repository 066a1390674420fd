/**
 * The fast way to the scheme's fixed point: policy iteration from coarse grids to fine ones, with
 * Gauss-Seidel sweeps in alternating directions and each node's own weight solved out.
 */
import type { Vector } from '../../model/model';
import { maxNorm } from '../../numerics/dense';
import type { Solver } from '../method';
import { estimateOf } from './estimate';
import {
  finishIteration,
  interpolated,
  type Level,
  levelOf,
  runawayGame,
  startingLevel,
  WarmStart,
} from './level';
import { Policy } from './policy';
import { scalesOf } from './scales';
import type { Scheme } from './scheme';
import { distance, evaluationSweep, improvementSweep, responseSweep } from './sweeps';
import type { Tracker } from './tracker';

/** A grid with fewer nodes on its longest axis is not coarsened again. */
const COARSEST = 16;
const MAX_CYCLES = 200;
const MAX_REPLIES = 8;
const MAX_RETREATS = 8;
/** The share of its largest value by which one iteration may change the V of a game. */
const TRUST = 0.3;
const WARM_UP = { rounds: 60, share: 0.05 };
/** By dimension. A long step favours the opponent, who may then win a game that he loses on the finer grids. */
const COARSEST_GAME = [100, 32, 16, 16];
/** A policy that is about to change is evaluated only to this share of what it changed. */
const FORCING = 0.03;

/** Returns the estimated distance that remains to the policy's value. */
export function* evaluatePolicy(
  policy: Policy,
  level: Level,
  tracker: Tracker,
  tolerance: number,
  forcing: number,
): Solver<number> {
  const { values, scheme } = level;
  const turns = 2 ** scheme.grid.dimension;
  let [total, last, remaining] = [0, Infinity, Infinity];
  for (let cycle = 0; cycle < MAX_CYCLES; cycle++) {
    let change = 0;
    for (let turn = 0; turn < turns; turn++)
      change += yield* evaluationSweep(policy, tracker, values, values, turn);
    total += change;
    const rate = cycle === 0 ? 0.99 : Math.min(change / last, 0.999);
    remaining = (change * rate) / (1 - rate);
    if (remaining <= Math.max(0.3 * tolerance, forcing * total) || change < 1e-3 * tolerance)
      return Math.min(remaining, total);
    last = change;
  }
  return remaining;
}

/**
 * In a game a policy's value is that against the opponent's best reply, which takes a policy iteration of his own
 * (Hoffman and Karp, 1966). To improve both players at once can go round in circles. A step from `start` that
 * changes V wildly is taken back, and replaced by cautious ones.
 */
export function* answerPolicy(
  policy: Policy,
  level: Level,
  start: Vector,
  tracker: Tracker,
  tolerance: number,
  evaluate: () => Solver<unknown>,
): Solver<void> {
  const { scheme, values } = level;
  if (!scheme.model.disturbances) return;
  const { discount } = scheme.model.horizon;
  const lasting = discount > 0 ? scalesOf(scheme.model).typicalCost / discount : 0;
  const trusted = scheme.encoding.kruzhkovScale
    ? Infinity
    : Math.max(TRUST * maxNorm(start), lasting, tolerance);
  const isWild = (): boolean => distance(scheme, start, values) > trusted;
  for (let round = 0, change = Infinity; round < MAX_REPLIES && change >= tolerance && !isWild(); round++) {
    const before = values.slice();
    yield* responseSweep(policy, tracker, values);
    yield* evaluate();
    change = distance(scheme, before, values);
  }
  if (!isWild()) return;
  level.retreats = (level.retreats ?? 0) + 1;
  if (level.retreats > MAX_RETREATS) throw runawayGame();
  values.set(start);
  yield* warmUp(level, tracker);
}

/**
 * A poor first policy can lose a game without limit, and policy iteration never recovers from that. So a game starts
 * with policies that are evaluated only briefly, which is like lengthening the horizon from 0.
 */
export function* warmUp({ scheme, values }: Level, tracker: Tracker): Solver<void> {
  if (!scheme.model.disturbances || scheme.encoding.kruzhkovScale) return;
  const policy = new Policy(scheme, false);
  const sweeps = Math.max(...scheme.nodes) / 8;
  const next = values.slice();
  for (let round = 0, largest = 0; round < WARM_UP.rounds; round++) {
    const before = values.slice();
    yield* improvementSweep(policy, tracker, values);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      yield* evaluationSweep(policy, tracker, values, next);
      values.set(next);
    }
    const change = distance(scheme, before, values);
    largest = Math.max(largest, change);
    if (change <= WARM_UP.share * largest) return;
  }
}

function* relaxLevel(level: Level, tracker: Tracker, tolerance: number): Solver<void> {
  const { scheme, values } = level;
  const policy = new Policy(scheme, true);
  const before = values.slice();
  while (!level.converged && level.iterations < scheme.options.maxIterations) {
    before.set(values);
    yield* improvementSweep(policy, tracker, values, level.iterations);
    const evaluate = (): Solver<number> => evaluatePolicy(policy, level, tracker, tolerance, FORCING);
    const remaining = yield* evaluate();
    yield* answerPolicy(policy, level, before, tracker, tolerance, evaluate);
    const change = distance(scheme, before, values);
    finishIteration(level, change, change < tolerance && remaining < tolerance);
    yield tracker.converging(change, tolerance);
  }
}

/** The coarse solution, plus the detail that this grid added to its coarser one in the last solve. */
function refinedStart(scheme: Scheme, coarse: Level, warmStart: unknown): Level {
  const lastFine = WarmStart.valuesFor(warmStart, scheme);
  const lastCoarse = WarmStart.valuesFor(warmStart, coarse.scheme);
  if (!lastFine || !lastCoarse || scheme.encoding.ceiling < Infinity) {
    return levelOf(scheme, interpolated(scheme, coarse));
  }
  const shift = coarse.values.map((value, node) => value - lastCoarse[node]);
  return levelOf(
    scheme,
    scheme.fill((x, node) => lastFine[node] + coarse.scheme.grid.interpolate(shift, x)),
  );
}

export interface Ladder {
  /** The levels' own tolerance; the coarse ones get a looser one. */
  tolerance: number;
  warmStart?: unknown;
}

/** Solves on `finest` and its coarser grids, and returns the levels, finest first. */
export function* solveLadder(finest: Scheme, tracker: Tracker, ladder: Ladder): Solver<Level[]> {
  const schemes = [finest];
  const coarsest = finest.model.disturbances ? COARSEST_GAME[finest.grid.dimension - 1] : COARSEST;
  do schemes.unshift(schemes[0].coarser());
  while (Math.max(...schemes[0].nodes) >= coarsest);

  const levels: Level[] = [];
  for (const scheme of schemes) {
    const level = levels[0]
      ? refinedStart(scheme, levels[0], ladder.warmStart)
      : startingLevel(scheme, ladder.warmStart);
    yield tracker.begin(scheme.label, scheme.grid.size / finest.grid.size, estimateOf(level));
    if (levels.length === 0) yield* warmUp(level, tracker);
    yield* relaxLevel(level, tracker, scheme === finest ? ladder.tolerance : 10 * ladder.tolerance);
    levels.unshift(level);
  }
  return levels;
}
