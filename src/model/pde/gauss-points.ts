/** Two Gauss points per axis in every cell, and the hat functions there. */
import type { SparseMatrix } from '../../numerics/matrix-types';
import { applySparse, type Entry, forEachEntry, fromEntries } from '../../numerics/sparse';
import type { Vector } from '../model';
import type { Mesh } from './mesh';

/** Where formulas are evaluated: the mesh's nodes, then any further points. */
export interface Sites {
  count: number;
  positions: Vector[];
  /** The sites that an integral sums over, and their weights. */
  quadrature: Int32Array;
  weights: Vector;
  /** A map to the nodes, extended to all sites; with `axis`, by its slope along that axis. */
  extend(atNodes: SparseMatrix, values?: SparseMatrix, axis?: number): SparseMatrix;
  interpolate(atNodes: Vector): Vector;
}

export const nodeSites = ({ nodeCount, positions, allNodes, weights }: Mesh): Sites => ({
  count: nodeCount,
  positions,
  quadrature: allNodes,
  weights,
  extend: (atNodes) => atNodes,
  interpolate: (atNodes) => atNodes,
});

const SHARES = [-1, 1].map((sign) => 0.5 + sign / Math.sqrt(12));

/** A row per Gauss point and a column per node: the hat functions, or their slopes along `axis`. */
export function hatFunctions({ space, spacing, strides, nodeCount }: Mesh, axis?: number): SparseMatrix {
  let rows: [node: number, weight: number][][] = [[[0, 1]]];
  space.forEach(({ nodes }, k) => {
    const earlier = rows;
    rows = Array.from({ length: 2 * (nodes - 1) }).flatMap((_, point) => {
      const share = SHARES[point % 2];
      const factors = k === axis ? [-1 / spacing[k], 1 / spacing[k]] : [1 - share, share];
      return earlier.map((terms) =>
        terms.flatMap(([node, weight]) =>
          factors.map((factor, side): [number, number] => [
            node + ((point >> 1) + side) * strides[k],
            weight * factor,
          ]),
        ),
      );
    });
  });
  const entries = rows.flatMap((terms, point) => terms.map(([node, weight]): Entry => [point, node, weight]));
  return fromEntries(rows.length, nodeCount, entries);
}

export function gaussSites(mesh: Mesh): Sites {
  const { nodeCount, spacing } = mesh;
  const hats = hatFunctions(mesh);
  const count = nodeCount + hats.rows;
  const interpolate = (atNodes: Vector): Vector => {
    const all = new Float64Array(count);
    all.set(atNodes);
    applySparse(hats, atNodes, all.subarray(nodeCount));
    return all;
  };
  return {
    count,
    positions: mesh.positions.map(interpolate),
    quadrature: Int32Array.from({ length: hats.rows }, (_, point) => nodeCount + point),
    weights: new Float64Array(hats.rows).fill(spacing.reduce((weight, h) => (weight * h) / 2, 1)),
    interpolate,
    extend(atNodes, { rowStart, column, values } = atNodes, axis?: number) {
      const entries: Entry[] = [];
      forEachEntry(atNodes, (...entry) => entries.push(entry));
      forEachEntry(hatFunctions(mesh, axis), (point, node, weight) => {
        for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
          entries.push([nodeCount + point, column[k], weight * values[k]]);
        }
      });
      return fromEntries(count, atNodes.cols, entries);
    },
  };
}
