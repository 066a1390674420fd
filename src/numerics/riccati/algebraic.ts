/** The stabilising solution of the algebraic Riccati equations, or the reason why there is none. */
import { factorCholesky } from '../cholesky';
import { add, multiply, rowSumNorm, symmetrise, transpose } from '../dense';
import { leftDivide } from '../lu';
import type { Matrix } from '../matrix-types';
import type { Complex } from '../schur';
import { finish } from '../sliced-product';
import { solveByDenseDoubling } from './dense-doubling';
import { solveByDoubling } from './doubling';
import { defectOf, type ClosedLoop, type RiccatiEquation, type Work } from './equation';
import { findObstacle, growthOf, polesOf, type Obstacle } from './modes';
import { solveBySchur } from './schur-method';

/** x' (or the next x) = Ax + Bu, at the cost xᵀQx + uᵀRu + 2xᵀNu. Q may be indefinite. */
export interface LinearQuadratic {
  A: Matrix;
  B: Matrix;
  Q: Matrix;
  R: Matrix;
  N?: Matrix;
}

export interface RiccatiSolution {
  solved: true;
  X: Matrix;
  /** u = −gain · x. */
  gain: Matrix;
  /** Of the closed loop, as `polesOf` gives them. */
  poles: Complex[];
  /** Relative to the terms of the equation, in the Frobenius norm. */
  residual: number;
}

/** `control-weight`: R is not positive definite. `unexplained`: no single mode is to blame. */
export type RiccatiFailure = { solved: false } & (Obstacle | { reason: 'control-weight' | 'unexplained' });
export type RiccatiResult = RiccatiSolution | RiccatiFailure;

/** Low-rank doubling takes over above the first size, and beyond the second the Schur method is too slow to fall back on. */
const MOST_FOR_DENSE = 60;
const SCHUR_AT_ALL = 400;
const LARGEST_RESIDUAL = 1e-7;

/** The peak, counting the caller's A and Q and what the collector has yet to free. */
export function riccatiBytes(stateCount: number): number {
  return 8 * 40 * stateCount ** 2;
}

export function solveCare(problem: LinearQuadratic): RiccatiResult {
  return finish(solveRiccati(problem, { discrete: false }));
}

export function solveDare(problem: LinearQuadratic): RiccatiResult {
  return finish(solveRiccati(problem, { discrete: true }));
}

export function* solveRiccati(
  problem: LinearQuadratic,
  { discrete }: { discrete: boolean },
): Work<RiccatiResult> {
  if (!factorCholesky(symmetrise(problem.R))) return { solved: false, reason: 'control-weight' };
  const equation = withoutCrossTerm(problem, discrete);
  const n = problem.A.rows;
  const large = n > MOST_FOR_DENSE;
  const byDoubling = large ? yield* solveByDoubling(equation) : solveByDenseDoubling(equation);
  let solution = byDoubling && checked(problem, byDoubling.X, byDoubling.defect);
  if (large && !solution) {
    const obstacle = findObstacle(equation);
    if (obstacle) return { solved: false, ...obstacle };
  }
  if (!solution && n <= SCHUR_AT_ALL) {
    const X = yield* solveBySchur(equation);
    solution = X && checked(problem, X, yield* defectOf(equation, X));
  }
  // Rounding can push a pole that belongs on the stability boundary just inside it.
  const margin = solution?.poles.length ? -growthOf(solution.poles[0], discrete) : 0;
  if (solution && margin > 1e-7 * rowSumNorm(equation.A)) return solution;
  const obstacle = findObstacle(equation);
  return obstacle ? { solved: false, ...obstacle } : (solution ?? { solved: false, reason: 'unexplained' });
}

/** The substitution u = v − R⁻¹Nᵀx. */
export function withoutCrossTerm({ A, B, Q, R, N }: LinearQuadratic, discrete: boolean): RiccatiEquation {
  const weight = symmetrise(R);
  const G = symmetrise(multiply(B, leftDivide(weight, transpose(B))));
  if (!N?.data.some((value) => value !== 0)) return { A, G, Q: symmetrise(Q), discrete };
  const gain = leftDivide(weight, transpose(N));
  return { A: add(A, multiply(B, gain), -1), G, Q: symmetrise(add(Q, multiply(N, gain), -1)), discrete };
}

function checked(problem: LinearQuadratic, X: Matrix, defect: ClosedLoop): RiccatiSolution | undefined {
  const { discrete, relativeResidual: residual } = defect;
  if (!(residual <= LARGEST_RESIDUAL)) return undefined;
  const poles = polesOf(defect.A, discrete);
  if (!poles.every((pole) => growthOf(pole, discrete) < 0)) return undefined;
  const { A, B, R, N } = problem;
  const BtX = multiply(transpose(B), X);
  const weight = symmetrise(discrete ? add(R, multiply(BtX, B)) : R);
  const coupling = discrete ? multiply(BtX, A) : BtX;
  const gain = leftDivide(weight, N ? add(coupling, transpose(N)) : coupling);
  return { solved: true, X, gain, poles, residual };
}
