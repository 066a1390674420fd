/** The same system on the full grid, by sparse elimination: the reference in one or two dimensions. */
import type { Vector } from '../../../model/model';
import { type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse } from '../../../numerics/sparse-lu';
import type { LinearSystem } from './assemble';
import { valueAtNode } from './separated';

const ROWS_PER_SLICE = 1000;

/** Ψ at all nodes, or nothing if the system is singular. */
export function* solveDirectly({
  grid,
  operator,
  right,
}: LinearSystem): Generator<void, Vector | undefined, void> {
  const entries: Entry[] = [];
  const data = new Float64Array(grid.size);
  const row = new Map<number, number>();
  for (let node = 0; node < grid.size; node++) {
    const indices = grid.counts.map((_, k) => grid.indexOn(k, node));
    const spread = (slots: number[], k: number, column: number, value: number): void => {
      if (k === slots.length) return void row.set(column, (row.get(column) ?? 0) + value);
      const A = operator.matrices[k][slots[k]];
      for (let p = A.rowStart[indices[k]]; p < A.rowStart[indices[k] + 1]; p++)
        spread(slots, k + 1, column + A.column[p] * grid.strides[k], value * A.values[p]);
    };
    row.clear();
    for (const { weight, slots } of operator.terms) spread(slots, 0, 0, weight);
    for (const [column, value] of [...row].toSorted(([a], [b]) => a - b)) entries.push([node, column, value]);
    data[node] = valueAtNode(right, indices);
    if (node % ROWS_PER_SLICE === 0) yield;
  }
  const A = fromEntries(grid.size, grid.size, entries);
  yield;
  return factorSparse(A)?.solve({ rows: grid.size, cols: 1, data }).data;
}
