/** Sparse systems (A + σE) X = B for many shifts σ, which share one ordering. */
import { fromBlocks, scale, submatrix, zeros } from './dense';
import type { Matrix, SparseMatrix, SparsePattern } from './matrix-types';
import type { Complex } from './schur';
import { addSparse, onPattern, sparseIdentity } from './sparse';
import { factorSparse, type SolveOptions, type SparseLu } from './sparse-lu';

export interface ComplexMatrix {
  re: Matrix;
  im: Matrix;
}

export interface ComplexSparseLu {
  readonly bytes: number;
  /** `transposed` does not conjugate. */
  solve(right: Matrix | ComplexMatrix, options?: SolveOptions): ComplexMatrix;
}

/** Each entry becomes a 2 × 2 block. */
function doubled({ rows, rowStart, column }: SparsePattern): SparsePattern {
  const starts = new Int32Array(2 * rows + 1);
  const columns = new Int32Array(4 * column.length);
  for (let row = 0, at = 0; row < 2 * rows; starts[++row] = at) {
    for (let p = rowStart[row >> 1]; p < rowStart[(row >> 1) + 1]; p++) {
      columns[at++] = 2 * column[p];
      columns[at++] = 2 * column[p] + 1;
    }
  }
  return { rows: 2 * rows, cols: 2 * rows, rowStart: starts, column: columns };
}

export class ShiftedSystems {
  /** Both on the union of their patterns. */
  private readonly A: SparseMatrix;
  private readonly E: SparseMatrix;
  private complexPattern?: SparsePattern;

  constructor(A: SparseMatrix, E: SparseMatrix = sparseIdentity(A.rows)) {
    this.A = addSparse(A, E, 0);
    this.E = addSparse(onPattern(A), E);
  }

  /** Undefined when A + σE is singular or not finite. */
  factor(shift: number): SparseLu | undefined {
    const { A, E } = this;
    return factorSparse({ ...A, values: A.values.map((value, p) => value + shift * E.values[p]) });
  }

  /** As a real system of twice the size, with each unknown's real and imaginary part side by side. */
  factorComplex({ re, im }: Complex): ComplexSparseLu | undefined {
    const { A, E } = this;
    const system = onPattern((this.complexPattern ??= doubled(A)));
    const { values, rowStart } = system;
    for (let i = 0; i < A.rows; i++) {
      for (let p = A.rowStart[i], offset = 0; p < A.rowStart[i + 1]; p++, offset += 2) {
        const upper = rowStart[2 * i] + offset;
        const lower = rowStart[2 * i + 1] + offset;
        values[upper] = values[lower + 1] = A.values[p] + re * E.values[p];
        values[lower] = im * E.values[p];
        values[upper + 1] = -values[lower];
      }
    }
    const lu = factorSparse(system);
    return lu && { bytes: lu.bytes, solve: (right, options) => solveComplex(lu, right, options) };
  }
}

function solveComplex(lu: SparseLu, right: Matrix | ComplexMatrix, options?: SolveOptions): ComplexMatrix {
  const { re, im } = 'data' in right ? { re: right, im: zeros(right.rows, right.cols) } : right;
  const { rows, cols } = re;
  // The transposed real system is the conjugate transpose.
  const sign = options?.transposed ? -1 : 1;
  const { data } = lu.solve(
    { rows: 2 * rows, cols, data: fromBlocks([[re, scale(im, sign)]]).data },
    options,
  );
  const both = { rows, cols: 2 * cols, data };
  return { re: submatrix(both, 0, 0, rows, cols), im: scale(submatrix(both, 0, cols, rows, cols), sign) };
}
