import { narrowBand } from './band-ordering';
import type { SparsePattern } from './matrix-types';
import { copyRectangle } from './product-kernel';
import { openWorkspace } from './wasm/workspace';

/** The band passes through the kernels' memory in windows of about this many entries. */
const WINDOW = 2 ** 20;

/** Solves sparse systems of one pattern by band elimination with row pivoting, after narrowing the band. */
export class BandedLu {
  readonly bandwidth: number;
  private readonly pattern: SparsePattern;
  private readonly position: Int32Array;
  /** Entry (i, j) is `band[rowBase[i] + j]`. */
  private readonly band: Float64Array;
  private readonly rowBase: Int32Array;
  /** Pivoting can double the upper band but seldom does, so each row records where it ends. */
  private readonly lastColumn: Int32Array;
  private readonly pivots: Int32Array;
  private readonly work: Float64Array;

  constructor(pattern: SparsePattern) {
    const n = pattern.rows;
    const { position, bandwidth } = narrowBand(pattern);
    const width = Math.min(n, 3 * bandwidth + 1);
    this.pattern = pattern;
    this.position = position;
    this.bandwidth = bandwidth;
    this.band = new Float64Array(n * width);
    this.rowBase = Int32Array.from({ length: n }, (_, i) => i * width - Math.max(0, i - bandwidth));
    this.lastColumn = new Int32Array(n);
    this.pivots = new Int32Array(n);
    this.work = new Float64Array(n);
  }

  /** Factors `diagonal · I + factor · A`, where A has these values. False when that is singular. */
  factor(values: Float64Array, factor: number = 1, diagonal: number = 0): boolean {
    this.load(values, factor, diagonal);
    const { band, rowBase, lastColumn, pivots, bandwidth } = this;
    const n = pivots.length;
    const width = band.length / n;
    const step = Math.max(bandwidth + 1, Math.floor(WINDOW / width));
    const space = openWorkspace();
    const [bases, ends, swaps] = [space.put(rowBase), space.put(lastColumn), space.zeros(n)];
    const at = space.reserve(Math.min(n, step + bandwidth) * width);
    for (let from = 0; from < n; from += step) {
      const to = Math.min(n, from + step);
      const [first, count] = [from * width, (Math.min(n, to + bandwidth) - from) * width];
      copyRectangle(1, count, band, first, count, space.heap, at, count);
      const regular = space.kernels.factorBand(n, bandwidth, from, to, at - first, bases, ends, swaps);
      copyRectangle(1, count, space.heap, at, count, band, first, count);
      if (!regular) return false;
    }
    const { heap } = space;
    for (let k = 0; k < n; k++) {
      lastColumn[k] = heap[ends + k];
      pivots[k] = heap[swaps + k];
    }
    return true;
  }

  get bytes(): number {
    return this.band.byteLength;
  }

  /** Replaces the right side by the solution. Entries past the size of the matrix are left alone. */
  solve(x: Float64Array): void {
    const { band, rowBase, lastColumn, pivots, bandwidth, position, work } = this;
    const n = pivots.length;
    for (let i = 0; i < n; i++) work[position[i]] = x[i];
    for (let k = 0; k < n; k++) {
      const value = work[pivots[k]];
      work[pivots[k]] = work[k];
      work[k] = value;
      const lastRow = Math.min(n - 1, k + bandwidth);
      for (let i = k + 1; i <= lastRow; i++) work[i] -= band[rowBase[i] + k] * value;
    }
    for (let i = n - 1; i >= 0; i--) {
      const base = rowBase[i];
      let sum = work[i];
      for (let j = lastColumn[i]; j > i; j--) sum -= band[base + j] * work[j];
      work[i] = sum / band[base + i];
    }
    for (let i = 0; i < n; i++) x[i] = work[position[i]];
  }

  /** Like `solve`, for the transposed matrix. */
  solveTransposed(x: Float64Array): void {
    const { band, rowBase, lastColumn, pivots, bandwidth, position, work } = this;
    const n = pivots.length;
    for (let i = 0; i < n; i++) work[position[i]] = x[i];
    for (let i = 0; i < n; i++) {
      const base = rowBase[i];
      const value = (work[i] /= band[base + i]);
      for (let j = lastColumn[i]; j > i; j--) work[j] -= band[base + j] * value;
    }
    for (let k = n - 1; k >= 0; k--) {
      let sum = work[k];
      for (let i = Math.min(n - 1, k + bandwidth); i > k; i--) sum -= band[rowBase[i] + k] * work[i];
      work[k] = work[pivots[k]];
      work[pivots[k]] = sum;
    }
    for (let i = 0; i < n; i++) x[i] = work[position[i]];
  }

  private load(values: Float64Array, factor: number, diagonal: number): void {
    const { band, rowBase, lastColumn, position } = this;
    const { rows, rowStart, column } = this.pattern;
    band.fill(0);
    for (let i = 0; i < rows; i++) {
      const row = position[i];
      band[rowBase[row] + row] = diagonal;
      lastColumn[row] = row;
      for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
        const j = position[column[p]];
        band[rowBase[row] + j] += factor * values[p];
        if (j > lastColumn[row]) lastColumn[row] = j;
      }
    }
  }
}
