/**
 * The control that a gradient of V asks for. A bound becomes u = umax·tanh(v/umax), and the cost gets the penalty
 * for which that is optimal: section 2.3 of Dolgov, Kalise and Saluzzi (2023).
 */
import type { OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import {
  add,
  applyMatrix,
  applyTransposed,
  maxNorm,
  multiply,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { saturationCost } from '../../trajectory/saturation';

const isSame = (A: Matrix, B: Matrix): boolean => maxNorm(add(A, B, -1).data) <= 1e-12 * maxNorm(A.data);

export class Law {
  /** Some bound is softened. */
  readonly softens: boolean;
  /** How far each control may go below and above its rest value; Infinity where no bound is softened. */
  readonly reach: { below: Vector; above: Vector };
  /** The inverse of ∂²ℓ/∂u², unless it depends on the state. */
  readonly inverse?: Matrix;
  /** u = u₀ − gain · ∇V, where that holds with one matrix. */
  readonly gain?: Matrix;
  readonly rest: OperatingPoint;
  private readonly model: Model;
  private readonly B: Matrix;
  private readonly free: Vector;
  private readonly pull: Vector;
  private readonly slope: Vector;
  private readonly unused: Vector;

  constructor(model: Model, rest: OperatingPoint, soften: boolean) {
    const { stateCount: n, controlCount: m, derivatives, controls } = model;
    [this.model, this.rest, this.B, this.unused] = [model, rest, zeros(n, m), new Float64Array(n)];
    [this.free, this.pull, this.slope] = [new Float64Array(m), new Float64Array(m), new Float64Array(m)];
    const [atRest, ...elsewhere] = [0, 0.1, -0.7, 3, -100].map((size) => {
      const x = scattered(n).map((value, i) => rest.state[i] + size * value);
      const B = zeros(n, m);
      derivatives.controlJacobian(x, rest.control, 0, B.data);
      return { B, ...derivatives.costHessian(x, rest.control, 0) };
    });
    if (elsewhere.every(({ uu }) => isSame(atRest.uu, uu))) this.inverse = invert(atRest.uu);
    if (this.inverse && elsewhere.every(({ B, xu }) => isSame(atRest.B, B) && maxNorm(xu.data) === 0))
      this.gain = multiply(this.inverse, transpose(atRest.B));

    const isApart =
      this.inverse && !controls.set && atRest.uu.data.every((r, k) => r === 0 || k % (m + 1) === 0);
    const room = (end: 'min' | 'max'): Vector =>
      Float64Array.from(controls.axes, (axis, j) =>
        axis.periodic ? Infinity : (end === 'max' ? 1 : -1) * (axis[end] - rest.control[j]),
      );
    const [below, above] = [room('min'), room('max')];
    const rooms = [...below, ...above];
    this.softens = Boolean(
      soften && isApart && rooms.every((size) => size > 0) && rooms.some(Number.isFinite),
    );
    this.reach = this.softens
      ? { below, above }
      : { below: below.fill(Infinity), above: above.fill(Infinity) };
  }

  control(x: Vector, gradient: Vector, u: Vector): void {
    const { model, rest, free, pull, slope, B } = this;
    if (this.gain) applyMatrix(this.gain, gradient, free);
    else {
      model.derivatives.controlJacobian(x, rest.control, 0, B.data);
      model.derivatives.costGradient(x, rest.control, 0, this.unused, slope);
      applyTransposed(B, gradient, pull);
      for (let j = 0; j < u.length; j++) pull[j] += slope[j];
      applyMatrix(this.inverse ?? invert(model.derivatives.costHessian(x, rest.control, 0).uu), pull, free);
    }
    for (let j = 0; j < u.length; j++) {
      const reach = this.reachOf(j);
      u[j] = rest.control[j] - (reach < Infinity ? reach * Math.tanh(free[j] / reach) : free[j]);
    }
  }

  /** The running cost with the penalty. u must be the last result of `control`. */
  cost(x: Vector, u: Vector): number {
    let cost = this.model.runningCost(x, u, 0);
    for (let j = 0; this.softens && j < u.length; j++) {
      const reach = this.reachOf(j);
      if (reach === Infinity) continue;
      const penalty = reach ** 2 * saturationCost(Math.abs(this.free[j]) / reach);
      cost += (penalty - (u[j] - this.rest.control[j]) ** 2 / 2) / this.inverse!.data[j * (u.length + 1)];
    }
    return cost;
  }

  private reachOf(j: number): number {
    return this.free[j] > 0 ? this.reach.below[j] : this.reach.above[j];
  }
}
