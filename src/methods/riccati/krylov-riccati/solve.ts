import { brief } from '../../../model/describe';
import { frobeniusNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { hankelFigure } from '../../reduction/balanced-truncation/figures';
import { SolverFailure } from '../../solution';
import { asStage } from '../low-rank/gramians';
import { closeLoop, describeRegulator } from '../low-rank/regulator';
import { MOST_OUTPUTS } from '../low-rank/structure';
import { sparseProblem } from '../low-rank/system';
import { reduceEquation, type Reduction } from './bases';
import { compareBases } from './comparison';
import { outputFigure, shiftFigure } from './figures';
import type { KrylovOptions } from './method';

const WHEN_EXHAUSTED: Record<KrylovOptions['basis'], string> = {
  gark: 'The Krylov space stopped growing. Try a larger tolerance.',
  pgark: 'One of the two Krylov spaces stopped growing. Choose the basis "gark".',
  balanced: 'The Gramians give no more vectors. Lower the Gramian tolerance, or choose the basis "gark".',
  pod: 'The snapshots give no more vectors. Change the snapshot time, or choose the basis "gark".',
};

function advice({ ending }: Reduction, { basis, maxDimension }: KrylovOptions): string {
  if (ending === 'breakdown') {
    return 'PGARK broke down: its two new directions are orthogonal, as when the control acts only where the cost does not look. Choose the basis "gark".';
  }
  return ending === 'dimension'
    ? `The basis reached its limit of ${maxDimension} vectors. Allow more.`
    : WHEN_EXHAUSTED[basis];
}

export function* solve(task: Task<KrylovOptions>): Solver {
  const { model, options } = task;
  const problem = sparseProblem(model, MOST_OUTPUTS);
  const reduction = yield* reduceEquation(problem.system, options);
  const { best, ending, iterations, shifts, hankelValues, projection } = reduction;
  if (!best) {
    throw new SolverFailure(
      projection.W.length === 0
        ? advice(reduction, options)
        : 'No reduced Riccati equation had a stabilising solution. Usually the control cannot move a mode that grows: let a control act on it, or add a discount.',
    );
  }
  const regulator = yield* asStage('Closed-loop poles', closeLoop(model, problem, best), iterations);
  const solution = describeRegulator(task, problem, regulator);
  const comparison = options.compare
    ? yield* asStage('Comparing the bases', compareBases(problem.system, options, reduction), iterations)
    : undefined;

  const warnings: string[] = [];
  if (ending !== 'converged') {
    warnings.push(
      `The residual stays at ${brief(best.residual)}, so V and the gain are inexact. ${advice(reduction, options)}`,
    );
  } else if (best.residual >= options.tolerance) {
    warnings.push(`Rounding keeps the residual at ${brief(best.residual)}, above the tolerance.`);
  }
  if (regulator.lastingMode) {
    warnings.push(
      `This is not the stabilising solution: ${regulator.lastingMode} does not decay. Add an output that sees that mode, and a control that moves it.`,
    );
  }
  return {
    ...solution,
    converged: ending === 'converged' && !regulator.lastingMode,
    iterations,
    residual: best.residual,
    warnings: [...warnings, ...solution.warnings, ...(comparison?.warnings ?? [])],
    metrics: {
      dimension: best.basis.length,
      riccatiResidual: best.residual,
      gainNorm: frobeniusNorm(regulator.gain),
      ...reduction.metrics,
      ...comparison?.metrics,
      ...solution.metrics,
    },
    figures: [
      ...(comparison?.figures ?? []),
      ...(ending === 'converged' ? outputFigure(task, problem, best, projection.V, regulator.gain) : []),
      ...(shifts?.length ? [shiftFigure(shifts, best)] : []),
      ...(hankelValues ? [hankelFigure(hankelValues, best.basis.length)] : []),
      ...solution.figures,
    ],
  };
}
