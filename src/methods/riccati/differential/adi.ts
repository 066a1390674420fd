/** The low-rank ADI iteration for MᵀY + YM = −W, where M is sparse but for a term of low rank. */
import type { Vector } from '../../../model/model';
import { add, multiply, multiplyTransposed, shift, scale, transpose, zeros } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import type { Complex } from '../../../numerics/schur';
import { ShiftedSystems } from '../../../numerics/shifted-systems';
import { multiplySparse, transposeSparse } from '../../../numerics/sparse';
import type { SparseLu } from '../../../numerics/sparse-lu';
import { type Attempt, remembered } from './equation';
import { compressedSum, type Factored, NEGLIGIBLE, nothing } from './factored';
import { ritzValues, wachspressShifts } from './shifts';

const TOLERANCE = 1e-10;
const MOST_ITERATIONS = 300;
const MOST_LOOSE_COLUMNS = 40;
const FACTOR_BYTES = 3e8;
const MOST_FACTORS = 60;

/** Factors of Aᵀ + σI. With fixed steps the same shifts come again, and are factored once. */
const factorsOf = remembered((A: SparseMatrix) => {
  const systems = new ShiftedSystems(transposeSparse(A));
  const known = new Map<number, SparseLu | undefined>();
  return (sigma: number): SparseLu | undefined => {
    if (known.has(sigma)) return known.get(sigma);
    const factors = systems.factor(sigma);
    if (known.size >= Math.min(MOST_FACTORS, FACTOR_BYTES / (factors?.bytes ?? 1))) known.clear();
    known.set(sigma, factors);
    return factors;
  };
});

const column = (data: Vector): Matrix => ({ rows: data.length, cols: 1, data });

/** The norm of each column's term in W diag(d) Wᵀ. */
function termSizes({ L: { data, cols }, d }: Factored): Vector {
  const sizes = new Float64Array(cols);
  for (let at = 0; at < data.length; at += cols) for (let k = 0; k < cols; k++) sizes[k] += data[at + k] ** 2;
  return sizes.map((size, k) => size * Math.abs(d[k]));
}

function withColumns({ L, d }: Factored, kept: number[]): Factored {
  const part = zeros(L.rows, kept.length);
  for (let i = 0, at = 0; i < L.rows; i++) for (const k of kept) part.data[at++] = L.data[i * L.cols + k];
  return { L: part, d: Float64Array.from(kept, (k) => d[k]) };
}

/** M = factor · (A − BK) − I/2. */
export class Adi {
  /** Estimates of M's eigenvalues at both ends. */
  readonly spectrum: Complex[];
  private readonly solvers = new Map<number, ((W: Matrix) => Matrix) | undefined>();
  private readonly parts: { A: SparseMatrix; B: Matrix; Kt: Matrix; factor: number };

  constructor(A: SparseMatrix, B: Matrix, K: Matrix, factor: number) {
    const Kt = transpose(K);
    this.parts = { A, B, Kt, factor };
    const forward = (v: Matrix): Matrix =>
      add(multiplySparse(A, v, { transposed: true }), multiply(Kt, multiplyTransposed(B, v)), -1);
    const inverse = this.solver(0);
    const outer = ritzValues((v) => add(scale(forward(column(v)), factor), column(v), -0.5).data, A.rows, 16);
    const inner = inverse ? ritzValues((v) => inverse(column(v)).data, A.rows, 8) : [];
    this.spectrum = [
      ...outer,
      ...inner.map(({ re, im }) => ({ re: re / (re * re + im * im), im: -im / (re * re + im * im) })),
    ].filter(({ re }) => re < 0 && re > -Infinity);
  }

  /** The bounds are rounded outwards, so that the shifts outlast a small change of the gain. */
  wachspress(): number[] {
    if (this.spectrum.length === 0) return [];
    const powers = this.spectrum.map(({ re }) => Math.log2(-re));
    const angle = Math.max(...this.spectrum.map(({ re, im }) => Math.atan2(Math.abs(im), -re)));
    const [a, b] = [2 ** Math.floor(Math.min(...powers) + 0.01), 2 ** Math.ceil(Math.max(...powers))];
    return wachspressShifts(a, Math.max(a, b), TOLERANCE, Math.floor(10 * angle) / 10);
  }

  /** Goes round the shifts until the residual is negligible beside W, or beside `size`. */
  *solve(W: Factored, shifts: number[], size: number, residuals: number[] = []): Attempt<Factored> {
    let parts = [nothing(W.L.rows)];
    let [rest, first] = [W, 0];
    for (let k = 0; k < MOST_ITERATIONS && shifts.length > 0; k++) {
      const sizes = termSizes(rest);
      const residual = Math.max(0, ...sizes);
      first ||= residual;
      if (!(residual <= 1e8 * first)) return undefined;
      residuals.push(first && residual / first);
      const floor = Math.max(NEGLIGIBLE * first, NEGLIGIBLE * size);
      if (residual <= Math.max(TOLERANCE * first, floor)) return compressedSum(parts, size);
      rest = withColumns(
        rest,
        [...sizes.keys()].filter((j) => sizes[j] > floor),
      );
      const p = shifts[k % shifts.length];
      const V = this.solver(p)?.(rest.L);
      if (!V) return undefined;
      parts.push({ L: V, d: rest.d.map((entry) => -2 * p * entry) });
      rest = { L: add(rest.L, V, -2 * p), d: rest.d };
      const loose = parts.slice(1).reduce((sum, { d }) => sum + d.length, 0);
      if (loose > MOST_LOOSE_COLUMNS) parts = [compressedSum(parts, size)];
      yield;
    }
    return undefined;
  }

  /** W ↦ (Mᵀ + pI)⁻¹W, by the Woodbury formula. */
  private solver(p: number): ((W: Matrix) => Matrix) | undefined {
    if (this.solvers.has(p)) return this.solvers.get(p);
    const { A, B, Kt, factor } = this.parts;
    const factors = factorsOf(A)((p - 0.5) / factor);
    if (!factors) return undefined;
    const solved = factors.solve(Kt);
    const update = multiply(solved, invert(shift(scale(multiplyTransposed(B, solved), -1), 1)));
    this.solvers.set(p, (W) => {
      const plain = factors.solve(W);
      return scale(add(plain, multiply(update, multiplyTransposed(B, plain))), 1 / factor);
    });
    return this.solvers.get(p);
  }
}
