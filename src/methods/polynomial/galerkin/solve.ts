import type { Solver, Task } from '../../method';
import { compareBaselines } from './baselines';
import { tryBoxes } from './boxes';
import { conclude } from './conclusion';
import { design, linearised } from './design';
import type { GalerkinOptions } from './method';
import { affineProblem } from './problem';

export function* solve(task: Task<GalerkinOptions>): Solver {
  const { model, starts, options } = task;
  const problem = affineProblem(model);
  const { R } = problem.rest.linear;
  const linear = linearised(problem, R)!;
  const work = { problem, options, solves: 0 };
  const boxes = yield* tryBoxes(task, work, linear.decay, (projection, stage) =>
    design(work, projection, R, { from: linear, stage }),
  );
  const solution = yield* conclude(task, work, boxes, linear);
  if (options.baselines && starts.length > 0 && boxes.chosen.converged) {
    const { figures, metrics } = yield* compareBaselines(task, work, linear, boxes.chosen.law.control);
    solution.figures.push(...figures);
    Object.assign(solution.metrics, metrics);
  }
  return solution;
}
