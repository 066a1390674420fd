/** Sparse linear systems: by fronts where their limited pivoting is safe, otherwise in a band. */
import { BandedLu } from './banded-lu';
import { add, allFinite, rowsOf, transpose } from './dense';
import type { Matrix, SparseMatrix, SparsePattern } from './matrix-types';
import { factorFronts, solveFronts } from './multifrontal';
import { planFronts, type Front } from './nested-dissection';
import { multiplySparse } from './sparse';

export interface SolveOptions {
  transposed?: boolean;
}

export interface SparseLu {
  /** Held by the factors. */
  readonly bytes: number;
  /** A⁻¹ times the columns of `right`, or A⁻ᵀ. */
  solve(right: Matrix, options?: SolveOptions): Matrix;
}

/** Multipliers beyond the first size cost digits that refinement wins back; beyond the second it might not. */
const GROWTH_TO_REFINE = 30;
const GROWTH_TO_GIVE_UP = 1e6;

const plans = new WeakMap<Int32Array, { rowStart: Int32Array; fronts: Front[] }>();

/** Matrices that share their pattern's arrays share its ordering. */
function frontsOf(pattern: SparsePattern): Front[] {
  const known = plans.get(pattern.column);
  if (known?.rowStart === pattern.rowStart) return known.fronts;
  const fronts = planFronts(pattern);
  plans.set(pattern.column, { rowStart: pattern.rowStart, fronts });
  return fronts;
}

/** Undefined when a pivot is zero or an entry is not finite. */
export function factorSparse(A: SparseMatrix): SparseLu | undefined {
  if (A.rows !== A.cols) throw new RangeError(`Cannot factor ${A.rows} × ${A.cols}.`);
  if (!allFinite(A.values)) return undefined;
  const factors = factorFronts(A, frontsOf(A));
  if (factors.failure === 'pivot' || !(factors.growth <= GROWTH_TO_GIVE_UP)) return factorInBand(A);
  if (factors.failure) return undefined;
  const original = factors.growth > GROWTH_TO_REFINE ? { ...A, values: A.values.slice() } : undefined;
  return checkingSize(A.rows, factors.records[0]?.buffer.byteLength ?? 0, (right, transposed) => {
    let X = solveFronts(factors, right, transposed);
    for (let round = 0; original && round < 2; round++) {
      const residual = add(right, multiplySparse(original, X, { transposed }), -1);
      X = add(X, solveFronts(factors, residual, transposed));
    }
    return X;
  });
}

function factorInBand(A: SparseMatrix): SparseLu | undefined {
  const lu = new BandedLu(A);
  if (!lu.factor(A.values)) return undefined;
  return checkingSize(A.rows, lu.bytes, (right, transposed) => {
    const columns = transpose(right);
    for (const column of rowsOf(columns)) lu[transposed ? 'solveTransposed' : 'solve'](column);
    return transpose(columns);
  });
}

function checkingSize(
  size: number,
  bytes: number,
  solve: (right: Matrix, transposed: boolean) => Matrix,
): SparseLu {
  return {
    bytes,
    solve(right, { transposed = false } = {}) {
      if (right.rows !== size)
        throw new RangeError(`A system of ${size} rows has a right side of ${right.rows}.`);
      return solve(right, transposed);
    },
  };
}
