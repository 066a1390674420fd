/** Balanced bases of a large sparse system, from Gramians of low rank. */
import type { Vector } from '../../../model/model';
import { lowRankFactor } from '../../../numerics/cholesky';
import { rowsOf } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { balance, requireStable, type Balancing } from '../../reduction/balancing';
import { SolverFailure } from '../../solution';
import { slowPoles } from './poles';
import { AdaptiveShifts, galerkinGrowth } from './rational-krylov';
import { search } from './search';
import { combine } from './span';
import { DEFAULT_DIMENSION } from './structure';
import { gramianSystems, type SparseSystem } from './system';

/** The factors are graded, so Hankel values below rounding still mark vectors that cut the Riccati residual. */
const CUTOFF = 1e-18;

/** Passes a solver's progress on under one name, without counting its iterations. */
export function* asStage<Result>(
  stage: string,
  solver: Solver<Result>,
  iteration: number = 0,
): Solver<Result> {
  for (let step = solver.next(); ; step = solver.next()) {
    if (step.done) return step.value;
    yield { iteration, stage };
  }
}

function* gramianFactor(
  system: SparseSystem,
  tolerance: number,
): Solver<{ columns: Vector[]; iterations: number }> {
  const growth = galerkinGrowth(system, new AdaptiveShifts(system.A));
  const { best, ending, iterations } = yield* search(system, growth, {
    tolerance,
    maxDimension: DEFAULT_DIMENSION,
  });
  if (!best || ending === 'dimension') {
    throw new SolverFailure(
      `A Gramian was not found within ${DEFAULT_DIMENSION} vectors: the system is too weakly damped. Add a discount, or use LQR.`,
    );
  }
  const columns = rowsOf(lowRankFactor(best.P, 1e-15)).map((row) => combine(best.basis, row, system.A.rows));
  return { columns, iterations };
}

/** `tolerance` bounds each Lyapunov equation's residual, relative to ‖B‖² or ‖C‖². */
export function* balanceSparse(
  system: SparseSystem,
  tolerance: number,
): Solver<Balancing & { iterations: [reach: number, sight: number] }> {
  requireStable(yield* asStage('Stability', slowPoles(system.A)));
  const systems = gramianSystems(system);
  const reach = yield* asStage('Controllability Gramian', gramianFactor(systems.reach, tolerance));
  const sight = yield* asStage('Observability Gramian', gramianFactor(systems.sight, tolerance));
  return {
    ...balance(reach.columns, sight.columns, CUTOFF),
    iterations: [reach.iterations, sight.iterations],
  };
}
