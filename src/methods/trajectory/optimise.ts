/** Damped Newton steps on a transcription, inside the rounds of its augmented Lagrangian. */
import type { Vector } from '../../model/model';
import { clamp } from '../../numerics/axis';
import { type Sweep, sweep } from './sweep';
import { joined, type Path, type Transcription } from './transcription';

export interface Optimum {
  path: Path;
  /** The last sweep; absent if none succeeded. */
  sweep?: Sweep;
  status: 'converged' | 'unfinished' | 'infeasible';
  /** The fall in cost that the last step promised, relative to the cost. */
  residual: number;
}

export interface Effort {
  tolerance: number;
  maxIterations: number;
}

/** Yields the residual of each iteration, and nothing at a mere pause. */
export type Iterating<Result> = Generator<number | undefined, Result, void>;

const LEAST_DAMPING = 1e-9;
const MOST_DAMPING = 1e9;
const STEP_LENGTHS = [1, 0.5, 0.25, 0.1, 0.03, 0.01];
const FEASIBLE = 2e-7;
/** At a kink or a bound the steps can stall. Within this factor of the tolerance that counts as the end. */
const STALLED = 10;
const LARGEST_STRETCH = 0.3;
/** A round of the Lagrangian need not be solved to the end while the multipliers are still wrong. */
const MOST_STEPS_PER_ROUND = 30;

/** The Newton step in the logarithm of a free final time, and the fall that it promises. */
function timeStep(
  { layout, scales }: Transcription,
  { costates, curvature }: Sweep,
  damping: number,
): [number, number] {
  if (!layout.freeTime) return [0, 0];
  const slope = costates[0].at(-1)!;
  const bend = Math.abs(curvature.data.at(-1)!) + damping * scales.cost;
  const step = clamp(-slope / bend, -LARGEST_STRETCH, LARGEST_STRETCH);
  return [step, -step * (slope + (bend * step) / 2)];
}

export function* optimise(
  problem: Transcription,
  guess: Path,
  { tolerance, maxIterations }: Effort,
): Iterating<Optimum> {
  const best: Optimum = { path: guess, status: 'unfinished', residual: Infinity };
  const { barrier } = problem;
  let merit = problem.merit(guess);
  let damping = LEAST_DAMPING;
  let miss = 0;
  for (let iteration = 0, inRound = 0; iteration < maxIterations && damping < MOST_DAMPING; iteration++) {
    const swept = yield* sweep(problem, best.path, damping);
    if (!swept) {
      damping = Math.max(10 * damping, 1e-2);
      yield;
      continue;
    }
    best.sweep = swept;
    const [stretch, fall] = timeStep(problem, swept, damping);
    const promise = swept.promise + fall;
    const size = Math.max(Math.abs(best.path.cost), 1e-2 * problem.scales.cost);
    best.residual = (promise * Math.max(1, damping)) / size;
    let settled = best.residual <= tolerance;
    const from = best.path.states[0];
    const first = (length: number): Vector => from.with(-1, from.at(-1)! + length * stretch);
    let taken = 0;
    for (const length of settled ? [1] : STEP_LENGTHS) {
      const trial = problem.follow(first(length), best.path, swept.corrections, length);
      const lowered = problem.merit(trial);
      if (!(merit - lowered >= 0.01 * length * promise)) continue;
      barrier?.step(best.path.inputs, trial.inputs, length);
      [best.path, merit, taken] = [trial, lowered, length];
      break;
    }
    yield best.residual;
    settled ||= taken < 0.1 && best.residual <= STALLED * tolerance;
    if (taken >= 0.5) damping = Math.max(LEAST_DAMPING, damping / (taken === 1 ? 10 : 2));
    else if (!settled && taken < 0.25) damping = Math.max(damping * (taken ? 4 : 30), 1e-5);

    const level = barrier && barrier.level > tolerance ? barrier.level : 0;
    const enough = Math.max(1e-3 * miss, 0.1 * level);
    if (!settled && best.residual > enough && ++inRound < MOST_STEPS_PER_ROUND) continue;
    const points = best.path.states.map((z, k) => joined(z, best.path.inputs[k]));
    miss = problem.penalties.update(points, inRound < MOST_STEPS_PER_ROUND);
    inRound = 0;
    if (settled && !level && miss <= FEASIBLE) return { ...best, status: 'converged' };
    barrier?.relax(tolerance);
    if (problem.penalties.exhausted) break;
    merit = problem.merit(best.path);
  }
  return { ...best, status: miss > 1e-4 ? 'infeasible' : 'unfinished' };
}
