/** The paper's Algorithm 1: a basis for the Riccati matrices of a whole cell of parameters. */
import type { Vector } from '../../../model/model';
import {
  add,
  addScaled,
  applyMatrix,
  dot,
  frobeniusNorm,
  fromBlocks,
  fromRows,
  multiply,
  multiplyTransposed,
  norm,
  scale,
  symmetrise,
  transpose,
} from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import { solveCare } from '../../../numerics/riccati/algebraic';
import type { Solver } from '../../method';
import type { Equation, Member } from './members';

const POWER_ROUNDS = 200;
/** What a basis leaves of a Riccati matrix below this share is rounding error. */
const EXHAUSTED = 1e-9;

/** `basis` has a row per vector. */
export function projectEquation({ A, B, Q, R, N }: Equation, basis: Matrix): Equation {
  const columns = transpose(basis);
  const restrict = (M: Matrix): Matrix => multiply(multiply(basis, M), columns);
  return { A: restrict(A), B: multiply(basis, B), Q: symmetrise(restrict(Q)), R, N: multiply(basis, N) };
}

/** Δ: the full equation's residual at the solution of the projected one, over ‖Q‖. */
export function indicator(equation: Equation, vectors: Vector[]): number {
  const basis = fromRows(vectors);
  const small = solveCare(projectEquation(equation, basis));
  if (!small.solved) return Infinity;
  const { A, B, Q, R, N } = equation;
  const XV = multiply(small.X, basis);
  const VA = multiply(basis, A);
  const coupling = add(multiplyTransposed(multiply(basis, B), XV), transpose(N));
  const rest = multiplyTransposed(
    fromBlocks([[XV], [VA], [coupling]]),
    fromBlocks([[VA], [XV], [scale(leftDivide(R, coupling), -1)]]),
  );
  return frobeniusNorm(add(Q, rest)) / (frobeniusNorm(Q) || 1);
}

/** The leading left singular vector of (I − ΨΨᵀ)P, by the power method. */
function* leadingRemainder(P: Matrix, vectors: Vector[]): Solver<Vector | undefined> {
  const random = new Random(vectors.length);
  const least = (EXHAUSTED * frobeniusNorm(P)) ** 2;
  const image = new Float64Array(P.rows);
  let vector: Vector = image.map(() => random.normal());
  for (let round = 0, change = 1; round < POWER_ROUNDS && change > 1e-14; round++) {
    const next = new Float64Array(P.rows);
    applyMatrix(P, vector, image);
    applyMatrix(P, image, next);
    for (const known of [...vectors, ...vectors]) addScaled(next, -dot(known, next), known);
    const length = norm(next);
    if (!(length > least)) return undefined;
    change = round === 0 ? 1 : 1 - dot(next, vector) / length;
    vector = next.map((value) => value / length);
    if (round % 20 === 19) yield { iteration: 0 };
  }
  return vector.reduce((a, b) => a + b) < 0 ? vector.map((value) => -value) : vector;
}

export interface GreedyBasis {
  /** Orthonormal, for the states times `Member.roots`. */
  vectors: Vector[];
  /** The largest Δ over the training members, after each vector. */
  indicators: number[];
}

/** It starts at the first member, and passes over those whose Riccati equation has no solution. */
export function* greedyBasis(training: Member[], most: number, tolerance: number): Solver<GreedyBasis> {
  const basis: GreedyBasis = { vectors: [], indicators: [] };
  const { vectors, indicators } = basis;
  let ranked = training.map((member) => ({ member, error: Infinity }));
  while (vectors.length < most && ranked[0]?.error > tolerance) {
    const riccati = yield* ranked[0].member.riccati();
    const vector = riccati.solved && (yield* leadingRemainder(riccati.X, vectors));
    if (!vector) {
      ranked.shift();
      continue;
    }
    vectors.push(vector);
    for (const entry of ranked) {
      entry.error = indicator(entry.member.equation(), vectors);
      yield { iteration: 0 };
    }
    // Symmetric problems tie, and rounding must not choose among them.
    ranked = ranked.toSorted((a, b) => Number(b.error.toPrecision(9)) - Number(a.error.toPrecision(9)) || 0);
    indicators.push(ranked[0].error);
  }
  return basis;
}
