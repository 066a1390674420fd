import { BandedLu } from './banded-lu';
import { rowOf, transpose } from './dense';
import type { Matrix, SparseMatrix } from './matrix-types';

export interface SolveOptions {
  transposed?: boolean;
}

export interface SparseLu {
  readonly bytes: number;
  solve(right: Matrix, options?: SolveOptions): Matrix;
}

export function factorSparse(A: SparseMatrix): SparseLu | undefined {
  const lu = new BandedLu(A);
  if (!lu.factor(A.values)) return undefined;
  return {
    bytes: 24 * A.rows * lu.bandwidth,
    solve(right, { transposed } = {}) {
      const columns = transpose(right);
      for (let j = 0; j < columns.rows; j++) lu[transposed ? 'solveTransposed' : 'solve'](rowOf(columns, j));
      return transpose(columns);
    },
  };
}
