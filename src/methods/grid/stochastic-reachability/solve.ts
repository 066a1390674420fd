import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Solver, Task } from '../../method';
import { type Estimate, SolverFailure } from '../../solution';
import { perAxis } from '../options';
import { Tracker } from '../tracker';
import { Chances } from './chances';
import { figuresOf } from './figures';
import { rateOf, runTrials, type Trials } from './monte-carlo';
import type { ReachOptions } from './options';

/** A chance this far outside the Monte Carlo interval, or this share of paths off the grid, deserves a warning. */
const DOUBTFUL = 0.04;

/** The model minimises, so its value is minus the chance. */
const estimateOf = (chances: Chances): Estimate => ({
  resolution: perAxis(chances.options.nodes, chances.grid.dimension),
  value: (x, t) => -chances.at(x, t),
  control: (x, t, u) => u.set(chances.controlAt(x, t)),
});

function warningsOf(chances: Chances, start: Vector, trials: Trials, index: number): string[] {
  const chance = chances.at(start, 0);
  const { rate, low, high } = rateOf(trials);
  const { paths, ramp } = chances.options;
  const warnings: string[] = [];
  // A ramp is meant to understate.
  if (chance > high + DOUBTFUL || (ramp === 0 && chance < low - DOUBTFUL)) {
    warnings.push(
      `From start ${index + 1} the grid gives a chance of ${brief(chance)}, but ${brief(rate)} of the random paths ` +
        'succeed. Try more nodes.',
    );
  }
  if (trials.strayed > DOUBTFUL * paths) {
    warnings.push(
      `From start ${index + 1}, ${trials.strayed} of ${paths} random paths leave the box, where the chance is only ` +
        'a guess. Widen the box.',
    );
  }
  return warnings;
}

export function* solveReachability({ model, options, starts, seed }: Task<ReachOptions>): Solver {
  const tracker = new Tracker();
  const nodes = perAxis(options.nodes, model.stateCount);
  const coarse = new Chances(model, {
    ...options,
    nodes: nodes.map((count) => Math.max(3, Math.ceil(count / 2))),
    steps: Math.ceil(options.steps / 2),
  });
  tracker.begin('estimating the error', 0.9 * 0.5 ** (model.stateCount + 1));
  yield* coarse.march(tracker);
  const fine = new Chances(model, options);
  tracker.begin(`${nodes.join(' × ')} nodes`, 0.9, estimateOf(fine));
  yield* fine.march(tracker);
  if (!fine.seesTarget) {
    throw new SolverFailure(
      'The grid holds no safe point of the target. Move it into the box, widen it, or use more nodes.',
    );
  }

  yield tracker.begin('flying random paths', 1, estimateOf(fine));
  const trials: Trials[] = [];
  for (const start of starts) trials.push(yield* runTrials(fine, start, seed, tracker));
  const first = trials[0] && rateOf(trials[0]);
  return {
    ...estimateOf(fine),
    converged: true,
    iterations: options.steps,
    holdTime: fine.h,
    valueError: (x, t) => Math.abs(fine.at(x, t) - coarse.at(x, t)),
    warnings: starts.flatMap((start, k) => warningsOf(fine, start, trials[k], k)),
    metrics: {
      step: fine.h,
      ...(first && { successRate: first.rate, successHalfWidth: (first.high - first.low) / 2 }),
    },
    figures: figuresOf(fine, starts, trials),
  };
}
