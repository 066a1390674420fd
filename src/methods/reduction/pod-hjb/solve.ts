/**
 * POD-HJB (Alla's thesis, chapter 4): project the model on a few POD modes, solve the reduced HJB equation on a
 * grid, and steer the full model by the feedback of its projected state.
 */
import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { reported } from '../../reporting';
import { solveOnModes } from '../pipeline';
import { fastestRate, stepByEuler } from '../responses';
import { solveReduced } from './inner';
import type { PodOptions } from './options';

/** Without `eulerStep`, the Euler cost is left out where it would take more state updates than this. */
const MOST_EULER_WORK = 1e6;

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
  const { solution, reduction } = yield* solveOnModes(task, (reduced) => solveReduced(task, reduced));
  const { modes, energyLost, step, boxRefits } = solution.metrics;
  solution.metrics = { modes, energyLost, step, boxRefits };
  solution.holdTime = task.options.eulerStep ?? solution.holdTime;
  const cost = yield* reported(eulerCost(task, solution, reduction.rest), (progress) => ({
    ...progress,
    iteration: solution.iterations,
  }));
  if (Number.isFinite(cost)) solution.metrics.eulerCost = cost;
  return solution;
}
