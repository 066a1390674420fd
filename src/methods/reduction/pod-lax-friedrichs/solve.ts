/** Kunisch and Xie's feedback design: the reduction pipeline with local Lax-Friedrichs as its inner method. */
import { restControl } from '../../../model/controls';
import { fitLaxFriedrichs } from '../../grid/lax-friedrichs/fit';
import { solveLaxFriedrichs } from '../../grid/lax-friedrichs/solve';
import type { Solver, Task } from '../../method';
import { reported } from '../lifting';
import { type InnerSolver, solveOnModes } from '../pipeline';
import type { Recipe } from '../recipe';
import { noiseExperiments } from './noise';
import { type PodLaxFriedrichsOptions, SLICES } from './options';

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
    return solveLaxFriedrichs({ ...setting, options: fitLaxFriedrichs(setting, scheme) });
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
