/**
 * V and ∇V at one state from the state and costate equations: section 2.2 of Dolgov, Kalise and Saluzzi (2023).
 * Hermite–Simpson collocation on a fixed graded mesh, continued from the last path, so visit neighbours in turn.
 */
import type { Model, Vector } from '../../../model/model';
import { BandedLu } from '../../../numerics/banded-lu';
import { addScaled, maxNorm, norm, quadraticForm } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { type Entry, fromEntries, onPattern } from '../../../numerics/sparse';
import type { Sample } from '../../riccati/state-dependent/sampler';
import { addTransposed } from '../../trajectory/plant';
import { Law } from './law';
import type { Regulator } from './regulator';

const MOST_NEWTON_STEPS = 14;
const TOLERANCE = 1e-10;
/** Of the continuation, as a share of the way. */
const SHORTEST_STRIDE = 1 / 256;
/** A path that leaves more of its cost to the linear regulator has not come to rest. */
const LARGEST_TAIL = 1e-3;

export class PontryaginSampler {
  private readonly model: Model;
  private readonly regulator: Regulator;
  private readonly law: Law;
  private readonly times: number[];
  private readonly system: SparseMatrix;
  private readonly lu: BandedLu;
  private readonly A: SparseMatrix;
  private readonly work: Record<'x' | 'p' | 'u' | 'slope' | 'rate' | 'change', Vector>;
  /** The displacement and then the costate at each time, and the same in the middle of each interval. */
  private path: Vector;
  private readonly middles: Vector;
  private readonly rates: Vector;
  private readonly middleRates: Vector;

  constructor(model: Model, regulator: Regulator, horizon: number, intervals: number) {
    const { stateCount: n, controlCount: m } = model;
    [this.model, this.regulator, this.law] = [model, regulator, new Law(model, regulator.rest, true)];
    // The intervals grow geometrically, from a fraction of the fastest time constant.
    const growth = Math.max(5, Math.log(3 * regulator.speed * horizon));
    this.times = Array.from(
      { length: intervals + 1 },
      (_, k) => (horizon * Math.expm1((growth * k) / intervals)) / Math.expm1(growth),
    );
    const entries: Entry[] = Array.from({ length: n }, (_, i) => [i, i, 1]);
    for (let k = 0; k < intervals; k++)
      for (let i = 0; i < 2 * n; i++)
        for (let j = 0; j < 4 * n; j++) entries.push([n + 2 * n * k + i, 2 * n * k + j, 1]);
    const last = 2 * n * intervals;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) entries.push([last + n + i, last + j, -2 * regulator.P.data[i * n + j]]);
      entries.push([last + n + i, last + n + i, 1]);
    }
    const size = last + 2 * n;
    this.system = fromEntries(size, size, entries);
    this.lu = new BandedLu(this.system);
    this.A = onPattern(model.derivatives.statePattern());
    const [x, p, u, slope, rate, change] = [n, n, m, m, n, n].map((length) => new Float64Array(length));
    this.work = { x, p, u, slope, rate, change };
    [this.path, this.rates, this.middles, this.middleRates] = [0, 1, 2, 3].map(() => new Float64Array(size));
  }

  /** z is the displacement from rest. Undefined where no path to rest is found. */
  sample(z: Vector): Sample | undefined {
    const n = z.length;
    for (let attempt = 0; attempt < 2; attempt++) {
      const value = this.continueTo(z) ? this.cost() : NaN;
      if (Number.isFinite(value)) return { value, gradient: this.path.slice(n, 2 * n) };
      this.path.fill(0);
    }
    return undefined;
  }

  private continueTo(z: Vector): boolean {
    const from = this.path.slice(0, z.length);
    for (let [done, stride] = [0, 1]; done < 1;) {
      const share = Math.min(1, done + stride);
      if (this.solveFrom(from.map((entry, i) => entry + share * (z[i] - entry))))
        [done, stride] = [share, 1.5 * stride];
      else if ((stride /= 3) < SHORTEST_STRIDE) return false;
    }
    return true;
  }

  /** Newton's method, which keeps its matrix while the defects fall fast. A failure leaves the path as it was. */
  private solveFrom(start: Vector): boolean {
    const w = this.path.slice();
    const defects = new Float64Array(w.length);
    for (let step = 0, last = Infinity; step < MOST_NEWTON_STEPS; step++) {
      const size = this.measure(w, start, defects);
      if (size <= TOLERANCE * maxNorm(w)) {
        this.path = w;
        return true;
      }
      if (!(size < (step === 1 ? 30 * last : last))) return false;
      if ((step === 0 || size > 0.05 * last) && !this.factor(w)) return false;
      this.lu.solve(defects);
      addScaled(w, -1, defects);
      last = size;
    }
    return false;
  }

  /** The rates of the state and the costate that stand in `w` from `at` on. Leaves x and u in `work`. */
  private flow(w: Vector, at: number, out: Vector, to: number): void {
    const { model, A } = this;
    const { x, p, u, slope, rate, change } = this.work;
    const n = x.length;
    for (let i = 0; i < n; i++) {
      x[i] = this.regulator.rest.state[i] + w[at + i];
      p[i] = w[at + n + i];
    }
    this.law.control(x, p, u);
    model.dynamics(x, u, 0, rate);
    model.derivatives.stateJacobian(x, u, 0, A.values);
    model.derivatives.costGradient(x, u, 0, change, slope);
    addTransposed(A, A.values, p, change);
    for (let i = 0; i < n; i++) {
      out[to + i] = rate[i];
      out[to + n + i] = model.horizon.discount * p[i] - change[i];
    }
  }

  private measure(w: Vector, start: Vector, defects: Vector): number {
    const { times, rates, middles, middleRates } = this;
    const n = start.length;
    const width = 2 * n;
    for (let at = 0; at < w.length; at += width) this.flow(w, at, rates, at);
    for (let k = 0, at = 0; k + 1 < times.length; k++, at += width) {
      const h = times[k + 1] - times[k];
      for (let i = at; i < at + width; i++)
        middles[i] = (w[i] + w[i + width]) / 2 + (h / 8) * (rates[i] - rates[i + width]);
      this.flow(middles, at, middleRates, at);
      for (let i = at; i < at + width; i++)
        defects[n + i] = w[i + width] - w[i] - (h / 6) * (rates[i] + 4 * middleRates[i] + rates[i + width]);
    }
    const end = defects.subarray(w.length - n);
    this.regulator.evaluate(w.subarray(w.length - width, w.length - n), end);
    for (let i = 0; i < n; i++) [defects[i], end[i]] = [w[i] - start[i], w[w.length - n + i] - end[i]];
    return norm(defects);
  }

  /** The Jacobian of `flow` at one point, by forward differences from its known rates. */
  private differentiate(w: Vector, rates: Vector, at: number, out: Vector, nudged: Vector): void {
    const width = nudged.length;
    for (let j = 0; j < width; j++) {
      const kept = w[at + j];
      const nudge = 1e-7 * (Math.abs(kept) + 1e-2);
      w[at + j] += nudge;
      this.flow(w, at, nudged, 0);
      w[at + j] = kept;
      for (let i = 0; i < width; i++) out[i * width + j] = (nudged[i] - rates[at + i]) / nudge;
    }
  }

  private factor(w: Vector): boolean {
    const { times, system } = this;
    const width = 2 * this.model.stateCount;
    const nudged = new Float64Array(width);
    const [first, middle, second] = [0, 1, 2].map(() => new Float64Array(width * width));
    this.differentiate(w, this.rates, 0, second, nudged);
    for (let k = 0; k + 1 < times.length; k++) {
      const h = times[k + 1] - times[k];
      first.set(second);
      this.differentiate(this.middles, this.middleRates, k * width, middle, nudged);
      this.differentiate(w, this.rates, (k + 1) * width, second, nudged);
      for (let i = 0; i < width; i++) {
        const row = system.rowStart[width / 2 + k * width + i];
        for (let j = 0; j < width; j++) {
          let before = 0;
          let after = 0;
          for (let l = 0; l < width; l++) {
            before += middle[i * width + l] * first[l * width + j];
            after += middle[i * width + l] * second[l * width + j];
          }
          const at = i * width + j;
          const one = Number(i === j);
          system.values[row + j] = -one - (h / 6) * (first[at] + 2 * middle[at] + (h / 2) * before);
          system.values[row + width + j] = one - (h / 6) * (second[at] + 2 * middle[at] - (h / 2) * after);
        }
      }
    }
    return this.lu.factor(system.values);
  }

  /** By Simpson's rule along the path that was measured last; NaN if it has not come to rest. */
  private cost(): number {
    const { times, path, middles, regulator, work } = this;
    const n = this.model.stateCount;
    const { discount } = this.model.horizon;
    const rates = new Float64Array(2 * n);
    const level = regulator.evaluate(new Float64Array(n), work.change);
    const paid = (w: Vector, k: number, t: number): number => {
      this.flow(w, 2 * n * k, rates, 0);
      return Math.exp(-discount * t) * (this.law.cost(work.x, work.u) - discount * level);
    };
    let total = 0;
    for (let k = 0; k + 1 < times.length; k++) {
      const [from, to] = [times[k], times[k + 1]];
      total +=
        ((to - from) / 6) *
        (paid(path, k, from) + 4 * paid(middles, k, (from + to) / 2) + paid(path, k + 1, to));
    }
    const tail = Math.exp(-discount * times.at(-1)!) * quadraticForm(regulator.P, path.subarray(-2 * n, -n));
    return tail <= LARGEST_TAIL * Math.abs(total) + 1e-14 ? level + total + tail : NaN;
  }
}
