/** A fill-reducing order for sparse elimination: George's nested dissection (1973), on levels of a breadth-first search. */
import type { SparsePattern } from './matrix-types';
import { addSparse, onPattern, transposeSparse } from './sparse';

/** A group of unknowns that are eliminated together, in one dense matrix. */
export interface Front {
  /** Its own `count` unknowns, then the later ones that they are coupled to. */
  unknowns: Int32Array;
  count: number;
  /** The earlier fronts whose remainders it takes in. */
  children: number[];
}

const LARGEST_LEAF = 16;

/** Groups of nodes in the order of elimination: each separator straight after the parts that it separates. */
function dissect({ rows, rowStart, column }: SparsePattern): number[][] {
  const groups: number[][] = [];
  const removed = new Uint8Array(rows);
  const seenBy = new Int32Array(rows);
  const level = new Int32Array(rows);
  let searches = 0;

  const search = (root: number): number[] => {
    const reached = [root];
    seenBy[root] = ++searches;
    level[root] = 0;
    for (let at = 0; at < reached.length; at++) {
      const node = reached[at];
      for (let p = rowStart[node]; p < rowStart[node + 1]; p++) {
        const next = column[p];
        if (removed[next] || seenBy[next] === searches) continue;
        seenBy[next] = searches;
        level[next] = level[node] + 1;
        reached.push(next);
      }
    }
    return reached;
  };

  const separatorOf = (part: number[]): number[] => {
    // The last node that a search reaches lies at the rim, from where the levels are narrowest.
    const nodes = search(part.at(-1)!);
    const depth = level[nodes.at(-1)!];
    if (depth < 2) return part;
    const middle = Math.min(depth - 1, level[nodes[nodes.length >> 1]]);
    return nodes.filter((node) => {
      if (level[node] !== middle) return false;
      for (let p = rowStart[node]; p < rowStart[node + 1]; p++) {
        if (!removed[column[p]] && level[column[p]] > middle) return true;
      }
      return false;
    });
  };

  const pending = Array.from({ length: rows }, (_, node) => node);
  for (let root = pending.pop(); root !== undefined; root = pending.pop()) {
    if (removed[root]) continue;
    const part = search(root);
    const group = part.length > LARGEST_LEAF ? separatorOf(part) : part;
    groups.push(group);
    for (const node of group) removed[node] = 1;
    for (const node of group) {
      for (let p = rowStart[node]; p < rowStart[node + 1]; p++)
        if (!removed[column[p]]) pending.push(column[p]);
    }
    if (!removed[root]) pending.push(root);
  }
  return groups.reverse();
}

/** The fronts of a square pattern, in the order of elimination. */
export function planFronts(pattern: SparsePattern): Front[] {
  const empty = onPattern(pattern);
  const graph = addSparse(empty, transposeSparse(empty));
  const groups = dissect(graph);
  const owner = new Int32Array(graph.rows);
  groups.forEach((group, index) => group.forEach((node) => (owner[node] = index)));
  const listedBy = new Int32Array(graph.rows).fill(-1);
  const children = groups.map((): number[] => []);
  const fronts: Front[] = [];
  groups.forEach((group, index) => {
    const unknowns = [...group];
    let parent = groups.length;
    const couple = (node: number): void => {
      if (owner[node] <= index || listedBy[node] === index) return;
      listedBy[node] = index;
      unknowns.push(node);
      parent = Math.min(parent, owner[node]);
    };
    for (const node of group) {
      for (let p = graph.rowStart[node]; p < graph.rowStart[node + 1]; p++) couple(graph.column[p]);
    }
    for (const child of children[index]) fronts[child].unknowns.forEach(couple);
    children[parent]?.push(index);
    fronts.push({ unknowns: Int32Array.from(unknowns), count: group.length, children: children[index] });
  });
  return fronts;
}
