import { confine } from '../numerics/axis';
import { addScaled, allFinite, maxNorm, rowOf, zeros } from '../numerics/dense';
import type { Matrix } from '../numerics/matrix-types';
import type { Jacobian, OdeSystem } from '../numerics/ode/system';
import { onPattern } from '../numerics/sparse';
import { admit } from './controls';
import type { Model, Vector } from './model';

export interface Feedback {
  (x: Vector, t: number, u: Vector): void;
  /** Of a linear feedback: −∂u/∂x in the leading columns. It spares the Jacobian a call per state. */
  gain?: Matrix;
  /** The same at a state, of a feedback that is not linear. */
  gainAt?(x: Vector): Matrix;
}

/**
 * A model under a feedback, as a differential equation. The unknowns are the state, with periodic entries
 * left unwrapped, and optionally the discounted cost paid so far.
 */
export class ClosedLoop implements OdeSystem {
  readonly quadratures: number;
  /** The wrapped state and the admitted control at the point last visited. */
  readonly x: Vector;
  readonly u: Vector;
  /** When the feedback last gave NaN for a finite state. */
  feedbackFailedAt = NaN;
  private readonly model: Model;
  private readonly feedback: Feedback;
  private readonly velocity: Vector;
  private readonly periodicStates: number[];
  private held = false;

  constructor(model: Model, feedback: Feedback, { withCost }: { withCost: boolean }) {
    this.model = model;
    this.feedback = feedback;
    this.quadratures = withCost ? 1 : 0;
    this.x = new Float64Array(model.stateCount);
    this.u = new Float64Array(model.controlCount);
    this.velocity = new Float64Array(model.stateCount);
    this.periodicStates = model.states.flatMap((axis, i) => (axis.periodic ? [i] : []));
  }

  /** Sets `x` alone, and returns it. */
  locate(y: Vector): Vector {
    const { x, periodicStates } = this;
    for (let i = 0; i < x.length; i++) x[i] = y[i];
    for (let k = 0; k < periodicStates.length; k++) {
      const i = periodicStates[k];
      x[i] = confine(this.model.states[i], x[i]);
    }
    return x;
  }

  /** Sets `x` and, unless it is held, `u`. */
  visit(t: number, y: Vector): void {
    this.locate(y);
    if (!this.held) this.steer(t, this.u);
  }

  /** Samples the feedback here, and keeps that control until the next call. */
  hold(t: number, y: Vector): void {
    this.locate(y);
    this.steer(t, this.u);
    this.held = true;
  }

  rate(t: number, y: Vector, out: Vector): void {
    const { model, x, u, velocity } = this;
    this.visit(t, y);
    model.dynamics(x, u, t, velocity);
    for (let i = 0; i < x.length; i++) out[i] = velocity[i];
    if (this.quadratures) out[x.length] = this.discountFactor(t) * model.runningCost(x, u, t);
  }

  discountFactor(t: number): number {
    const { discount } = this.model.horizon;
    return discount === 0 ? 1 : Math.exp(-discount * t);
  }

  /** The feedback adds ∂f/∂u · ∂u/∂x, and the cost one dense row: both have low rank. */
  jacobian(t: number, y: Vector): Jacobian {
    const { model, x, u } = this;
    const { derivatives, stateCount: n, controlCount: m } = model;
    this.visit(t, y);
    const sparse = onPattern(derivatives.statePattern());
    derivatives.stateJacobian(x, u, t, sparse.values);
    const feedbackRank = this.held ? 0 : m;
    const left = zeros(feedbackRank + this.quadratures, y.length);
    const right = zeros(left.rows, y.length);
    if (!this.held) {
      const input = new Float64Array(n * m);
      derivatives.controlJacobian(x, u, t, input);
      for (let j = 0; j < m; j++) for (let i = 0; i < n; i++) left.data[j * y.length + i] = input[i * m + j];
      const gain = this.feedback.gain ?? this.feedback.gainAt?.(x);
      if (gain) this.admitGain(t, gain, right);
      else this.differenceFeedback(t, right);
    }
    if (this.quadratures) {
      const byControl = new Float64Array(m);
      const factor = this.discountFactor(t);
      derivatives.costGradient(x, u, t, rowOf(right, feedbackRank).subarray(0, n), byControl);
      for (let j = 0; j < feedbackRank; j++) left.data[j * y.length + n] = factor * byControl[j];
      left.data[feedbackRank * y.length + n] = factor;
    }
    // A formula such as sqrt(x) has a value at 0 but no derivative.
    for (const values of [sparse.values, left.data, right.data]) {
      for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = 0;
    }
    return { sparse, lowRank: { left, right } };
  }

  private steer(t: number, u: Vector): void {
    this.feedback(this.x, t, u);
    // Admitting could turn a NaN into a valid control, and hide the fault.
    if (!Number.isNaN(maxNorm(u))) admit(this.model.controls, u);
    else if (allFinite(this.x)) this.feedbackFailedAt = t;
  }

  /** The chain rule through the bounds on the control. */
  private admitGain(t: number, gain: Matrix, slopes: Matrix): void {
    const { x, u } = this;
    const wanted = new Float64Array(u.length);
    this.feedback(x, t, wanted);
    const nudge = 1e-7 * Math.max(maxNorm(wanted), 1e-6);
    for (let k = 0; k < u.length; k++) {
      const nudged = wanted.slice();
      nudged[k] += nudge;
      admit(this.model.controls, nudged);
      const row = rowOf(gain, k).subarray(0, x.length);
      for (let j = 0; j < u.length; j++) {
        if (nudged[j] !== u[j]) addScaled(rowOf(slopes, j), (u[j] - nudged[j]) / nudge, row);
      }
    }
  }

  private differenceFeedback(t: number, gain: Matrix): void {
    const { x, u } = this;
    const nudged = new Float64Array(u.length);
    const nudge = 1e-7 * Math.max(maxNorm(x), 1e-6);
    for (let i = 0; i < x.length; i++) {
      const kept = x[i];
      x[i] += nudge;
      this.steer(t, nudged);
      x[i] = kept;
      for (let j = 0; j < u.length; j++) gain.data[j * gain.cols + i] = (nudged[j] - u[j]) / nudge;
    }
  }
}
