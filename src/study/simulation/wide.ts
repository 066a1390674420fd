/**
 * Flights of a field on a fine rectangle, where a factorisation costs as much as dozens of solves. The scheme is
 * SDIRK4 (Hairer and Wanner, Solving Ordinary Differential Equations II), L-stable of order 4 with an estimate of
 * order 3. Its Newton iteration tolerates an old Jacobian, so one sparse factorisation serves many steps.
 */
import type { ClosedLoop } from '../../model/closed-loop';
import type { Model, Vector } from '../../model/model';
import { addScaled, allFinite, maxNorm, norm, submatrix } from '../../numerics/dense';
import type { Breakdown } from '../../numerics/ode/integration';
import { ShiftedSystems } from '../../numerics/shifted-systems';
import type { SparseLu } from '../../numerics/sparse-lu';
import { solveVector, updateLu } from '../../numerics/updated-lu';

const FEWEST_STATES = 1500;
const MOST_CONTROLS = 100;
/** Of the estimate. The costs themselves come out about a hundred times closer. */
const TOLERANCE = 1e-4;
const MOST_ATTEMPTS = 5000;
const NEWTON_ROUNDS = 8;

const GAMMA = 1 / 4;
const STAGE_TIMES = [1 / 4, 3 / 4, 11 / 20, 1 / 2, 1];
const STAGE_WEIGHTS = [
  [],
  [1 / 2],
  [17 / 50, -1 / 25],
  [371 / 1360, -137 / 2720, 15 / 544],
  [25 / 24, -49 / 48, 125 / 16, -85 / 12],
];
const ERROR_WEIGHTS = [-3 / 16, -27 / 32, 25 / 32, 0, 1 / 4];

export function isWide({ field, stateCount, controlCount }: Model): boolean {
  return field?.space.length === 2 && stateCount >= FEWEST_STATES && controlCount <= MOST_CONTROLS;
}

/** The unknowns are the state and then the cost. */
export class WideIntegration {
  time = 0;
  previousTime = 0;
  state: Vector;
  private previous: Vector;
  private slope: Vector;
  private previousSlope: Vector;
  private readonly loop: ClosedLoop;
  private readonly n: number;
  private readonly maxStep: number;
  private h: number;
  private peak: number;
  private attempts = 0;
  private factors?: { h: number; time: number; lu?: SparseLu };

  constructor(loop: ClosedLoop, start: Vector, maxStep: number) {
    this.loop = loop;
    this.n = start.length - 1;
    this.maxStep = maxStep;
    this.previous = this.state = start.slice();
    this.previousSlope = this.slope = this.rate(0, start);
    this.peak = norm(start);
    const ownTime = this.peak / norm(this.slope.subarray(0, this.n));
    this.h = Math.min(maxStep, 0.01 * ownTime || 1e-4 * maxStep);
  }

  /** Takes one step that ends at `end` or before. */
  step(end: number): Breakdown | undefined {
    if (!allFinite(this.slope)) return 'not-a-number';
    while (this.attempts++ < MOST_ATTEMPTS) {
      const arrives = 1.01 * this.h >= end - this.time;
      const h = arrives ? end - this.time : this.h;
      if (this.factors?.h !== h) this.factor(h);
      const result = this.attempt(h);
      if (result && result.error <= 1) {
        [this.previous, this.previousSlope, this.previousTime] = [this.state, this.slope, this.time];
        [this.state, this.slope, this.time] = [result.next, result.slope, arrives ? end : this.time + h];
        this.peak = Math.max(this.peak, norm(this.state.subarray(0, this.n)));
        // The step grows only when that is worth a new factorisation.
        const growth = Math.min(8, 0.8 * result.error ** -0.25);
        if (growth >= 2) this.h = Math.min(growth * h, this.maxStep);
        return this.peak > 1e100 ? 'blow-up' : undefined;
      }
      if (!result && this.factors!.time < this.time) this.factors = undefined;
      else this.h = h * (result ? Math.max(0.2, 0.7 * result.error ** -0.25) : 0.25);
      if (!(this.h > 1e-10 * this.time + 1e-30))
        return maxNorm(this.slope) * this.time > 1e4 * maxNorm(this.state) ? 'blow-up' : 'not-a-number';
    }
    return 'step-limit';
  }

  /** Hermite's cubic on the last step. */
  interpolate(t: number, out: Vector): void {
    const { previous, state, previousSlope, slope } = this;
    const h = this.time - this.previousTime;
    const s = Math.min(1, (t - this.previousTime) / h);
    for (let i = 0; i < out.length; i++) {
      const change = state[i] - previous[i];
      const bend = (1 - s) * (h * previousSlope[i] - change) + s * (change - h * slope[i]);
      out[i] = previous[i] + s * change + s * (1 - s) * bend;
    }
  }

  private rate(t: number, y: Vector): Vector {
    const out = new Float64Array(y.length);
    this.loop.rate(t, y, out);
    return out;
  }

  private factor(h: number): void {
    const { sparse, lowRank } = this.loop.jacobian(this.time, this.state);
    const [left, right] = [lowRank!.left, lowRank!.right].map((M) => submatrix(M, 0, 0, M.rows - 1, this.n));
    const lu = updateLu(new ShiftedSystems(sparse).factor(-1 / (GAMMA * h)), left, right);
    this.factors = { h, time: this.time, lu };
  }

  /** (I − γhJ)⁻¹ times the state's part of y. */
  private damp(y: Vector, h: number): Vector {
    const x = solveVector(this.factors!.lu!, y.subarray(0, this.n));
    for (let i = 0; i < x.length; i++) x[i] /= -GAMMA * h;
    return x;
  }

  private allowance(y: Vector): number {
    return TOLERANCE * Math.max(norm(y.subarray(0, this.n)), 1e-3 * this.peak) + 1e-13;
  }

  /** Solves y = base + γh f(t, y), starting from y. Returns the slope there, unless Newton's method fails. */
  private solveStage(t: number, h: number, base: Vector, y: Vector): Vector | undefined {
    const { n } = this;
    for (let round = 0, last = Infinity; round < NEWTON_ROUNDS; round++) {
      const slope = this.rate(t, y);
      const defect = new Float64Array(n);
      for (let i = 0; i < n; i++) defect[i] = base[i] + GAMMA * h * slope[i] - y[i];
      const enough = 0.01 * this.allowance(y);
      if (last < enough || (round > 0 && norm(defect) < enough)) {
        // Taken from the stage itself, the slope does not magnify what Newton's method left in stiff modes.
        for (let i = 0; i < n; i++) slope[i] = (y[i] - base[i]) / (GAMMA * h);
        y[n] = base[n] + GAMMA * h * slope[n];
        return allFinite(slope) ? slope : undefined;
      }
      const change = this.damp(defect, h);
      const size = norm(change);
      if (!(size < 0.7 * last)) return undefined;
      addScaled(y, 1, change);
      last = size;
    }
    return undefined;
  }

  private attempt(h: number): { next: Vector; slope: Vector; error: number } | undefined {
    if (!this.factors!.lu) return undefined;
    const { n } = this;
    const slopes: Vector[] = [];
    const next = this.state.slice();
    const estimate = new Float64Array(n + 1);
    for (const [stage, weights] of STAGE_WEIGHTS.entries()) {
      const base = this.state.slice();
      weights.forEach((weight, j) => addScaled(base, h * weight, slopes[j]));
      const slope = this.solveStage(this.time + STAGE_TIMES[stage] * h, h, base, next);
      if (!slope) return undefined;
      slopes.push(slope);
      addScaled(estimate, h * ERROR_WEIGHTS[stage], slope);
    }
    const costAllowance = TOLERANCE * Math.max(Math.abs(next[n]), Math.abs(this.state[n])) + 1e-13;
    const error = Math.max(
      norm(this.damp(estimate, h)) / this.allowance(next),
      Math.abs(estimate[n]) / costAllowance,
    );
    return { next, slope: slopes[slopes.length - 1], error };
  }
}
