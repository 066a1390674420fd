import { clamp } from '../axis';
import { DormandPrince } from './dormand-prince';
import { Heun } from './heun';
import { Rosenbrock } from './rosenbrock';
import type { OdeSystem, Stepper } from './system';

export interface StepOptions {
  /** The local error allowed, relative to each unknown, or to a thousandth of its peak so far. Default 1e-7. */
  tolerance?: number;
  maxStep?: number;
  /** Counts rejected steps too. Default 200 000. */
  maxSteps?: number;
  /** By default the scheme changes as stiffness comes and goes. */
  scheme?: 'explicit' | 'stiff';
}

/** Why no further step is possible. `blow-up`: the solution or its rate grows without bound. */
export type Breakdown = 'blow-up' | 'not-a-number' | 'step-limit';

const ABSOLUTE_TOLERANCE = 1e-13;
const OVERFLOW = 1e100;
/** Dormand–Prince is stable up to h·|λ| = 3.3; but loses its order on stiff modes well before. */
const STIFF_ABOVE = 1.25;
const EXPLICIT_BELOW = 0.25;
const VOTES_TO_SWITCH = 12;
/** A jump in f can call for a step below the resolution of t; a singularity calls for many in a row. */
const MOST_FORCED_STEPS = 8;

/** An initial value problem, solved one adaptive step at a time. */
export class Integration {
  time: number;
  state: Float64Array;
  previousTime: number;
  attempts = 0;

  private previous: Float64Array;
  private readonly system: OdeSystem;
  private readonly error: Float64Array;
  private readonly peaks: Float64Array;
  private readonly tolerance: number;
  private readonly maxStep: number;
  private readonly maxSteps: number;
  private automatic: boolean;
  private readonly explicit: Stepper;
  private implicit?: Stepper;
  private stepper: Stepper;
  private largestPeak = 0;
  private h = 0;
  private minStep = 0;
  private votes = 0;
  private forcedSteps = 0;

  constructor(system: OdeSystem, start: Float64Array, time: number, options: StepOptions = {}) {
    this.system = system;
    this.time = this.previousTime = time;
    this.state = start.slice();
    this.previous = start.slice();
    this.error = new Float64Array(start.length);
    this.peaks = new Float64Array(start.length);
    this.tolerance = options.tolerance ?? 1e-7;
    this.maxStep = options.maxStep ?? Infinity;
    this.maxSteps = options.maxSteps ?? 200_000;
    this.automatic = !options.scheme && system.jacobian !== undefined;
    this.stepper = this.explicit = new DormandPrince(system, start.length);
    if (options.scheme === 'stiff' && system.jacobian) this.switchScheme();
    this.notePeaks();
  }

  /** Call when f has jumped at the current time. */
  restart(): void {
    this.stepper.reset();
  }

  /** From now on steps of this length pass whatever their error: the way through a right side that chatters. */
  forceSteps(length: number): void {
    this.minStep = length;
    this.automatic = false;
    this.stepper = new Heun(this.system, this.state.length);
  }

  /** Takes one step that ends at `end` or before. */
  step(end: number): Breakdown | undefined {
    if (this.automatic && this.votes >= VOTES_TO_SWITCH) this.switchScheme();
    const { stepper, time, state, previous: next } = this;
    this.h ||= 1e-4 * (end - time);
    const resolution = Math.max(16 * Number.EPSILON * Math.abs(time), 1e-30);
    const shortest = Math.max(resolution, this.minStep);
    let growthLimit = 5;
    while (this.attempts++ < this.maxSteps) {
      const wanted = Math.max(shortest, Math.min(this.h, this.maxStep));
      const arrives = 1.01 * wanted >= end - time;
      const h = arrives ? end - time : wanted;
      stepper.attempt(time, state, h, next, this.error);
      const error = this.errorNorm(next);
      const change = error < 1e-5 ? 5 : 0.9 * error ** (-1 / stepper.errorOrder);
      if (error <= 1) {
        this.forcedSteps = 0;
      } else if (wanted > shortest) {
        this.h = h * (change > 0.2 ? change : 0.2);
        growthLimit = 1;
        continue;
      } else if (Number.isNaN(error)) {
        return this.largestPeak > 1e10 || this.forcedSteps > 0 ? 'blow-up' : 'not-a-number';
      } else if (this.minStep < resolution && ++this.forcedSteps > MOST_FORCED_STEPS) {
        return 'blow-up';
      }
      // A step cut short by `end` says nothing against the longer one.
      this.h = Math.max(h * clamp(change, 0.2, growthLimit), arrives && change > 1 ? wanted : 0);
      this.commit(arrives ? end : time + h);
      if (this.automatic) this.vote(h, end);
      return this.largestPeak > OVERFLOW ? 'blow-up' : undefined;
    }
    return 'step-limit';
  }

  /** The solution at a time within the last step, which must have succeeded; `out` may omit trailing unknowns. */
  interpolate(t: number, out: Float64Array): void {
    if (t >= this.time) {
      for (let i = 0; i < out.length; i++) out[i] = this.state[i];
    } else {
      const fraction = (t - this.previousTime) / (this.time - this.previousTime);
      this.stepper.interpolate(fraction, this.previous, this.state, out);
    }
  }

  private commit(time: number): void {
    const next = this.previous;
    this.previous = this.state;
    this.state = next;
    this.previousTime = this.time;
    this.time = time;
    this.stepper.accept();
    this.notePeaks();
  }

  private notePeaks(): void {
    const { state, peaks } = this;
    const proper = state.length - (this.system.quadratures ?? 0);
    for (let i = 0; i < state.length; i++) {
      peaks[i] = Math.max(peaks[i], Math.abs(state[i]));
      if (i < proper && peaks[i] > this.largestPeak) this.largestPeak = peaks[i];
    }
  }

  /** 1 at the tolerance, and NaN when the step is not finite. */
  private errorNorm(next: Float64Array): number {
    const { state, error, peaks, tolerance } = this;
    const proper = state.length - (this.system.quadratures ?? 0);
    let squares = 0;
    let worstQuadrature = 0;
    for (let i = 0; i < state.length; i++) {
      if (!Number.isFinite(next[i] + error[i])) return NaN;
      const size = Math.max(Math.abs(state[i]), Math.abs(next[i]), 1e-3 * peaks[i]);
      const floor = i < proper ? 1e-6 * this.largestPeak : 0;
      const ratio = error[i] / (ABSOLUTE_TOLERANCE + tolerance * Math.max(size, floor));
      if (i < proper) squares += ratio * ratio;
      else worstQuadrature = Math.max(worstQuadrature, Math.abs(ratio));
    }
    return Math.max(Math.sqrt(squares / proper), worstQuadrature);
  }

  private vote(h: number, end: number): void {
    const explicit = this.stepper === this.explicit;
    // Over a short stretch a few explicit steps are cheaper than one factorisation.
    if (explicit && end - this.time < 20 * h) return;
    const stiffness = h * this.stepper.fastestRate();
    const otherIsBetter = explicit ? stiffness > STIFF_ABOVE : stiffness < EXPLICIT_BELOW;
    this.votes = otherIsBetter ? this.votes + 1 : Math.max(0, this.votes - 1);
  }

  private switchScheme(): void {
    this.implicit ??= new Rosenbrock(this.system, this.state.length);
    this.stepper = this.stepper === this.explicit ? this.implicit : this.explicit;
    this.stepper.reset();
    this.votes = 0;
  }
}
