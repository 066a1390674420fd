/** The chapter's three measures for each basis, against a Galerkin solution that is converged to rounding. */
import {
  add,
  frobeniusNorm,
  fromBlocks,
  multiply,
  multiplyTransposed,
  dot,
  scale,
  zeros,
} from '../../../numerics/dense';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { eigenvalues } from '../../../numerics/schur';
import type { Figure } from '../../figure';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { liftGain, type Projected, type ReducedSystem } from '../low-rank/projection';
import type { SparseSystem } from '../low-rank/system';
import { BASIS_NAMES, reduceEquation, type Reduction } from './bases';
import { BASES, type KrylovOptions } from './method';

const REFERENCE_TOLERANCE = 1e-13;

/** NaN for a system that does not decay. */
function h2Norm({ A, B, C }: ReducedSystem): number {
  if (!eigenvalues(A).every(({ re }) => re < 0)) return NaN;
  return Math.sqrt(Math.abs(dot(B.data, multiply(solveLyapunov(A, multiplyTransposed(C, C)), B).data)));
}

function difference(a: ReducedSystem, b: ReducedSystem): ReducedSystem {
  return {
    A: fromBlocks([
      [a.A, zeros(a.A.rows, b.A.rows)],
      [zeros(b.A.rows, a.A.rows), b.A],
    ]),
    B: fromBlocks([[a.B], [b.B]]),
    C: fromBlocks([[a.C, scale(b.C, -1)]]),
  };
}

export interface Comparison {
  figures: Figure[];
  metrics: Record<string, number>;
  warnings: string[];
}

export function* compareBases(
  system: SparseSystem,
  options: KrylovOptions,
  own: Reduction,
): Solver<Comparison> {
  const reference = yield* reduceEquation(system, {
    ...options,
    basis: 'gark',
    tolerance: REFERENCE_TOLERANCE,
  });
  const exact = reference.best;
  if (!exact || exact.residual > Math.max(1e-9, 1e-3 * options.tolerance)) {
    return {
      figures: [],
      metrics: {},
      warnings: ['The bases were not compared: no reference solution converged. Allow more vectors.'],
    };
  }
  const warnings: string[] = [];
  const histories: [string, Projected[]][] = [];
  for (const basis of BASES) {
    try {
      const { history } =
        basis === options.basis ? own : yield* reduceEquation(system, { ...options, basis });
      histories.push([BASIS_NAMES[basis], history]);
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
      warnings.push(`The comparison leaves out ${BASIS_NAMES[basis]}. ${error.message}`);
    }
  }
  const [gain, size] = [liftGain(system, exact), h2Norm(exact.reduced)];
  const gainError = (step: Projected): number =>
    frobeniusNorm(add(liftGain(system, step), gain, -1)) / frobeniusNorm(gain);
  const transferError = (step: Projected): number => h2Norm(difference(step.reduced, exact.reduced)) / size;
  const plot = (
    title: string,
    caption: string,
    label: string,
    measure: (step: Projected) => number,
  ): Figure[] => {
    const series = histories.flatMap(([name, history]) => {
      const points = history.map((step) => [step.basis.length, measure(step)]).filter(([, y]) => y > 0);
      return points.length ? [{ name, x: points.map(([x]) => x), y: points.map(([, y]) => y) }] : [];
    });
    return series.length
      ? [{ kind: 'lines', title, caption, x: { label: 'vectors' }, y: { label, log: true }, series }]
      : [];
  };
  const error = gainError(own.best!);
  return {
    warnings,
    metrics: Number.isFinite(error) ? { gainError: error } : {},
    figures: [
      ...plot(
        'Residual of the four bases',
        'The full Riccati equation’s residual over ‖C‖², as each basis grows.',
        'residual',
        (step) => step.residual,
      ),
      ...plot(
        'Error of the gain',
        'The distance of K from that of a fully converged solution.',
        'relative error',
        gainError,
      ),
      ...plot(
        'Error of the transfer function',
        'In the H₂ norm, which rounding blurs below 1e-7. Unstable reduced models are left out.',
        'relative error',
        transferError,
      ),
    ],
  };
}
