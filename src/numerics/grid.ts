import { type Axis, linspace } from './axis';

/**
 * A uniform tensor grid, the first axis running fastest. It owns its edges: a periodic axis wraps and does
 * not store its repeated end node, and a point outside any other axis is clamped to it.
 */
export class Grid {
  readonly axes: readonly Axis[];
  readonly dimension: number;
  /** Stored nodes per axis. */
  readonly counts: number[];
  readonly spacing: number[];
  readonly strides: number[];
  readonly coordinates: Float64Array[];
  readonly size: number;
  /** Where `locate` leaves the corners of a cell and their weights. */
  readonly corners: Int32Array;
  readonly weights: Float64Array;

  /** `nodes` counts both ends of every axis, periodic or not. */
  constructor(axes: readonly Axis[], nodes: readonly number[]) {
    this.axes = axes;
    this.dimension = axes.length;
    this.counts = axes.map((axis, k) => nodes[k] - (axis.periodic ? 1 : 0));
    this.spacing = axes.map((axis, k) => (axis.max - axis.min) / (nodes[k] - 1));
    this.coordinates = axes.map((axis, k) => linspace(axis.min, axis.max, nodes[k]).slice(0, this.counts[k]));
    this.strides = this.counts.map((_, k) => this.counts.slice(0, k).reduce((a, b) => a * b, 1));
    this.size = this.counts.reduce((a, b) => a * b, 1);
    this.corners = new Int32Array(2 ** this.dimension);
    this.weights = new Float64Array(2 ** this.dimension);
  }

  /** The position of a node along one axis. */
  indexOn(axis: number, node: number): number {
    return ((node / this.strides[axis]) | 0) % this.counts[axis];
  }

  point(node: number, out: Float64Array): Float64Array {
    for (let k = 0; k < this.dimension; k++) out[k] = this.coordinates[k][this.indexOn(k, node)];
    return out;
  }

  isOnEdge(node: number): boolean {
    for (let k = 0; k < this.dimension; k++) {
      const index = this.indexOn(k, node);
      if (!this.axes[k].periodic && (index === 0 || index === this.counts[k] - 1)) return true;
    }
    return false;
  }

  contains(x: ArrayLike<number>): boolean {
    return this.axes.every((axis, k) => {
      const slack = 1e-9 * this.spacing[k];
      return axis.periodic || (x[k] >= axis.min - slack && x[k] <= axis.max + slack);
    });
  }

  /** Fills `corners` and `weights` with the multilinear stencil of x. */
  locate(x: ArrayLike<number>): void {
    const { corners, weights } = this;
    corners[0] = 0;
    weights[0] = 1;
    for (let k = 0, filled = 1; k < this.dimension; k++, filled *= 2) {
      const count = this.counts[k];
      let position = (x[k] - this.axes[k].min) / this.spacing[k];
      let lower: number;
      if (this.axes[k].periodic) {
        position -= count * Math.floor(position / count);
        lower = Math.min(position | 0, count - 1);
      } else {
        position = Math.min(Math.max(position, 0), count - 1);
        lower = Math.min(position | 0, count - 2);
      }
      const share = position - lower;
      const upper = lower + 1 === count ? 0 : lower + 1;
      for (let c = 0; c < filled; c++) {
        corners[filled + c] = corners[c] + upper * this.strides[k];
        corners[c] += lower * this.strides[k];
        weights[filled + c] = weights[c] * share;
        weights[c] *= 1 - share;
      }
    }
  }

  interpolate(values: ArrayLike<number>, x: ArrayLike<number>): number {
    this.locate(x);
    let sum = 0;
    for (let c = 0; c < this.corners.length; c++) sum += this.weights[c] * values[this.corners[c]];
    return sum;
  }

  nearestNode(x: ArrayLike<number>): number {
    this.locate(x);
    let best = 0;
    for (let c = 1; c < this.corners.length; c++) if (this.weights[c] > this.weights[best]) best = c;
    return this.corners[best];
  }

  /** A function's values at all nodes. */
  tabulate(valueAt: (x: Float64Array, node: number) => number): Float64Array {
    const x = new Float64Array(this.dimension);
    const values = new Float64Array(this.size);
    for (let node = 0; node < this.size; node++) values[node] = valueAt(this.point(node, x), node);
    return values;
  }
}
