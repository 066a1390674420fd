/** Solves the reduced problem on its grid, in reduced coordinates. */
import { sampleControls } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { solveAccelerated } from '../../grid/accelerated-policy-iteration/solve';
import { fitGridOptions, whyNotOnGrid } from '../../grid/fit';
import { perAxis } from '../../grid/options';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { fastestRate } from '../responses';
import { marchBackward } from './march';
import { MOST_DEFAULT_LEVELS, type PodOptions } from './options';
import type { Reduction } from '../reduce';

const FEWEST_DEFAULT_LEVELS = 40;
const FEWEST_SUBSTEPS = 4;
/** A default step lets the pilot cross about this many cells where it is fastest. */
const CELLS_PER_STEP = 4;

function defaultLevels({ model, grid, pilotPaths }: Reduction): number {
  const speeds = pilotPaths.flatMap(({ times, states }) =>
    states
      .slice(1)
      .map((w, k) => Math.abs(w[0] - states[k][0]) / grid.spacing[0] / (times[k + 1] - times[k])),
  );
  const levels = (model.horizon.time * Math.max(0, ...speeds)) / CELLS_PER_STEP;
  return Math.round(clamp(levels, FEWEST_DEFAULT_LEVELS, MOST_DEFAULT_LEVELS));
}

function solveFinite(options: PodOptions, reduction: Reduction, starts: Vector[]): Solver {
  const { model, grid, controlRange, rest } = reduction;
  const { time } = model.horizon;
  const levels = options.step ? Math.max(1, Math.round(time / options.step)) : defaultLevels(reduction);
  const middle = Float64Array.from(grid.axes, ({ min, max }) => (min + max) / 2);
  const stiffness = Math.max(...[middle, ...starts].map((w) => fastestRate(model, w, rest)));
  const substeps = options.eulerStep
    ? Math.max(1, Math.round(time / levels / options.eulerStep))
    : Math.max(FEWEST_SUBSTEPS, Math.ceil((1.5 * stiffness * time) / levels));

  const counts = perAxis(options.controls, model.controlCount);
  const samples = sampleControls({ ...model.controls, axes: controlRange }, counts);
  const refines = options.minimisation === 'refined' && model.controls.set?.kind !== 'list';
  if (refines) samples.unshift(rest);
  const refinement = refines
    ? controlRange.map(({ min, max }, j) => (max - min) / (counts[j] - 1))
    : undefined;
  return marchBackward({
    model,
    grid,
    levels,
    substeps,
    samples,
    refinement,
    extrapolates: options.box === 'pilot',
  });
}

function solveInfinite(task: Task<PodOptions>, { model, grid }: Reduction, starts: Vector[]): Solver {
  const misfit = whyNotOnGrid(model);
  if (misfit) throw new SolverFailure(`The grid solver ${misfit}.`);
  const { controls, minimisation, step, tolerance, maxIterations } = task.options;
  const setting = { model, starts, duration: task.duration, seed: task.seed };
  const search = minimisation === 'samples' ? { controls, minimisation } : {};
  // The reduced box has its margin already.
  const options = fitGridOptions(setting, {
    nodes: grid.counts,
    step,
    tolerance,
    maxIterations,
    margin: 0,
    ...search,
  });
  return solveAccelerated({ ...setting, options });
}

export function solveReduced(task: Task<PodOptions>, reduction: Reduction): Solver {
  const starts = task.starts.map((start) => reduction.subspace.project(start));
  return task.model.horizon.kind === 'finite'
    ? solveFinite(task.options, reduction, starts)
    : solveInfinite(task, reduction, starts);
}
