import { LIMITS } from '../../../scenario/limits';
import { misfit } from '../../fit';
import type { Method, Solve, Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { type InnerSolver, solveOnModes } from '../pipeline';
import type { Recipe } from '../recipe';
import type { Pairing } from './pairing';

/** By the number of modes: the nodes on which formulas that are no polynomials are tabulated. */
const TABLE_NODES = [401, 101, 31, 15];

export function* solvePaired(
  task: Task<object>,
  pairing: Pairing,
  method: Method,
  solve: Solve<object>,
): Solver {
  const { nodes } = task.options as { nodes?: number | number[] };
  const hasGrid = method.family === 'Grid' && nodes !== undefined;
  const recipe: Recipe = {
    ...pairing,
    nodes: hasGrid ? nodes : (TABLE_NODES[pairing.modes - 1] ?? 3),
    offGrid: method.family === 'Trajectory',
    snapshots: 'pilot',
    box: 'pilot',
  };
  const solveInner: InnerSolver = function* ({ model, subspace, grid }) {
    const reason = misfit(method, model);
    if (reason) throw new SolverFailure(`On the reduced model, ${method.title} ${reason}.`);
    const starts = task.starts.map((start) => subspace.project(start));
    const setting = { model, starts, duration: task.duration, seed: task.seed };
    // The snapshots may have fewer modes than were asked for, and the box has its margin already.
    const onGrid = {
      nodes: grid.counts,
      ...(method.options.safeParse({ margin: 0 }).success && { margin: 0 }),
    };
    const given = hasGrid ? { ...onGrid, ...task.options, nodes: grid.counts } : task.options;
    const options = method.fitOptions(setting, given);
    if (method.memory(setting, options).bytes > LIMITS.memoryBytes) {
      throw new SolverFailure(`${method.title} would need too much memory on these modes. Try fewer.`);
    }
    return yield* solve({ ...setting, options });
  };
  return (yield* solveOnModes({ ...task, options: recipe }, solveInner)).solution;
}
