import { add, allFinite, multiply, multiplyTransposed, shift, transpose } from './dense';
import { invert } from './lu';
import type { Matrix } from './matrix-types';
import type { SparseLu } from './sparse-lu';

/** From the factors of A, those of A + leftᵀ · right by Woodbury's formula; undefined when that is singular. */
export function updateLu(lu: SparseLu | undefined, left: Matrix, right: Matrix): SparseLu | undefined {
  if (!lu || left.rows === 0) return lu;
  const solvedLeft = lu.solve(transpose(left));
  const inverse = invert(shift(multiply(right, solvedLeft), 1));
  if (!allFinite(inverse.data)) return undefined;
  let solvedRight: Matrix | undefined;
  return {
    bytes: lu.bytes + 2 * solvedLeft.data.byteLength,
    solve(B, { transposed = false } = {}) {
      const X = lu.solve(B, { transposed });
      if (!transposed) return add(X, multiply(solvedLeft, multiply(inverse, multiply(right, X))), -1);
      solvedRight ??= lu.solve(transpose(right), { transposed });
      return add(X, multiply(solvedRight, multiplyTransposed(inverse, multiply(left, X))), -1);
    },
  };
}

/** For one right side. */
export function solveVector(lu: SparseLu, right: Float64Array, transposed: boolean = false): Float64Array {
  return lu.solve({ rows: right.length, cols: 1, data: right }, { transposed }).data;
}
