/** Kunisch and Xie's feedback design: the reduction pipeline with local Lax-Friedrichs as its inner method. */
import { restControl } from '../../../model/controls';
import { fitLaxFriedrichs } from '../../grid/lax-friedrichs/fit';
import type { LaxFriedrichsOptions } from '../../grid/lax-friedrichs/options';
import { solveLaxFriedrichs } from '../../grid/lax-friedrichs/solve';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { reported } from '../../reporting';
import { type InnerSolver, solveOnModes } from '../pipeline';
import type { Recipe } from '../recipe';
import { noiseExperiments } from './noise';
import { type PodLaxFriedrichsOptions, SLICES } from './options';

/** Quadratic ghosts suit the nearly quadratic V of most reduced models, and can be unstable on the others. */
function* solveSafely(task: Task<LaxFriedrichsOptions>): Solver {
  if (task.options.ghosts !== 'quadratic') return yield* solveLaxFriedrichs(task);
  try {
    const solution = yield* solveLaxFriedrichs(task);
    if (solution.converged) return solution;
  } catch (error) {
    if (!(error instanceof SolverFailure)) throw error;
  }
  const solution = yield* solveLaxFriedrichs({ ...task, options: { ...task.options, ghosts: 'linear' } });
  solution.warnings.push('Quadratic ghosts broke down, so the solve was repeated with linear ones.');
  return solution;
}

export function* solvePodLaxFriedrichs(task: Task<PodLaxFriedrichsOptions>): Solver {
  const { modes, nodes, snapshots, box, margin, differences, step, ghosts, readout } = task.options;
  const recipe: Recipe = {
    basis: 'pod',
    modes,
    nodes,
    snapshots,
    margin,
    box: box === 'free' ? 'constant' : 'pilot',
    constantControls: [...restControl(task.model.controls)],
  };
  const solveInner: InnerSolver = ({ model, subspace, grid }) => {
    const starts = task.starts.map((start) => subspace.project(start));
    const setting = { model, starts, duration: task.duration, seed: task.seed };
    // The reduced box has its margin already.
    const scheme = { differences, step, ghosts, readout, nodes: grid.counts, slices: SLICES, margin: 0 };
    return solveSafely({ ...setting, options: fitLaxFriedrichs(setting, scheme) });
  };
  const { solution } = yield* solveOnModes({ ...task, options: recipe }, solveInner);
  const noise = yield* reported(noiseExperiments(task, solution), (progress) => ({
    ...progress,
    iteration: solution.iterations,
  }));
  return {
    ...solution,
    metrics: { ...solution.metrics, ...noise.metrics },
    warnings: [...solution.warnings, ...noise.warnings],
    figures: [...noise.figures, ...(solution.figures ?? [])],
  };
}
