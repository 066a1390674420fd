import type { Solver, Task } from '../method';
import { concludeStationary } from './conclusion';
import { estimateOf } from './estimate';
import { fitGridOptions } from './fit';
import { type Level, startingLevel } from './level';
import { solveByMarching } from './marching';
import { solveLadder } from './multilevel';
import type { GridOptions } from './options';
import { Scheme } from './scheme';
import { Tracker } from './tracker';

/** Solves on the grid with twice the spacing, out of sight and uncounted, for the error estimate. */
export function* solveForErrorEstimate(
  task: Task<GridOptions>,
  fine: Level,
  tracker: Tracker,
): Solver<Level[]> {
  if (!fine.converged) return [];
  yield tracker.begin('estimating the error', 1);
  const { tolerance, maxIterations } = fitGridOptions(task, { nodes: task.options.nodes });
  const scheme = new Scheme(task.model, { ...task.options, maxIterations }, fine.scheme);
  const ladder = solveLadder(scheme, new Tracker(), { tolerance });
  for (let next = ladder.next(); ; next = ladder.next()) {
    if (next.done) return next.value;
    yield tracker.progress;
  }
}

/** Runs one loop on one grid. */
export function* solveOnOneGrid(
  task: Task<GridOptions>,
  iterate: (level: Level, tracker: Tracker) => Solver<void>,
): Solver {
  if (task.model.horizon.kind === 'finite') return yield* solveByMarching(task);
  const tracker = new Tracker();
  const level = startingLevel(new Scheme(task.model, task.options), task.warmStart);
  yield tracker.begin(level.scheme.label, 0.97, estimateOf(level));
  yield* iterate(level, tracker);
  const coarser = yield* solveForErrorEstimate(task, level, tracker);
  return yield* concludeStationary(task, tracker, [level, ...coarser], [level]);
}
