/** What is kept of a sweep: the gains, as many X as memory allows, and a few numbers per step. */
import type { Vector } from '../../../model/model';
import { dot, rowOf, transpose, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Coefficients } from '../differential/equation';
import type { Point } from '../differential/steps';
import { Schedule } from '../schedule';
import type { Sweep } from './sweep';

/** Nothing is interpolated across a jump. All schedules run over the time to go. */
interface Stretch<S> {
  gains: Schedule;
  values: Schedule<S>;
  /** tr(σᵀXσ): what the noise costs per unit of time. */
  noiseRates: Schedule<number>;
}

export const RECORD_BYTES = 2.5e8;
const MOST_NAMED_STATES = 3;

export class SweepRecord<S> {
  readonly stretches: Stretch<S>[] = [];
  readonly toGo: number[] = [];
  readonly traces: number[] = [];
  /** The upper triangle of X, if it is small. */
  readonly entries: { i: number; j: number; values: number[] }[] = [];
  last!: { X: S; at: Coefficients; gain: Matrix };
  private readonly sweep: Sweep<S>;
  private readonly share: number;

  constructor(sweep: Sweep<S>, stretchCount: number) {
    const n = sweep.model.stateCount;
    this.sweep = sweep;
    this.share = RECORD_BYTES / 2 / stretchCount;
    for (let i = 0; i < n && n <= MOST_NAMED_STATES; i++) {
      for (let j = i; j < n; j++) this.entries.push({ i, j, values: [] });
    }
  }

  readonly visit = ({ s, X }: Point<S>, at: Coefficients, opens: boolean): void => {
    const { storage, model } = this.sweep;
    const gain = storage.gain(at, X);
    if (opens) {
      const capacity = (bytes: number): number => Math.max(8, Math.floor(this.share / (bytes + 300)));
      this.stretches.push({
        gains: new Schedule(capacity(gain.data.byteLength)),
        // A factor starts empty, and grows to some dozens of columns.
        values: new Schedule(capacity(Math.max(storage.bytes(X), 400 * model.stateCount))),
        noiseRates: new Schedule(),
      });
    }
    const { gains, values, noiseRates } = this.stretches[this.stretches.length - 1];
    gains.add(s, gain);
    values.add(s, X);
    if (model.noise) noiseRates.add(s, this.noiseRate(X, model.horizon.time - s));
    this.last = { X, at, gain };
    if (s === this.toGo.at(-1)) return;
    this.toGo.push(s);
    this.traces.push(model.states.reduce((sum, _, i) => sum + storage.entry(X, i, i), 0));
    for (const { i, j, values: history } of this.entries) history.push(storage.entry(X, i, j));
  };

  stretchAt(s: number): Stretch<S> {
    return this.stretches.findLast(({ gains }) => gains.times[0] < s) ?? this.stretches[0];
  }

  form(X: S, z: Vector): number {
    const image = new Float64Array(z.length);
    this.sweep.storage.apply(X, z, image);
    return dot(z, image);
  }

  /** What the noise adds to V with s to go, by Simpson's rule. */
  noiseCost(s: number): number {
    const { discount } = this.sweep.model.horizon;
    let total = 0;
    for (const { noiseRates } of this.stretches) {
      const { times } = noiseRates;
      for (let k = 1; k < times.length && times[k - 1] < s; k++) {
        const h = Math.min(s, times[k]) - times[k - 1];
        [1, 4, 1].forEach((share, node) => {
          const r = times[k - 1] + (node * h) / 2;
          const factor = ((share * h) / 6) * Math.exp(-discount * (s - r));
          noiseRates.blend(r, (rate, weight) => (total += factor * weight * rate));
        });
      }
    }
    return total;
  }

  private noiseRate(X: S, t: number): number {
    const { model, point } = this.sweep;
    const sigma = zeros(model.stateCount + 1, model.noise!.count);
    model.noise!.matrix(point.state, point.control, t, sigma.data.subarray(0, -sigma.cols));
    const sources = transpose(sigma);
    let sum = 0;
    for (let k = 0; k < sources.rows; k++) sum += this.form(X, rowOf(sources, k));
    return sum;
  }
}
