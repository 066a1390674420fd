/**
 * The structure-preserving doubling algorithm of Chu, Fan and Lin (2005). Each step doubles the horizon of an
 * equivalent discrete problem. With few controls G keeps a low numerical rank, which leaves three products a step.
 */
import { lowRankFactor } from '../cholesky';
import { add, frobeniusNorm, identity, multiply, rowSumNorm, scale, shift, transpose, zeros } from '../dense';
import { invert, leftDivide } from '../lu';
import type { Matrix } from '../matrix-types';
import { multiplyInSlices } from '../sliced-product';
import { defectOf, fastestRate, type Defect, type RiccatiEquation, type Work } from './equation';

const RANK_TOLERANCE = 1e-15;
const MOST_DOUBLINGS = 45;
const symmetric = { symmetric: true };

/** Zᵀ S⁻¹ Z. */
function* weightedGram(Z: Matrix, S: Matrix): Work<Matrix> {
  return yield* multiplyInSlices(transpose(Z), leftDivide(S, Z), symmetric);
}

/** (I + FᵀF Q)⁻¹ A by Woodbury's formula, and the small matrix I + F Q Fᵀ that it inverts. */
function* closeLoop(A: Matrix, F: Matrix, Q: Matrix): Work<{ closed: Matrix; S: Matrix }> {
  const FQ = yield* multiplyInSlices(F, Q);
  const S = shift(multiply(FQ, transpose(F)), 1);
  const gain = leftDivide(S, yield* multiplyInSlices(FQ, A));
  return { closed: add(A, yield* multiplyInSlices(transpose(F), gain), -1), S };
}

/** A rate between the fastest and the slowest of the closed loop, by a rough guess. */
function middleRate(equation: RiccatiEquation): number {
  return fastestRate(equation) / (10 * Math.PI) || 1;
}

/** The discrete equation with the same solution, by a Cayley transform. */
function* discretise(equation: RiccatiEquation): Work<RiccatiEquation> {
  const { A, G, Q } = equation;
  const rate = middleRate(equation);
  const inverse = invert(shift(A, -rate));
  const inverseT = transpose(inverse);
  const Z = yield* multiplyInSlices(lowRankFactor(G, RANK_TOLERANCE), inverseT);
  const { closed, S } = yield* closeLoop(inverse, Z, Q);
  return {
    A: shift(scale(closed, 2 * rate), 1),
    G: scale(yield* weightedGram(Z, S), 2 * rate),
    Q: scale(yield* multiplyInSlices(inverseT, yield* multiplyInSlices(Q, closed), symmetric), 2 * rate),
    discrete: true,
  };
}

/** A tends to zero exactly when the limit of Q stabilises. */
function* double(equation: RiccatiEquation): Work<Matrix | undefined> {
  let { A, G, Q } = equation.discrete ? equation : yield* discretise(equation);
  for (let iteration = 1; iteration <= MOST_DOUBLINGS; iteration++) {
    const F = lowRankFactor(G, RANK_TOLERANCE);
    const At = transpose(A);
    const { closed, S } = yield* closeLoop(A, F, Q);
    const increase = yield* multiplyInSlices(At, yield* multiplyInSlices(Q, closed), symmetric);
    Q = add(Q, increase);
    yield { iteration, change: frobeniusNorm(increase) / (frobeniusNorm(Q) || 1) };
    if (frobeniusNorm(A) * frobeniusNorm(closed) < 1e-7) return Q;
    G = add(G, yield* weightedGram(yield* multiplyInSlices(F, At), S));
    A = yield* multiplyInSlices(A, closed);
    if (!(frobeniusNorm(A) < 1e10)) break;
  }
  return undefined;
}

/** The stabilising solution, unless the iteration breaks down. */
export function* solveByDoubling(equation: RiccatiEquation): Work<{ X: Matrix; defect: Defect } | undefined> {
  const n = equation.A.rows;
  let X = zeros(n);
  let correction = yield* double(equation);
  if (!correction) {
    // From X = 0 the iteration leaves alone an unstable mode that the cost does not see; from X > 0 it does not.
    const typical = (equation.discrete ? 1 : middleRate(equation)) / rowSumNorm(equation.G);
    X = scale(identity(n), 1e-3 * typical);
    correction = yield* double(yield* defectOf(equation, X));
  }
  for (let round = 0; correction; round++) {
    X = add(X, correction);
    const defect = yield* defectOf(equation, X);
    correction = defect.relativeResidual > 1e-9 && round < 2 ? yield* double(defect) : undefined;
    if (!correction) return { X, defect };
  }
  return undefined;
}
