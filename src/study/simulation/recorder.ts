import type { Vector } from '../../model/model';
import type { Trajectory } from '../results';

export type Path = Pick<Trajectory, 'times' | 'states' | 'controls' | 'costs'>;

const MOST_ROWS = 8192;
const MOST_NUMBERS = 2 ** 21;
/** The rows spent evenly in time, and again on the travel of the state and of the control. */
const TIME_ROWS = 300;
const TRAVEL_ROWS = 150;
/** Wider rows than this get fewer of those, down to a fifth. */
const FULL_WIDTH = 5000;

/** Collects a path in bounded memory, and keeps the rows where something happens. */
export class Recorder {
  private readonly stateCount: number;
  /** A row holds the time, the cost, the state and the control. */
  private readonly width: number;
  private readonly capacity: number;
  private readonly share: number;
  private data: Float64Array;
  private count = 0;

  constructor(stateCount: number, controlCount: number) {
    this.stateCount = stateCount;
    this.width = 2 + stateCount + controlCount;
    this.share = Math.max(0.2, Math.min(1, FULL_WIDTH / this.width));
    const fewestRows = this.share < 1 ? 1024 * this.share : 2048;
    this.capacity = Math.ceil(
      Math.max(fewestRows, Math.min(MOST_ROWS, Math.floor(MOST_NUMBERS / this.width))),
    );
    this.data = new Float64Array(Math.ceil(512 * this.share) * this.width);
  }

  /** A row replaces the one before it if they share their time. */
  add(t: number, x: Vector, u: Vector, cost: number): void {
    if (this.count > 0 && this.data[(this.count - 1) * this.width] === t) this.count--;
    if (this.count >= this.capacity) this.thin();
    let at = this.count++ * this.width;
    if (at === this.data.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.data);
      this.data = larger;
    }
    const { data } = this;
    data[at++] = t;
    data[at++] = cost;
    for (let i = 0; i < x.length; i++) data[at++] = x[i];
    for (let j = 0; j < u.length; j++) data[at++] = u[j];
  }

  finish(): Path {
    if (this.count > this.share * (TIME_ROWS + 2 * TRAVEL_ROWS)) this.thin();
    const controlsFrom = 2 + this.stateCount;
    return {
      times: this.columns(0, 1),
      costs: this.columns(1, 2),
      states: this.columns(2, controlsFrom),
      controls: this.columns(controlsFrom, this.width),
    };
  }

  private columns(from: number, to: number): Float64Array {
    const { data, count, width } = this;
    const result = new Float64Array(count * (to - from));
    for (let row = 0, at = 0; row < count; row++) {
      for (let j = from; j < to; j++) result[at++] = data[row * width + j];
    }
    return result;
  }

  private thin(): void {
    const { data, count, width } = this;
    const keep = new Uint8Array(count);
    keep[0] = keep[count - 1] = 1;
    this.markEvenly(keep, 0, 1, TIME_ROWS);
    this.markEvenly(keep, 2, 2 + this.stateCount, TRAVEL_ROWS);
    this.markEvenly(keep, 2 + this.stateCount, width, TRAVEL_ROWS);
    this.count = 0;
    for (let row = 0; row < count; row++) {
      if (keep[row]) data.copyWithin(this.count++ * width, row * width, (row + 1) * width);
    }
  }

  /** Marks rows at equal distances travelled by some columns, and both sides of every jump. */
  private markEvenly(keep: Uint8Array, from: number, to: number, rows: number): void {
    const { data, count, width } = this;
    const travelled = new Float64Array(count);
    for (let row = 1; row < count; row++) {
      let sum = 0;
      for (let at = row * width + from; at < row * width + to; at++)
        sum += Math.abs(data[at] - data[at - width]);
      travelled[row] = travelled[row - 1] + (sum || 0);
    }
    const spacing = travelled[count - 1] / (this.share * rows);
    for (let row = 1; row < count && spacing > 0; row++) {
      const passed = Math.floor(travelled[row] / spacing) - Math.floor(travelled[row - 1] / spacing);
      if (passed >= 1) keep[row] = 1;
      if (passed >= 2) keep[row - 1] = 1;
    }
  }
}
