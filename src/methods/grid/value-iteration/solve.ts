import type { Solver, Task } from '../../method';
import { iterateValues } from '../iterations';
import type { GridOptions } from '../options';
import { solveOnOneGrid } from '../textbook';

export function solveByValueIteration(task: Task<GridOptions>): Solver {
  return solveOnOneGrid(task, (level, tracker) => iterateValues(level, tracker, task.options.tolerance));
}
