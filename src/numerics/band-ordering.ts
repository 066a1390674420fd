import type { SparsePattern } from './matrix-types';

export interface BandOrdering {
  /** The new place of each unknown. */
  position: Int32Array;
  /** The largest distance of an entry from the diagonal. */
  bandwidth: number;
}

function measure({ rows, rowStart, column }: SparsePattern, order: readonly number[]): BandOrdering {
  const position = new Int32Array(rows);
  order.forEach((node, place) => (position[node] = place));
  let bandwidth = 0;
  for (let i = 0; i < rows; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
      bandwidth = Math.max(bandwidth, Math.abs(position[i] - position[column[p]]));
    }
  }
  return { position, bandwidth };
}

function neighbourLists({ rows, rowStart, column }: SparsePattern): number[][] {
  const sets = Array.from({ length: rows }, () => new Set<number>());
  for (let i = 0; i < rows; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
      sets[i].add(column[p]);
      sets[column[p]].add(i);
    }
  }
  return sets.map((set) => [...set].sort((a, b) => sets[a].size - sets[b].size));
}

function breadthFirst(neighbours: readonly number[][], root: number): number[] {
  const reached = new Set([root]);
  for (const node of reached) for (const next of neighbours[node]) reached.add(next);
  return [...reached];
}

/** The Cuthill–McKee ordering of a square pattern, or the given order where that is no wider. */
export function narrowBand(pattern: SparsePattern): BandOrdering {
  const nodes = Array.from({ length: pattern.rows }, (_, i) => i);
  const given = measure(pattern, nodes);
  if (given.bandwidth <= 2 || pattern.column.length > pattern.rows ** 2 / 2) return given;
  const neighbours = neighbourLists(pattern);
  const order = new Set<number>();
  for (const node of nodes) {
    if (order.has(node)) continue;
    // The last node that a search reaches lies at the rim, from where the levels are narrowest.
    const rim = breadthFirst(neighbours, node).at(-1)!;
    for (const next of breadthFirst(neighbours, rim)) order.add(next);
  }
  const reordered = measure(pattern, [...order]);
  return reordered.bandwidth < given.bandwidth ? reordered : given;
}
