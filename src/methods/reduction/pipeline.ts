/**
 * The road that every reduction takes: find a basis and a box, solve the reduced model by an inner method, fly the
 * feedback on the full model, and if it leaves the box, fit the box to it and solve again.
 */
import type { Figure } from '../figure';
import type { Solver } from '../method';
import type { Solution } from '../solution';
import { modeFigures, singularValueFigure } from './figures';
import { reported } from '../reporting';
import { liftEstimate, liftSolution } from './lifting';
import { boxFigure, foresightFigure } from './path-figures';
import { type ReductionTask, timeSpan } from './recipe';
import { reduce, type Reduction } from './reduce';
import { flyTrial, type Trial } from './trial';

const MOST_REFITS = 2;
const MOST_TRIALS = 6;
/** A wider box has wider cells, and is given up if its feedback pays more by this share. */
const SAME_COST = 1e-3;

export type InnerSolver = (reduction: Reduction) => Solver;

interface Attempt {
  reduction: Reduction;
  inner: Solution;
  lifted: Solution;
  trials: Trial[];
}

const costOf = ({ trials }: Attempt): number => trials.reduce((total, { cost }) => total + cost, 0);

function* attempt(task: ReductionTask, reduction: Reduction, solveInner: InnerSolver): Solver<Attempt> {
  const inner = yield* reported(solveInner(reduction), (progress) => ({
    ...progress,
    estimate: progress.estimate && liftEstimate(progress.estimate, reduction),
  }));
  const lifted = liftSolution(inner, reduction);
  const trials: Trial[] = [];
  for (const start of task.starts.slice(0, task.options.box === 'pilot' ? MOST_TRIALS : 1)) {
    const flight = flyTrial(task.model, lifted, start, timeSpan(task));
    trials.push(yield* reported(flight, (progress) => ({ ...progress, iteration: inner.iterations })));
  }
  return { reduction, inner, lifted, trials };
}

function* pathFigures(task: ReductionTask, { reduction, inner, trials }: Attempt): Solver<Figure[]> {
  const { subspace, grid, model } = reduction;
  const [{ times, states }] = trials;
  if (times.length < 2) return [];
  const full = { times, states: states.map((x) => subspace.project(x)) };
  const flight = flyTrial(model, inner, full.states[0], timeSpan(task));
  const foreseen = yield* reported(flight, (progress) => ({ ...progress, iteration: inner.iterations }));
  return [boxFigure(grid.axes, full), foresightFigure(grid.axes, full, foreseen)];
}

export function* solveOnModes(
  task: ReductionTask,
  solveInner: InnerSolver,
): Solver<{ solution: Solution; reduction: Reduction }> {
  let best = yield* attempt(task, yield* reduce(task), solveInner);
  let refits = 0;
  while (task.options.box === 'pilot' && refits < MOST_REFITS) {
    const { subspace, grid, holding } = best.reduction;
    const visited = best.trials.flatMap(({ states, cost }) =>
      cost < Infinity ? states.map((x) => subspace.project(x)) : [],
    );
    if (visited.every((w) => grid.contains(w))) break;
    const next = yield* attempt(task, holding(visited), solveInner);
    if (!(costOf(next) <= costOf(best) + SAME_COST * Math.abs(costOf(best)))) break;
    best = next;
    refits++;
  }

  const { reduction, inner, lifted } = best;
  const { basis, subspace } = reduction;
  const modelName = `${subspace.dimension}-mode model`;
  const solution: Solution = {
    ...lifted,
    warnings: [
      ...inner.warnings,
      ...reduction.warnings,
      ...(inner.value
        ? [
            `V is the value of the ${modelName}${inner.resolution ? ' on its grid' : ''}, and may lie above or below the true one. Judge the feedback by the cost that it pays.`,
          ]
        : []),
    ],
    metrics: { ...inner.metrics, modes: subspace.dimension, energyLost: basis.energyLost, boxRefits: refits },
    figures: [
      singularValueFigure(basis.singularValues, subspace.dimension),
      ...modeFigures(task.model, subspace),
      ...(yield* pathFigures(task, best)),
    ],
  };
  return { solution, reduction };
}
