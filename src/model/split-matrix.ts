/** Symmetric matrices that are sparse but for a few outer products, as the Hessians of integrals are. */
import { scattered } from '../numerics/arnoldi';
import { pivotedCholesky } from '../numerics/cholesky';
import { addScaled, dot, maxNorm, rowsOf, zeros } from '../numerics/dense';
import type { Matrix, SparseMatrix } from '../numerics/matrix-types';
import { applySparse, forEachEntry } from '../numerics/sparse';
import { InputError } from '../scenario/input-error';

const MOST_JOINED_ENTRIES = 2.5e7;

/** local + Σ (a bᵀ + b aᵀ) over the pairs of `outer`. */
export interface SplitMatrix {
  local: SparseMatrix;
  outer: [a: Float64Array, b: Float64Array][];
}

export const unsplit = (local: SparseMatrix): SplitMatrix => ({ local, outer: [] });

export function scaleSplit({ local, outer }: SplitMatrix, factor: number): SplitMatrix {
  const scaled = (values: Float64Array): Float64Array => values.map((value) => factor * value);
  return { local: { ...local, values: scaled(local.values) }, outer: outer.map(([a, b]) => [a, scaled(b)]) };
}

export function applySplit({ local, outer }: SplitMatrix, x: Float64Array): Float64Array {
  const out = new Float64Array(local.rows);
  applySparse(local, x, out);
  for (const [a, b] of outer) {
    addScaled(out, dot(b, x), a);
    addScaled(out, dot(a, x), b);
  }
  return out;
}

export function splitDiagonal({ local, outer }: SplitMatrix): Float64Array {
  const diagonal = new Float64Array(local.rows);
  forEachEntry(local, (i, j, value) => i === j && (diagonal[i] = value));
  for (const [a, b] of outer) for (let i = 0; i < a.length; i++) diagonal[i] += 2 * a[i] * b[i];
  return diagonal;
}

export function writeRow({ local, outer }: SplitMatrix, i: number, row: Float64Array): Float64Array {
  row.fill(0);
  for (let p = local.rowStart[i]; p < local.rowStart[i + 1]; p++) row[local.column[p]] = local.values[p];
  for (const [a, b] of outer) {
    if (a[i] !== 0) addScaled(row, a[i], b);
    if (b[i] !== 0) addScaled(row, b[i], a);
  }
  return row;
}

export function denseSplit(M: SplitMatrix): Matrix {
  const dense = zeros(M.local.rows);
  rowsOf(dense).forEach((row, i) => writeRow(M, i, row));
  return dense;
}

/** Multiplies the outer products out, which can fill the whole matrix. Throws `InputError` if that is too large. */
export function joinSplit(M: SplitMatrix): SparseMatrix {
  if (M.outer.length === 0) return M.local;
  const n = M.local.rows;
  const support = (values: Float64Array): number =>
    values.reduce((count, value) => count + Number(value !== 0), 0);
  if (M.outer.some(([a, b]) => support(a) * support(b) > MOST_JOINED_ENTRIES)) {
    throw InputError.at(
      ['problem'],
      'A function of an integral in the cost couples too many nodes for this method. Use fewer nodes, or LQR on an infinite horizon.',
    );
  }
  const row = new Float64Array(n);
  const rowStart = new Int32Array(n + 1);
  const column: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < n; rowStart[++i] = column.length) {
    writeRow(M, i, row);
    for (let j = 0; j < n; j++) {
      if (row[j] === 0) continue;
      column.push(j);
      values.push(row[j]);
    }
  }
  return { rows: n, cols: n, rowStart, column: Int32Array.from(column), values: Float64Array.from(values) };
}

/** Rows that share no column are independent, so their count bounds the rank from below. */
function leastRank({ local: { rows, rowStart, column, values }, outer }: SplitMatrix): number {
  const taken = new Uint8Array(rows);
  const negligible = 1e-10 * maxNorm(values);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const own = column.subarray(rowStart[i], rowStart[i + 1]);
    if (own.some((j) => taken[j]) || !(maxNorm(values.subarray(rowStart[i], rowStart[i + 1])) > negligible))
      continue;
    for (const j of own) taken[j] = 1;
    count++;
  }
  return count - 2 * outer.length;
}

/** A C of at most `mostRows` rows with CᵀC = M, by Cholesky's method with pivoting; or why there is none. */
export function factorSplit(M: SplitMatrix, mostRows: number): Matrix | 'high-rank' | 'indefinite' {
  if (leastRank(M) > mostRows) return 'high-rank';
  const n = M.local.rows;
  const diagonal = splitDiagonal(M);
  const floor = 1e-13 * maxNorm(diagonal);
  const C = pivotedCholesky(diagonal, (i) => writeRow(M, i, new Float64Array(n)), floor, mostRows);
  if (!C) return 'high-rank';
  // The pivots alone would miss a negative part.
  const probe = scattered(n);
  const miss = applySplit(M, probe);
  const size = maxNorm(miss);
  for (const row of rowsOf(C)) addScaled(miss, -dot(row, probe), row);
  return maxNorm(miss) <= 1e-9 * size + n * floor ? C : 'indefinite';
}
