/** Sparse elimination front by front (Duff and Reid, 1983). Pivots are sought within a front's own rows only. */
import type { Matrix, SparseMatrix } from './matrix-types';
import type { Front } from './nested-dissection';
import { copyRectangle } from './product-kernel';
import { transposeSparse } from './sparse';
import { openWorkspace } from './wasm/workspace';

export interface FrontalFactors {
  fronts: readonly Front[];
  /** One for each front, laid out as `substituteFront` in `kernels/sparse.ts` reads it. */
  records: Float64Array[];
  /** The largest multiplier, which full pivoting would hold to one. */
  growth: number;
  /** A pivot was zero; `singular` if no other row could have served either. */
  failure?: 'singular' | 'pivot';
}

function recordLength({ unknowns: { length: size }, count }: Front): number {
  return count * (2 * size - count) + size + count;
}

export function factorFronts(A: SparseMatrix, fronts: readonly Front[]): FrontalFactors {
  const At = transposeSparse(A);
  const storage = new Float64Array(fronts.reduce((total, front) => total + recordLength(front), 0));
  const largest = fronts.reduce((most, front) => Math.max(most, front.unknowns.length), 0);
  const space = openWorkspace();
  const [a, pivots] = [space.reserve(largest * largest), space.reserve(largest)];
  /** Each unknown's place in the present front; negative once it is eliminated. */
  const place = new Int32Array(A.rows);
  const places = new Int32Array(largest);
  const remainders = new Map<number, Float64Array>();
  const records: Float64Array[] = [];
  let growth = 0;
  for (let index = 0, used = 0; index < fronts.length; index++) {
    const front = fronts[index];
    const { unknowns, count, children } = front;
    const size = unknowns.length;
    const rest = size - count;
    for (let i = 0; i < size; i++) place[unknowns[i]] = i;
    space.heap.fill(0, a, a + size * size);
    scatterRows(A, front, place, 0, space.heap, a, size, 1);
    scatterRows(At, front, place, count, space.heap, a, 1, size);
    for (const child of children) {
      const { unknowns: theirs, count: first } = fronts[child];
      for (let i = first; i < theirs.length; i++) places[i - first] = place[theirs[i]];
      addRemainder(remainders.get(child)!, places, theirs.length - first, space.heap, a, size);
      remainders.delete(child);
    }
    for (let i = 0; i < count; i++) place[unknowns[i]] = -1;
    if (!space.kernels.factorLu(size, a, count, pivots)) {
      return { fronts, records, growth, failure: rest === 0 ? 'singular' : 'pivot' };
    }
    const { heap } = space;
    const record = storage.subarray(used, (used += recordLength(front)));
    const [below, end] = [count * size, count * (size + rest)];
    copyRectangle(count, size, heap, a, size, record, 0, size);
    copyRectangle(rest, count, heap, a + below, size, record, below, count);
    record.set(unknowns, end);
    copyRectangle(1, count, heap, pivots, count, record, end + size, count);
    records.push(record);
    for (let p = below; p < end; p++)
      if (!(Math.abs(record[p]) <= growth)) growth = Math.abs(record[p]) || Infinity;
    const remainder = new Float64Array(rest * rest);
    copyRectangle(rest, rest, heap, a + below + count, size, remainder, 0, rest);
    remainders.set(index, remainder);
  }
  return { fronts, records, growth };
}

/** Writes the rows of the front's own unknowns, from place `first` on. */
function scatterRows(
  { rowStart, column, values }: SparseMatrix,
  { unknowns, count }: Front,
  place: Int32Array,
  first: number,
  heap: Float64Array,
  a: number,
  down: number,
  across: number,
): void {
  for (let i = 0; i < count; i++) {
    for (let p = rowStart[unknowns[i]]; p < rowStart[unknowns[i] + 1]; p++) {
      const j = place[column[p]];
      if (j >= first) heap[a + i * down + j * across] = values[p];
    }
  }
}

function addRemainder(
  remainder: Float64Array,
  places: Int32Array,
  count: number,
  heap: Float64Array,
  a: number,
  size: number,
): void {
  for (let i = 0, at = 0; i < count; i++) {
    const row = a + places[i] * size;
    for (let j = 0; j < count; j++) heap[row + places[j]] += remainder[at++];
  }
}

export function solveFronts({ fronts, records }: FrontalFactors, right: Matrix, transposed: boolean): Matrix {
  const space = openWorkspace();
  const x = space.put(right.data);
  const record = space.reserve(records.reduce((most, { length }) => Math.max(most, length), 0));
  const substitute = (index: number, forward: boolean): void => {
    const { unknowns, count } = fronts[index];
    space.heap.set(records[index], record);
    space.kernels.substituteFront(unknowns.length, count, record, right.cols, x, forward, transposed);
  };
  for (let index = 0; index < fronts.length; index++) substitute(index, true);
  for (let index = fronts.length - 1; index >= 0; index--) substitute(index, false);
  return space.take(x, right.rows, right.cols);
}
