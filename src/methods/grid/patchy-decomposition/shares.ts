/** Which nodes each thread sweeps, and which values it exchanges with the others. */
import type { Grid } from '../../../numerics/grid';
import { select } from './patches';

export interface Share {
  /** What it sweeps: its own nodes, and perhaps a fringe of others'. */
  order: Int32Array;
  own: Int32Array;
  /** The nodes of other threads that it reads. Where patches overlap, some are its own too. */
  halo: Int32Array;
  /** Its own nodes that other threads read. */
  rim: Int32Array;
}

/**
 * Paths that run along a border cross it again and again, and each crossing would wait a sweep for the exchange.
 * So a thread also sweeps this share of the box's width beyond its patches, and then drops those values.
 */
const FRINGE = 0.01;

function joined(parts: Int32Array[]): Int32Array {
  const all = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** The largest part goes to the thread with the least work so far. */
function dealOut(parts: Int32Array[], threads: number): Int32Array[] {
  const hands = Array.from({ length: threads }, (): Int32Array => new Int32Array());
  for (const part of parts.toSorted((a, b) => b.length - a.length)) {
    const idlest = hands.indexOf(hands.reduce((a, b) => (b.length < a.length ? b : a)));
    hands[idlest] = joined([hands[idlest], part]);
  }
  return hands;
}

/** 1 on the given nodes, 2 on their neighbours, and so on for so many layers; 0 beyond. */
function depths(grid: Grid, nodes: Int32Array, layers: number): Uint8Array {
  const row = grid.counts[0];
  const depth = new Uint8Array(grid.size);
  for (let k = 0; k < nodes.length; k++) depth[nodes[k]] = 1;
  let front: ArrayLike<number> = nodes;
  for (let layer = 1; layer <= layers; layer++) {
    const next: number[] = [];
    for (let k = 0; k < front.length; k++) {
      for (let centre = front[k] - row; centre <= front[k] + row; centre += row) {
        for (let node = centre - 1; node <= centre + 1; node++) {
          if (depth[node] > 0) continue;
          depth[node] = layer + 1;
          if (!grid.isOnEdge(node)) next.push(node);
        }
      }
    }
    front = next;
  }
  return depth;
}

/** With `sorted`, all inner nodes by increasing guess, each of several threads follows that order and has a fringe. */
export function shareOut(grid: Grid, parts: Int32Array[], threads: number, sorted?: Int32Array): Share[] {
  const none = new Int32Array();
  if (threads === 1) {
    const all = joined(parts);
    return [{ order: all, own: all, halo: none, rim: none }];
  }
  const hands = dealOut(parts, threads);
  const fringe = sorted ? Math.ceil(FRINGE * grid.counts[0]) : 0;
  const reach = hands.map((hand) => depths(grid, hand, fringe + 1));
  return hands.map((own, thread) => {
    const depth = reach[thread];
    const others = reach.filter((other) => other !== depth);
    const foreign = joined(hands.filter((hand) => hand !== own));
    return {
      order: sorted ? select(sorted, (node) => depth[node] > 0 && depth[node] <= fringe + 1) : own,
      own,
      halo: select(foreign, (node) => depth[node]),
      rim: select(own, (node) => others.some((other) => other[node])),
    };
  });
}
