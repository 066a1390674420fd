import { brief } from '../../../model/describe';
import { maxNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { tryBoxes } from '../galerkin/boxes';
import { conclude } from '../galerkin/conclusion';
import { linearised } from '../galerkin/design';
import { type AffineProblem, affineProblem } from '../galerkin/problem';
import { duel } from './duel';
import { designAt, FAR, gammaOf, linearThreshold } from './gamma';
import type { IsaacsOptions } from './method';
import { searchGamma } from './search';

function whyNoValue(problem: AffineProblem, threshold: number): string {
  return Number.isFinite(threshold)
    ? `The game has no value: γ = ${brief(gammaOf(problem), 4)} is below ${brief(threshold, 4)}, the least that any feedback attains on the linearisation. Raise the price of the disturbance.`
    : 'The linearised game has no value at any γ. Check that the control can move every unstable state, that the cost sees every state, and that every disturbance has a price.';
}

export function* solve(task: Task<IsaacsOptions>): Solver {
  const { model, starts, options } = task;
  const problem = affineProblem(model);
  const gamma = gammaOf(problem);
  if (!(gamma > 0)) {
    const [{ name }] = model.disturbances!.axes;
    throw new SolverFailure(
      `The disturbance needs a price: ${model.sign > 0 ? 'subtract' : 'add'} a term such as 4*${name}^2 in the running cost, or use a grid method.`,
    );
  }
  const threshold = linearThreshold(problem);
  const linear = linearised(problem, problem.rest.linear.R);
  if (!linear) throw new SolverFailure(whyNoValue(problem, threshold));

  const work = { problem, options, solves: 0 };
  const boxes = yield* tryBoxes(task, work, linear.decay, (projection, stage) =>
    designAt(work, projection, gamma, stage),
  );
  const { chosen } = boxes;
  const solution = yield* conclude(task, work, boxes, linear);
  const { metrics, figures, warnings } = solution;
  if (!chosen.fault && model.disturbances!.axes.some(({ min, max }) => min > -Infinity || max < Infinity))
    warnings.push(
      'V ignores the bounds on the disturbance. The closed loop obeys them, and may pay less than V.',
    );

  // Another γ would move the rest point, about which everything here is written.
  if (maxNorm(problem.rest.control.subarray(model.controlCount)) > 1e-9) {
    if (options.search || options.duel !== 'none')
      warnings.push(
        'The worst disturbance still pushes at rest, so there is no search for γ* and no comparison with the plain feedback.',
      );
    return solution;
  }
  Object.assign(metrics, { gamma, linearGamma: threshold });
  if (options.duel !== 'none' && starts.length > 0 && chosen.converged) {
    const plain = yield* designAt(work, chosen, FAR * gamma, 'without the disturbance');
    const outcome = plain.converged ? yield* duel(task, work, chosen.law, plain.law) : undefined;
    if (!outcome)
      warnings.push(
        'Without the disturbance the iteration does not converge on this box, so there is no plain feedback to compare with.',
      );
    Object.assign(metrics, outcome?.metrics);
    figures.splice(1, 0, ...(outcome?.figures ?? []));
  }
  if (options.search) {
    const search = yield* searchGamma(task, work, chosen, threshold);
    figures.splice(1, 0, ...search.figures);
    if (search.least === undefined)
      warnings.push('The search found no γ that passes, up to four times this one.');
    else metrics.leastGamma = search.least;
    if (chosen.fault && search.least)
      warnings.push(`The least γ that passes on this box is ${brief(search.least, 4)}.`);
  }
  return { ...solution, iterations: work.solves };
}
