/** The steps of the method: the coarse solve, the cut, and sweeps to a fixed point. */
import type { Model, Vector } from '../../../model/model';
import type { Colleague } from '../../colleague';
import type { Progress, Solver } from '../../method';
import { SolverFailure } from '../../solution';
import type { PatchyOptions } from './method';
import { byValue, innerNodes, patches, quadrants } from './patches';
import { LocalScheme } from './scheme';
import { shareOut } from './shares';
import { Team, teamDrifts, type Teamwork } from './team';

export const LARGE = 1e6;
const COARSE = { sweeps: 400, tolerance: 1e-4 };
/** The picture of the other threads' parts is renewed after so many sweeps. */
const SWEEPS_PER_PICTURE = 8;

type Limits = Pick<PatchyOptions, 'tolerance' | 'maxIterations'>;
export type Guess = (x: Vector) => number;

export interface Relaxed {
  sweeps: number;
  change: number;
  converged: boolean;
  settledAt: Int32Array;
}

function* reporting<Result>(work: Teamwork<Result>, progress: Progress): Solver<Result> {
  let step = work.next();
  for (; !step.done; step = work.next()) yield { ...progress, waiting: step.value };
  return step.value;
}

export function* relax(
  team: Team,
  limits: Limits,
  report: (sweeps: number, change?: number) => Progress,
): Solver<Relaxed> {
  for (let sweeps = 1; ; sweeps++) {
    const change = yield* reporting(team.sweep(), report(sweeps - 1));
    if (Number.isNaN(change))
      throw new SolverFailure('V is not finite. Check the running cost and the exit cost.');
    const converged = change < limits.tolerance;
    const isLast = converged || sweeps >= limits.maxIterations;
    const isShown = isLast || sweeps % SWEEPS_PER_PICTURE === 1;
    const settledAt = isShown && (yield* reporting(team.collect(), report(sweeps - 1)));
    yield report(sweeps, change);
    if (isLast && settledAt) return { sweeps, change, converged, settledAt };
  }
}

/** The exit cost on the edge, and the guess inside. */
export function startFrom({ grid, model: { boundary } }: LocalScheme, guess: Guess): Vector {
  return grid.tabulate((x, node) => {
    if (boundary.kind !== 'value' || !grid.isOnEdge(node)) return guess(x);
    const cost = boundary.cost(x, 0);
    if (Number.isFinite(cost)) return cost;
    throw new SolverFailure('V is not finite on the edge of the box. Check the exit cost.');
  });
}

/** An auxiliary solve on one thread, whose sweeps alternate in direction. */
export function* solveAside(
  scheme: LocalScheme,
  guess: Guess,
  limits: Limits,
  progress: Progress,
): Solver<{ value: Guess; converged: boolean }> {
  const values = startFrom(scheme, guess);
  const forward = innerNodes(scheme.grid);
  const shares = shareOut(scheme.grid, [forward, forward.toReversed()], 1);
  const { converged } = yield* relax(
    new Team(scheme, values, shares, limits.tolerance),
    limits,
    () => progress,
  );
  return {
    value: (x) => scheme.grid.interpolate(values, x),
    converged: converged && !values.includes(LARGE),
  };
}

export function* coarseGuess(
  model: Model,
  options: PatchyOptions,
  progress: Progress,
  warnings: string[],
): Solver<Guess> {
  const limits = { tolerance: Math.max(options.tolerance, COARSE.tolerance), maxIterations: COARSE.sweeps };
  const solveCoarse = (calm: boolean, start: number): ReturnType<typeof solveAside> => {
    const scheme = new LocalScheme(model, {
      ...options,
      nodes: options.coarseNodes,
      scheme: 'modified',
      calm,
    });
    return solveAside(scheme, () => start, limits, progress);
  };
  const calm = yield* solveCoarse(true, LARGE);
  if (calm.converged || !model.noise) return calm.value;
  warnings.push(
    'Without noise some paths never leave the box, so the coarse solve keeps the noise. Patches gain little here.',
  );
  return (yield* solveCoarse(false, 0)).value;
}

/** The parts, and for patches all inner nodes by increasing guess. */
export function* cut(
  { decomposition, threshold }: Pick<PatchyOptions, 'decomposition' | 'threshold'>,
  scheme: LocalScheme,
  guess: Vector,
  progress: Progress,
  colleagues: Colleague[] = [],
): Solver<{ parts: Int32Array[]; sorted?: Int32Array }> {
  const nodes = innerNodes(scheme.grid);
  if (decomposition === 'none') return { parts: [nodes] };
  if (decomposition === 'quadrants') return { parts: quadrants(scheme.grid, nodes) };
  yield progress;
  const sorted = byValue(nodes, guess);
  if (decomposition === 'sorted') return { parts: [sorted] };
  const offsets = yield* reporting(teamDrifts(scheme, guess, sorted, colleagues), progress);
  return { parts: yield* reporting(patches(scheme.grid, sorted, offsets, threshold), progress), sorted };
}
