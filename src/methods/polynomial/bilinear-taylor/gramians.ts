/** The Gramians of a bilinear system: AX + XAᵀ + Σ NⱼXNⱼᵀ + BBᵀ = 0 and its dual, by lagging the terms in N. */
import type { Vector } from '../../../model/model';
import {
  add,
  addScaled,
  applyMatrix,
  dot,
  maxNorm,
  multiply,
  norm,
  rowOf,
  shift,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { eigenvalues, realSchur, transposeSchur } from '../../../numerics/schur';
import {
  addSparse,
  multiplySparse,
  sparseIdentity,
  sparseRowSumNorm,
  toDense,
} from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { reporting } from '../../reporting';
import type { FullSystem } from './system';

const MOST_STATES_FOR_SCHUR = 250;
const MOST_SWEEPS = 60;
const SHIFT_RATIO = 4;
/** Sweeps that gain less than this are taken to diverge. */
const SLOWEST_GAIN = 0.9;
const MOST_WEAKENINGS = 8;

/** Takes X towards the solution of AX + XAᵀ + known = 0, or of the same with Aᵀ. */
type Lyapunov = (X: Matrix, known: Matrix, transposed: boolean) => Generator<void, Matrix, void>;

/** I − kept · sumᵀ is the projection on the states without mass, or its transpose. */
function projection(
  { mass, rest }: FullSystem,
  transposed: boolean,
): { kept: Vector; sum: Vector } | undefined {
  if (!mass) return undefined;
  const total = dot(mass, rest.state);
  const unit = rest.state.map((value) => value / total);
  return transposed ? { kept: mass, sum: unit } : { kept: unit, sum: mass };
}

function withoutMass(system: FullSystem, X: Matrix, transposed: boolean): Matrix {
  const along = projection(system, transposed);
  if (!along) return X;
  const { kept, sum } = along;
  const sums = new Float64Array(X.rows);
  applyMatrix(X, sum, sums);
  addScaled(sums, -dot(sum, sums) / 2, kept);
  for (let i = 0; i < X.rows; i++) {
    addScaled(rowOf(X, i), -kept[i], sums);
    addScaled(rowOf(X, i), -sums[i], kept);
  }
  return X;
}

/** Exact, from one Schur form. The pole of the mass is moved away, and unstable poles are shifted left. */
function bySchur(system: FullSystem): Lyapunov {
  const A = toDense(system.A);
  const along = projection(system, false);
  const size = sparseRowSumNorm(system.A) || 1;
  along?.kept.forEach((value, i) => addScaled(rowOf(A, i), -size * value, along.sum));
  const growth = Math.max(...eigenvalues(A).map(({ re }) => re));
  const schur = realSchur(growth < -1e-10 * size ? A : shift(A, -Math.max(2 * growth, 1e-4 * size)));
  const dual = transposeSchur(schur);
  return function* (_, known, transposed) {
    yield;
    return solveLyapunov(transposed ? schur : dual, known);
  };
}

function shiftedFactors(A: SparseMatrix, amount: number): SparseLu {
  const factors = factorSparse(addSparse(A, sparseIdentity(A.rows), -amount));
  if (!factors)
    throw new SolverFailure('The system is unstable, and its Gramians do not exist. Use fewer nodes.');
  return factors;
}

/** One cycle of alternating directions, with real shifts from the slowest pole to the fastest. */
function byAdi(system: FullSystem): Lyapunov {
  const { A } = system;
  const fastest = sparseRowSumNorm(A);
  const along = projection(system, false);
  const nearZero = shiftedFactors(A, 1e-11 * fastest);
  let probe: Vector = Float64Array.from({ length: A.rows }, (_, i) => 1 + i / A.rows + Math.sin(i * i));
  for (let round = 0; round < 8; round++) {
    if (along) addScaled(probe, -dot(along.sum, probe), along.kept);
    const length = norm(probe);
    probe = nearZero.solve({ rows: A.rows, cols: 1, data: probe.map((value) => value / length) }).data;
  }
  if (along) addScaled(probe, -dot(along.sum, probe), along.kept);
  const slowest = Math.min(fastest / 2, 1 / norm(probe));
  const count = Math.ceil(Math.log(fastest / slowest) / Math.log(SHIFT_RATIO));
  const shifts = Array.from({ length: count + 1 }, (_, k) => slowest * (fastest / slowest) ** (k / count));
  const factors = shifts.map((amount) => shiftedFactors(A, amount));
  return function* (start, known, transposed) {
    const X = { ...start, data: start.data.slice() };
    for (const [k, amount] of shifts.entries()) {
      const moved = multiplySparse(A, X, { transposed });
      const residual = transpose(moved);
      addScaled(residual.data, 1, moved.data);
      addScaled(residual.data, 1, known.data);
      yield;
      const half = transpose(factors[k].solve(residual, { transposed }));
      yield;
      addScaled(X.data, 2 * amount, symmetrise(factors[k].solve(half, { transposed })).data);
      yield;
    }
    return withoutMass(system, X, transposed);
  };
}

/** Undefined if the sweeps diverge. */
function* sweep(
  system: FullSystem,
  lyapunov: Lyapunov,
  strength: number,
  transposed: boolean,
): Solver<Matrix | undefined> {
  const { N, B, Q } = system;
  const source = transposed ? toDense(Q) : multiply(B, transpose(B));
  const stage = `${transposed ? 'observability' : 'reachability'} Gramian`;
  // A fine rectangle keeps modes down to a coarser share of the largest.
  const tolerance = source.rows > 1200 ? 1e-7 : 1e-11;
  let X = zeros(source.rows);
  for (let iteration = 1, last = Infinity; iteration <= MOST_SWEEPS; iteration++) {
    let known: Matrix = { ...source, data: source.data.slice() };
    for (const M of N)
      known = add(
        known,
        multiplySparse(M, transpose(multiplySparse(M, X, { transposed })), { transposed }),
        strength,
      );
    const progress = { iteration, stage, residual: iteration > 1 ? last : undefined };
    const next = yield* reporting(lyapunov(X, withoutMass(system, known, transposed), transposed), progress);
    const change = maxNorm(add(next, X, -1).data) / maxNorm(next.data);
    X = next;
    const hasStalled = iteration > 3 && !(change < SLOWEST_GAIN * last);
    if (change <= tolerance || maxNorm(X.data) === 0 || (hasStalled && change < 1e-6)) return X;
    if (hasStalled) return undefined;
    last = change;
  }
  return undefined;
}

/** Where N is too strong for the Gramians to exist it is weakened, which is to assume smaller controls. */
export function* gramians(system: FullSystem): Solver<{ reach: Matrix; sight: Matrix }> {
  const isSmall = system.A.rows <= MOST_STATES_FOR_SCHUR;
  const lyapunov = isSmall ? bySchur(system) : byAdi(system);
  for (let weakening = 0; weakening < (isSmall ? MOST_WEAKENINGS : 3); weakening++) {
    const reach = yield* sweep(system, lyapunov, 10 ** -weakening, false);
    const sight = reach && (yield* sweep(system, lyapunov, 10 ** -weakening, true));
    if (reach && sight) return { reach, sight };
  }
  throw new SolverFailure(
    `The Gramians did not settle. Above ${MOST_STATES_FOR_SCHUR} states the system must be stable without control, and hardly oscillate. Use fewer nodes.`,
  );
}
