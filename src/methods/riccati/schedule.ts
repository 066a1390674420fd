import { clamp } from '../../numerics/axis';
import type { Matrix } from '../../numerics/matrix-types';

/** Matrices at ascending times. When there are too many, every other one is dropped; the ends always stay. */
export class Schedule<Entry = Matrix> {
  times: number[] = [];
  matrices: Entry[] = [];
  private readonly capacity: number;
  private stride = 1;
  private added = 0;

  constructor(capacity: number = Infinity) {
    this.capacity = capacity;
  }

  get thinned(): boolean {
    return this.stride > 1;
  }

  add(time: number, matrix: Entry): void {
    const lastIsKept = (this.added++ - 1) % this.stride === 0;
    if (!lastIsKept) {
      this.times.pop();
      this.matrices.pop();
    }
    if (this.times.length >= this.capacity) {
      this.times = this.times.filter((_, k) => k % 2 === 0);
      this.matrices = this.matrices.filter((_, k) => k % 2 === 0);
      this.stride *= 2;
    }
    this.times.push(time);
    this.matrices.push(matrix);
  }

  /** Visits the matrices around a time with their weights in the interpolant: cubic, or linear once thinned. */
  blend(time: number, visit: (matrix: Entry, weight: number) => void): void {
    const { times, matrices } = this;
    const t = clamp(time, times[0], times[times.length - 1]);
    let after = times.length - 1;
    for (let before = -1; after - before > 1;) {
      const middle = (before + after) >> 1;
      if (times[middle] < t) before = middle;
      else after = middle;
    }
    if (times[after] === t) return visit(matrices[after], 1);
    const count = Math.min(this.thinned ? 2 : 4, times.length);
    const first = clamp(after - (count >> 1), 0, times.length - count);
    for (let k = first; k < first + count; k++) {
      let weight = 1;
      for (let j = first; j < first + count; j++)
        if (j !== k) weight *= (t - times[j]) / (times[k] - times[j]);
      visit(matrices[k], weight);
    }
  }
}
