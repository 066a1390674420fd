type Vector = Float64Array;

const LEAF = 10;

/** Finds points by Euclidean distance. Each range of `order` is split at its middle, along its widest axis. */
export class KdTree {
  readonly points: Vector[];
  private readonly dimension: number;
  private readonly order: Int32Array;
  /** The points in the tree's order, one after another. */
  private readonly packed: Vector;
  /** Both are indexed by the middle of the range that they split. */
  private readonly axes: Uint8Array;
  private readonly cuts: Vector;
  private reachSquared = 0;

  constructor(points: Vector[]) {
    this.points = points;
    this.dimension = points[0].length;
    this.order = Int32Array.from(points.keys());
    this.axes = new Uint8Array(points.length);
    this.cuts = new Float64Array(points.length);
    this.split(0, points.length);
    this.packed = new Float64Array(points.length * this.dimension);
    this.order.forEach((index, place) => this.packed.set(points[index], place * this.dimension));
  }

  /** Visits every point nearer than the radius, with its squared distance. */
  within(z: Vector, radius: number, visit: (index: number, squared: number) => void): void {
    this.reachSquared = radius * radius;
    this.search(z, 0, this.order.length, visit);
  }

  /** The index is -1 if there is no point at a finite distance. */
  nearest(z: Vector, except: number = -1): { index: number; distance: number } {
    let best = -1;
    this.within(z, Infinity, (index, squared) => {
      if (index === except) return;
      best = index;
      this.reachSquared = squared;
    });
    return { index: best, distance: Math.sqrt(this.reachSquared) };
  }

  private split(from: number, to: number): void {
    if (to - from <= LEAF) return;
    const { points } = this;
    const range = this.order.subarray(from, to);
    let [axis, widest] = [0, 0];
    for (let k = 0; k < this.dimension; k++) {
      let [min, max] = [Infinity, -Infinity];
      for (const i of range) {
        min = Math.min(min, points[i][k]);
        max = Math.max(max, points[i][k]);
      }
      if (max - min > widest) [axis, widest] = [k, max - min];
    }
    range.sort((a, b) => points[a][axis] - points[b][axis]);
    const middle = (from + to) >> 1;
    this.axes[middle] = axis;
    this.cuts[middle] = points[this.order[middle]][axis];
    this.split(from, middle);
    this.split(middle, to);
  }

  private search(z: Vector, from: number, to: number, visit: (index: number, squared: number) => void): void {
    if (to - from <= LEAF) {
      const { packed, dimension } = this;
      for (let place = from; place < to; place++) {
        let squared = 0;
        for (let k = 0; k < dimension && squared < this.reachSquared; k++) {
          const gap = packed[place * dimension + k] - z[k];
          squared += gap * gap;
        }
        if (squared < this.reachSquared) visit(this.order[place], squared);
      }
      return;
    }
    const middle = (from + to) >> 1;
    const gap = z[this.axes[middle]] - this.cuts[middle];
    if (gap < 0) this.search(z, from, middle, visit);
    if (gap < 0 ? gap * gap < this.reachSquared : true) this.search(z, middle, to, visit);
    if (gap >= 0 && gap * gap < this.reachSquared) this.search(z, from, middle, visit);
  }
}
