import type { Solver, Task } from '../../method';
import { concludeStationary } from '../conclusion';
import { estimateOf } from '../estimate';
import { iteratePolicies, iterateValues } from '../iterations';
import { interpolated, levelOf } from '../level';
import { solveByMarching } from '../marching';
import { solveLadder } from '../multilevel';
import type { GridOptions } from '../options';
import { Scheme } from '../scheme';
import { solveForErrorEstimate } from '../textbook';
import { Tracker } from '../tracker';

/** Algorithm 4 of Alla, Falcone and Kalise (2015), with the Δt that its foot omits. */
function* solveAsInPaper(task: Task<GridOptions>, scheme: Scheme, tracker: Tracker): Solver {
  const coarser = scheme.coarser();
  const coarse = levelOf(coarser, coarser.coldStart());
  yield tracker.begin(`value iteration, ${coarser.label}`, 0.4, estimateOf(coarse));
  const tolerance = (task.options.coarseTolerance ?? 1) * Math.min(...coarser.grid.spacing) ** 2;
  yield* iterateValues(coarse, tracker, tolerance);

  const fine = levelOf(scheme, interpolated(scheme, coarse));
  yield tracker.begin(`policy iteration, ${scheme.label}`, 0.97, estimateOf(fine));
  yield* iteratePolicies(fine, tracker, false);
  // The coarse phase stops too early to estimate the error from.
  const converged = yield* solveForErrorEstimate(task, fine, tracker);
  return yield* concludeStationary(task, tracker, [fine, ...converged], [fine, coarse]);
}

export function* solveAccelerated(task: Task<GridOptions>): Solver {
  const { model, options, warmStart } = task;
  if (model.horizon.kind === 'finite') return yield* solveByMarching(task);
  const scheme = new Scheme(model, options);
  const tracker = new Tracker();
  if (options.paperMode) return yield* solveAsInPaper(task, scheme, tracker);
  const levels = yield* solveLadder(scheme, tracker, { tolerance: options.tolerance, warmStart });
  return yield* concludeStationary(task, tracker, levels, levels);
}
