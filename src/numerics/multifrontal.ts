/** Sparse elimination front by front (Duff and Reid, 1983). Pivots are sought within a front's own rows only. */
import type { Matrix, SparseMatrix } from './matrix-types';
import type { Front } from './nested-dissection';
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

function remainderLength({ unknowns, count }: Front): number {
  return (unknowns.length - count) ** 2;
}

/** Where each front's remainder waits for its parent. Parents follow their subtrees, so a stack will do. */
function stackRemainders(fronts: readonly Front[]): { offsets: number[]; height: number } {
  const offsets: number[] = [];
  let [top, height] = [0, 0];
  for (const front of fronts) {
    if (front.children.length > 0) top = offsets[front.children[0]];
    offsets.push(top);
    top += remainderLength(front);
    height = Math.max(height, top);
  }
  return { offsets, height };
}

export function factorFronts(A: SparseMatrix, fronts: readonly Front[]): FrontalFactors {
  const At = transposeSparse(A);
  const storage = new Float64Array(fronts.reduce((total, front) => total + recordLength(front), 0));
  const largest = fronts.reduce((most, front) => Math.max(most, front.unknowns.length), 0);
  const { offsets, height } = stackRemainders(fronts);
  const space = openWorkspace();
  const { kernels } = space;
  const [a, stack] = [space.reserve(largest * (largest + 2)), space.reserve(height)];
  const [pivots, places] = [space.reserve(largest), space.reserve(largest)];
  /** Each unknown's place in the present front; negative once it is eliminated. */
  const place = new Int32Array(A.rows);
  const records: Float64Array[] = [];
  let growth = 0;
  for (let index = 0, used = 0; index < fronts.length; index++) {
    const front = fronts[index];
    const { unknowns, count, children } = front;
    const size = unknowns.length;
    for (let i = 0; i < size; i++) place[unknowns[i]] = i;
    space.heap.fill(0, a, a + size * size);
    scatterRows(A, front, place, 0, space.heap, a, size, 1);
    scatterRows(At, front, place, count, space.heap, a, 1, size);
    for (const child of children) {
      const { unknowns: theirs, count: first } = fronts[child];
      const { heap } = space;
      for (let i = first; i < theirs.length; i++) heap[places + i - first] = place[theirs[i]];
      kernels.addRemainder(theirs.length - first, stack + offsets[child], places, size, a);
    }
    for (let i = 0; i < count; i++) place[unknowns[i]] = -1;
    if (!kernels.factorLu(size, a, count, pivots)) {
      return { fronts, records, growth, failure: size === count ? 'singular' : 'pivot' };
    }
    growth = Math.max(growth, kernels.splitFront(size, count, a, stack + offsets[index]));
    const length = recordLength(front);
    space.heap.set(unknowns, a + length - count - size);
    space.heap.copyWithin(a + length - count, pivots, pivots + count);
    records.push(storage.subarray(used, (used += length)));
    records[index].set(space.look(a, length));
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
