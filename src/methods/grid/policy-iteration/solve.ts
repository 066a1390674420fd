import type { Solver, Task } from '../../method';
import { iteratePolicies } from '../iterations';
import type { GridOptions } from '../options';
import { solveOnOneGrid } from '../textbook';

export function solveByPolicyIteration(task: Task<GridOptions>): Solver {
  return solveOnOneGrid(task, (level, tracker) => iteratePolicies(level, tracker, !task.warmStart));
}
