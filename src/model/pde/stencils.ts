/**
 * The field and its space derivatives at every node, as linear maps of the states and the edges' values.
 * Differences are central. A Neumann or Robin edge eliminates a ghost node, which keeps the Laplacian
 * symmetric under the trapezoid weights. On a Dirichlet edge, where only integrands ask, they are one-sided.
 */
import type { SparseMatrix } from '../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../numerics/sparse';
import { collocationStencil } from './chebyshev';
import { fixesValue, isPeriodic, type Mesh, type Side } from './mesh';

/** Pairs of a column and its coefficient; a column may repeat. */
type Terms = [column: number, coefficient: number][];
type NodeTerms = (node: number) => Terms;

/** The column that holds an edge's value at one of its nodes; none where that value is always 0. */
export type EdgeColumn = (axis: number, side: Side, node: number) => number | undefined;

const scaled = (terms: Terms, factor: number): Terms =>
  terms.map(([column, value]) => [column, value * factor]);

/** `axes` lists the axes to differentiate along: none, one or two. */
export function stencil(
  mesh: Mesh,
  edgeColumn: EdgeColumn,
  columnCount: number,
  axes: number[],
): SparseMatrix {
  if (mesh.collocated) {
    const columns = [edgeColumn(0, 0, 0), edgeColumn(0, 1, mesh.nodeCount - 1)];
    return collocationStencil(mesh.space[0], columns, columnCount, axes.length);
  }
  const edgeValue = (axis: number, side: Side, node: number): Terms => {
    const column = edgeColumn(axis, side, node);
    return column === undefined ? [] : [[column, 1]];
  };

  const value: NodeTerms = (node) => {
    if (mesh.stateAt[node] >= 0) return [[mesh.stateAt[node], 1]];
    const given = mesh.space.flatMap(({ edges }, axis) => {
      const side = mesh.sideOf(axis, node);
      if (side === undefined || !fixesValue(edges[side])) return [];
      return [scaled(edgeValue(axis, side, mesh.original(node)), 1 / edges[side].a)];
    });
    // Two conditions meet in a corner, and need not agree.
    return scaled(given.flat(), 1 / given.length);
  };

  /** Σ weights[k] · of(the node `first + k·direction` places along the axis). */
  const along = (
    of: NodeTerms,
    axis: number,
    node: number,
    first: number,
    direction: number,
    weights: number[],
  ): Terms => {
    const space = mesh.space[axis];
    const index = mesh.indexAlong(axis, node);
    return weights.flatMap((weight, k) => {
      let reached = index + first + k * direction;
      if (isPeriodic(space)) reached = (reached + space.nodes - 1) % (space.nodes - 1);
      return weight ? scaled(of(node + (reached - index) * mesh.strides[axis]), weight) : [];
    });
  };

  const endOf = (axis: number, node: number): Side | undefined =>
    isPeriodic(mesh.space[axis]) ? undefined : mesh.sideOf(axis, node);
  const fluxEndOf = (axis: number, node: number): Side | undefined => {
    const side = endOf(axis, node);
    return side === undefined || fixesValue(mesh.space[axis].edges[side]) ? undefined : side;
  };

  const difference = (of: NodeTerms, axis: number, node: number): Terms => {
    const h = mesh.spacing[axis];
    const side = endOf(axis, node);
    if (side === undefined) return scaled(along(of, axis, node, -1, 1, [-0.5, 0, 0.5]), 1 / h);
    const inward = side ? -1 : 1;
    return scaled(along(of, axis, node, 0, inward, [-1.5, 2, -0.5]), inward / h);
  };

  const slope = (axis: number, node: number): Terms => {
    const side = fluxEndOf(axis, node);
    if (side === undefined) return difference(value, axis, node);
    const { a, b } = mesh.space[axis].edges[side];
    return [...scaled(edgeValue(axis, side, node), 1 / b), ...scaled(value(node), -a / b)];
  };

  const curvature = (axis: number, node: number): Terms => {
    const h = mesh.spacing[axis];
    const side = endOf(axis, node);
    if (side === undefined) return scaled(along(value, axis, node, -1, 1, [1, -2, 1]), 1 / h ** 2);
    const inward = side ? -1 : 1;
    if (fluxEndOf(axis, node) === undefined) {
      const weights = mesh.space[axis].nodes > 3 ? [2, -5, 4, -1] : [1, -2, 1];
      return scaled(along(value, axis, node, 0, inward, weights), 1 / h ** 2);
    }
    const neighbours = along(value, axis, node, 0, inward, [-2, 2]);
    return [...scaled(neighbours, 1 / h ** 2), ...scaled(slope(axis, node), (-2 * inward) / h)];
  };

  /** On a flux edge the known slope is differentiated along that edge. */
  const mixed: NodeTerms = (node) => {
    const across = fluxEndOf(0, node) === undefined ? 1 : 0;
    return difference((neighbour) => slope(across, neighbour), 1 - across, node);
  };

  const termsAt: NodeTerms = (node) => {
    if (axes.length === 0) return value(node);
    if (axes.length === 1) return slope(axes[0], node);
    return axes[0] === axes[1] ? curvature(axes[0], node) : mixed(node);
  };
  const entries = Array.from(mesh.allNodes).flatMap((node) =>
    termsAt(node).flatMap(([column, weight]): Entry[] => (weight ? [[node, column, weight]] : [])),
  );
  return fromEntries(mesh.nodeCount, columnCount, entries);
}
