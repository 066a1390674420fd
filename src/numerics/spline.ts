/** Tensor-product cubic splines on a uniform grid, held as B-spline coefficients. */
import type { Grid } from './grid';
import { type Interpolant, mapLines } from './interpolant';

/** The root of z² + 4z + 1 by which the influence of a node fades. */
const POLE = Math.sqrt(3) - 2;
/** POLE to this power is below rounding. */
const FADE = 30;

/** Entry i + 1 of `c` belongs to node i. The first two cells share one cubic, and so do the last two. */
function fitNotAKnot(v: Float64Array, c: Float64Array, pivots: Float64Array): void {
  const n = v.length;
  c[2] = v[1] - (v[0] - 2 * v[1] + v[2]) / 6;
  c[n - 1] = v[n - 2] - (v[n - 3] - 2 * v[n - 2] + v[n - 1]) / 6;
  for (let i = 2; i < n - 2; i++) c[i + 1] = (6 * v[i] - c[i]) * pivots[i];
  for (let i = n - 3; i >= 2; i--) c[i + 1] -= pivots[i] * c[i + 2];
  for (let i = 1; i >= 0; i--) c[i] = 6 * v[i] - 4 * c[i + 1] - c[i + 2];
  for (let i = n - 2; i < n; i++) c[i + 2] = 6 * v[i] - 4 * c[i + 1] - c[i];
}

/** A recursive filter forward and then backward, each run in from far enough round the circle. */
function fitPeriodic(v: Float64Array, c: Float64Array): void {
  const n = v.length;
  let sum = 0;
  for (let i = -FADE; i < n; i++) {
    sum = v[(i + FADE * n) % n] + POLE * sum;
    if (i >= 0) c[i + 1] = sum;
  }
  sum = 0;
  for (let i = n + FADE; i >= 0; i--) {
    sum = POLE * (sum - 6 * c[(i % n) + 1]);
    if (i < n) c[i + 1] = sum;
  }
  [c[0], c[n + 1], c[n + 2]] = [c[n], c[1], c[2]];
}

/** In differences, so that rounding is not amplified far beyond the cell. */
function cubic(a: number, b: number, c: number, d: number, t: number): number {
  const bend = a - b + (c - b);
  return b + bend / 6 + t * ((c - a) / 2 + t * (bend / 2 + (t * (d - a - 3 * (c - b))) / 6));
}

/** Not-a-knot, or periodic where the axis is. Beyond the grid the last cubic goes on. Needs 4 nodes per axis. */
export class CubicSpline implements Interpolant {
  readonly size: number;
  private readonly grid: Grid;
  private readonly lengths: number[];
  private readonly strides: Int32Array;
  private readonly shares: Float64Array;
  private readonly origins: Float64Array;
  private readonly densities: Float64Array;
  private readonly cells: Int32Array;
  private readonly wraps: Uint8Array;
  private readonly pivots: Float64Array;

  constructor(grid: Grid) {
    this.grid = grid;
    this.size = grid.size;
    this.wraps = Uint8Array.from(grid.axes, ({ periodic }) => Number(periodic));
    this.cells = Int32Array.from(grid.counts, (count, k) => count - 1 + this.wraps[k]);
    this.lengths = Array.from(this.cells, (cells) => cells + 3);
    this.strides = Int32Array.from(this.lengths, (_, k) =>
      this.lengths.slice(0, k).reduce((a, b) => a * b, 1),
    );
    this.shares = new Float64Array(grid.dimension);
    this.origins = Float64Array.from(grid.axes, ({ min }) => min);
    this.densities = Float64Array.from(grid.spacing, (spacing) => 1 / spacing);
    this.pivots = new Float64Array(Math.max(...grid.counts));
    for (let i = 2; i < this.pivots.length; i++) this.pivots[i] = 1 / (4 - this.pivots[i - 1]);
  }

  point(node: number, out: Float64Array): Float64Array {
    return this.grid.point(node, out);
  }

  fit(values: Float64Array): Float64Array {
    const shape = [...this.grid.counts];
    let data = values;
    this.lengths.forEach((length, k) => {
      data = mapLines(
        data,
        shape,
        k,
        length,
        this.wraps[k] ? fitPeriodic : (v, c) => fitNotAKnot(v, c, this.pivots),
      );
      shape[k] = length;
    });
    return data;
  }

  evaluate(coefficients: Float64Array, x: Float64Array): number {
    const { shares, cells } = this;
    let first = 0;
    for (let k = 0; k < shares.length; k++) {
      let position = (x[k] - this.origins[k]) * this.densities[k];
      if (this.wraps[k]) position -= cells[k] * Math.floor(position / cells[k]);
      const cell = position > 0 ? (position < cells[k] ? position | 0 : cells[k] - 1) : 0;
      shares[k] = position - cell;
      first += cell * this.strides[k];
    }
    return shares.length === 1
      ? this.line(coefficients, first)
      : this.block(coefficients, first, shares.length - 1);
  }

  private line(c: Float64Array, i: number): number {
    return cubic(c[i], c[i + 1], c[i + 2], c[i + 3], this.shares[0]);
  }

  private block(c: Float64Array, i: number, axis: number): number {
    const s = this.strides[axis];
    const t = this.shares[axis];
    if (axis === 1)
      return cubic(this.line(c, i), this.line(c, i + s), this.line(c, i + 2 * s), this.line(c, i + 3 * s), t);
    const k = axis - 1;
    return cubic(
      this.block(c, i, k),
      this.block(c, i + s, k),
      this.block(c, i + 2 * s, k),
      this.block(c, i + 3 * s, k),
      t,
    );
  }
}
