/** The infinite-horizon regulator of a large sparse problem, by Galerkin projection on a rational Krylov space. */
import type { Setting, Solver } from '../../method';
import { asStage } from '../low-rank/gramians';
import { AdaptiveShifts, galerkinGrowth } from '../low-rank/rational-krylov';
import { closeLoop, describeRegulator } from '../low-rank/regulator';
import { search } from '../low-rank/search';
import { DEFAULT_DIMENSION, MOST_OUTPUTS } from '../low-rank/structure';
import { sparseProblem } from '../low-rank/system';
import type { LqrSolution } from './solve';

const TOLERANCE = 1e-10;

/** The stabilising solution, or why this path did not find it. */
export function* solveLowRank(setting: Setting): Solver<LqrSolution | string> {
  const problem = sparseProblem(setting.model, MOST_OUTPUTS);
  const { system } = problem;
  const growth = galerkinGrowth(system, new AdaptiveShifts(system.A));
  const { best, ending, iterations } = yield* search(system, growth, {
    tolerance: TOLERANCE,
    maxDimension: DEFAULT_DIMENSION,
  });
  if (!best || ending !== 'converged') {
    return (
      'No solution of low rank was found. Either the control cannot reach a mode that grows, or the system is ' +
      'too weakly damped. Try more controls, a discount or fewer states.'
    );
  }
  const regulator = yield* asStage('Closed-loop poles', closeLoop(setting.model, problem, best), iterations);
  if (regulator.lastingMode) {
    return (
      `The solution of low rank does not stabilise: ${regulator.lastingMode} does not decay, and the cost does ` +
      'not see it. Add an output that sees that mode, and a control that moves it.'
    );
  }
  const solution = describeRegulator(setting, problem, regulator);
  const metrics = { riccatiResidual: best.residual, dimension: best.basis.length, ...solution.metrics };
  return { ...solution, converged: true, iterations, residual: best.residual, metrics };
}
