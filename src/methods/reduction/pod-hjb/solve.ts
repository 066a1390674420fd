/**
 * POD-HJB (Alla's thesis, chapter 4): project the model on a few POD modes, solve the reduced HJB equation on a
 * grid, and steer the full model by the feedback of its projected state.
 */
import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import type { Progress, Solver, Task } from '../../method';
import type { Estimate, Solution } from '../../solution';
import { modeFigures, singularValueFigure } from '../figures';
import { fastestRate, stepByEuler } from '../responses';
import { solveReduced } from './inner';
import type { PodOptions } from './options';
import { reduce, type Reduction } from './reduce';

/** Without `eulerStep`, the Euler cost is left out where it would take more state updates than this. */
const MOST_EULER_WORK = 1e6;
/** A state is far from the subspace if it outdoes the pilot's by this share of the box's widest side. */
const FAR = 0.25;

function lifted({ value, control, resolution }: Estimate, { subspace, grid }: Reduction): Estimate {
  const w = new Float64Array(subspace.dimension);
  return {
    value: value && ((x, t) => value(subspace.project(x, w), t)),
    control: control && ((x, t, u) => control(subspace.project(x, w), t, u)),
    resolution,
    chart: {
      axes: [...grid.axes],
      project: (x, coordinates) => void subspace.project(x, coordinates),
      lift: (coordinates, x) => void subspace.lift(coordinates, x),
    },
  };
}

function* reported<T>(solver: Solver<T>, rewrite: (progress: Progress) => Progress): Solver<T> {
  for (;;) {
    const step = solver.next();
    if (step.done) return step.value;
    yield rewrite(step.value);
  }
}

function doubtAbout({ subspace, grid, foreseenDistance }: Reduction, x: Vector): string | undefined {
  if (!grid.contains(subspace.project(x))) {
    return 'The path leaves the reduced box, where the feedback is a guess. Try a larger margin.';
  }
  const widest = Math.max(...grid.axes.map(({ min, max }) => max - min));
  if (subspace.distanceTo(x) > FAR * widest + foreseenDistance) {
    return 'The path strays far from the span of the modes, where the feedback cannot see it. Try more modes.';
  }
  return undefined;
}

/** The closed loop's cost from the first start by forward Euler and the left rectangle rule, as in the thesis. */
function* eulerCost(
  task: Task<PodOptions>,
  { control, holdTime = 0 }: Solution,
  rest: Vector,
): Solver<number> {
  const { model, starts, options } = task;
  const { kind, time, discount } = model.horizon;
  const end = kind === 'finite' ? time : task.duration;
  const stepsPerHold = Math.max(1, Math.ceil(holdTime * fastestRate(model, starts[0], rest)));
  const step = options.eulerStep ?? holdTime / stepsPerHold;
  if (!options.eulerStep && (end / step) * Math.max(model.stateCount, 200 / stepsPerHold) > MOST_EULER_WORK)
    return NaN;
  let cost = 0;
  let taken = 0;
  const visit = (x: Vector, t: number, u: Vector): void => {
    if (options.eulerStep || taken++ % stepsPerHold === 0) {
      control?.(x, t, u);
      admit(model.controls, u);
    }
    cost += step * Math.exp(-discount * t) * model.runningCost(x, u, t);
  };
  const last = yield* stepByEuler(model, starts[0], step, end, visit, 'cost by Euler steps');
  if (!last) return NaN;
  return (
    model.sign * (kind === 'finite' ? cost + Math.exp(-discount * end) * model.terminalCost(last, end) : cost)
  );
}

export function* solvePodHjb(task: Task<PodOptions>): Solver {
  const reduction = yield* reduce(task);
  const { basis, subspace } = reduction;
  const inner = yield* reported(solveReduced(task, reduction), (progress) => ({
    ...progress,
    estimate: progress.estimate && lifted(progress.estimate, reduction),
  }));
  const { converged, iterations, residual, valueError, program } = inner;
  const solution: Solution = {
    ...lifted(inner, reduction),
    converged,
    iterations,
    residual,
    holdTime: task.options.eulerStep ?? inner.holdTime,
    valueError: valueError && ((x, t) => valueError(subspace.project(x), t)),
    program: program && (async () => (await import('./export')).projectedProgram(subspace, await program())),
    doubt: (x) => doubtAbout(reduction, x),
    warnings: [
      ...inner.warnings,
      ...reduction.warnings,
      `V is the value of the ${subspace.dimension}-mode model on its grid, and may lie above or below the true one. Judge the feedback by the cost that it pays.`,
    ],
    metrics: { modes: subspace.dimension, energyLost: basis.energyLost, step: inner.metrics.step },
    figures: [
      singularValueFigure(basis.singularValues, subspace.dimension),
      ...modeFigures(task.model, subspace),
    ],
  };
  const cost = yield* reported(eulerCost(task, solution, reduction.rest), (progress) => ({
    ...progress,
    iteration: iterations,
  }));
  if (Number.isFinite(cost)) solution.metrics.eulerCost = cost;
  return solution;
}
