/** The nodes of an interval or a rectangle, and which of them carry the state. */
import { linspace } from '../../numerics/axis';
import { isCollocation, type PdeScheme } from '../../scenario/document';
import type { ResolvedEdge, ResolvedSpace } from '../../scenario/resolved';
import type { Vector } from '../model';
import { chebyshevPoints, chebyshevWeights } from './chebyshev';

export type Side = 0 | 1;

export const isPeriodic = (space: ResolvedSpace): boolean => space.edges[0].kind === 'periodic';

/** The condition gives the field itself, not its flux. */
export const fixesValue = (edge: ResolvedEdge): boolean => edge.kind !== 'periodic' && edge.b === 0;

/** Nodes are numbered with the first axis running fastest. */
export class Mesh {
  readonly space: ResolvedSpace[];
  readonly nodeCount: number;
  /** The nodes are Chebyshev points, and neither end is a state. */
  readonly collocated: boolean;
  /** Of even nodes. */
  readonly spacing: number[];
  readonly strides: number[];
  readonly ticks: Vector[];
  /** Per axis, the coordinate of every node. */
  readonly positions: Vector[];
  /** The weight of every node in an integral. */
  readonly weights: Vector;
  readonly allNodes: Int32Array;
  /** The node of each state. */
  readonly freeNodes: Int32Array;
  /** The state of each node, or -1 where an edge condition gives the field. */
  readonly stateAt: Int32Array;

  constructor(space: ResolvedSpace[], scheme: PdeScheme = 'central') {
    this.space = space;
    this.collocated = isCollocation(scheme);
    this.nodeCount = space.reduce((count, { nodes }) => count * nodes, 1);
    this.spacing = space.map(({ min, max, nodes }) => (max - min) / (nodes - 1));
    this.strides = space.map((_, axis) => (axis ? space[0].nodes : 1));
    this.ticks = space.map((line) =>
      this.collocated ? chebyshevPoints(line) : linspace(line.min, line.max, line.nodes),
    );
    this.allNodes = Int32Array.from({ length: this.nodeCount }, (_, node) => node);
    this.positions = this.ticks.map((ticks, axis) =>
      Float64Array.from(this.allNodes, (node) => ticks[this.indexAlong(axis, node)]),
    );
    this.weights = this.weightsFor(scheme);
    this.freeNodes = this.allNodes.filter((node) => this.original(node) === node && !this.isFixed(node));
    const stateAt = new Int32Array(this.nodeCount).fill(-1);
    this.freeNodes.forEach((node, state) => (stateAt[node] = state));
    this.stateAt = this.allNodes.map((node) => stateAt[this.original(node)]);
  }

  indexAlong(axis: number, node: number): number {
    return Math.floor(node / this.strides[axis]) % this.space[axis].nodes;
  }

  sideOf(axis: number, node: number): Side | undefined {
    const index = this.indexAlong(axis, node);
    return index === 0 ? 0 : index === this.space[axis].nodes - 1 ? 1 : undefined;
  }

  edgeNodes(axis: number, side: Side): Int32Array {
    return this.allNodes.filter((node) => this.sideOf(axis, node) === side);
  }

  positionOf(node: number): Vector {
    return Float64Array.from(this.positions, (coordinates) => coordinates[node]);
  }

  /** The weights of the states: a periodic seam counts from both of its sides. */
  stateWeights(): Vector {
    const weights = new Float64Array(this.freeNodes.length);
    this.stateAt.forEach((state, node) => {
      if (state >= 0) weights[state] += this.weights[node];
    });
    return weights;
  }

  /** The last node of a periodic axis repeats the first. */
  original(node: number): number {
    if (this.collocated) return node;
    return this.space.reduce(
      (found, space, axis) =>
        isPeriodic(space) && this.sideOf(axis, node) === 1
          ? found - (space.nodes - 1) * this.strides[axis]
          : found,
      node,
    );
  }

  private weightsFor(scheme: PdeScheme): Vector {
    if (scheme === 'chebyshev') return chebyshevWeights(this.space[0]);
    return Float64Array.from(this.allNodes, (node) =>
      scheme === 'chebyshev-sum'
        ? Number(!this.isFixed(node))
        : this.spacing.reduce(
            (weight, h, axis) => weight * (this.sideOf(axis, node) === undefined ? h : h / 2),
            1,
          ),
    );
  }

  private isFixed(node: number): boolean {
    return this.space.some(({ edges }, axis) => {
      const side = this.sideOf(axis, node);
      return side !== undefined && (this.collocated || fixesValue(edges[side]));
    });
  }
}
