/**
 * RODAS, the L-stable linearly implicit pair of orders 4 and 3 from Hairer and Wanner, Solving Ordinary
 * Differential Equations II. One factorisation a step, and no nonlinear iteration.
 */
import { addScaled, dot, rowOf } from '../dense';
import { sparseRowSumNorm } from '../sparse';
import { ShiftedSolver } from './shifted-solver';
import type { Jacobian, OdeSystem, Stepper } from './system';

const GAMMA = 0.25;
const STAGE_TIMES = [0, 0.386, 0.21, 0.63, 1, 1];
const TIME_WEIGHTS = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const FIFTH_STAGE = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const STAGE_WEIGHTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  FIFTH_STAGE,
  [...FIFTH_STAGE, 1],
];
const COUPLINGS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
const DENSE_QUADRATIC = [
  10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662,
];
const DENSE_CUBIC = [
  -0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872,
];

export class Rosenbrock implements Stepper {
  readonly errorOrder = 4;
  private readonly system: OdeSystem;
  private readonly increments: Float64Array[];
  private readonly slope: Float64Array;
  private readonly timeDerivative: Float64Array;
  private jacobian?: Jacobian;
  private solver?: ShiftedSolver;
  private prepared = false;

  /** The system must have a Jacobian. */
  constructor(system: OdeSystem, size: number) {
    this.system = system;
    this.increments = STAGE_TIMES.map(() => new Float64Array(size));
    this.slope = new Float64Array(size);
    this.timeDerivative = new Float64Array(size);
  }

  reset(): void {
    this.prepared = false;
  }

  accept(): void {
    this.prepared = false;
  }

  attempt(t: number, y: Float64Array, h: number, next: Float64Array, error: Float64Array): void {
    const { system, increments } = this;
    if (!this.prepared) this.prepare(t, y, h);
    const solver = (this.solver ??= new ShiftedSolver(this.jacobian!.sparse));
    if (!solver.factor(this.jacobian!, 1 / (GAMMA * h))) {
      error.fill(NaN);
      return;
    }
    increments.forEach((increment, s) => {
      next.set(y);
      for (let j = 0; j < s; j++) addScaled(next, STAGE_WEIGHTS[s][j], increments[j]);
      if (s === 0) increment.set(this.slope);
      else system.rate(t + STAGE_TIMES[s] * h, next, increment);
      for (let j = 0; j < s; j++) addScaled(increment, COUPLINGS[s][j] / h, increments[j]);
      addScaled(increment, h * TIME_WEIGHTS[s], this.timeDerivative);
      solver.solve(increment);
    });
    error.set(increments[5]);
    addScaled(next, 1, error);
  }

  fastestRate(): number {
    const { sparse, lowRank } = this.jacobian!;
    let rate = sparseRowSumNorm(sparse);
    for (let k = 0; lowRank && k < lowRank.left.rows; k++) {
      rate += Math.abs(dot(rowOf(lowRank.left, k), rowOf(lowRank.right, k)));
    }
    return rate;
  }

  interpolate(fraction: number, y: Float64Array, next: Float64Array, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = y[i] + fraction * (next[i] - y[i]);
    for (let s = 0; s < 5; s++) {
      const weight = fraction * (1 - fraction) * (DENSE_QUADRATIC[s] + fraction * DENSE_CUBIC[s]);
      const increment = this.increments[s];
      for (let i = 0; i < out.length; i++) out[i] += weight * increment[i];
    }
  }

  private prepare(t: number, y: Float64Array, h: number): void {
    const { system, slope, timeDerivative } = this;
    const later = t + Math.max(1e-6 * h, 4 * Number.EPSILON * Math.abs(t));
    system.rate(later, y, timeDerivative);
    system.rate(t, y, slope);
    for (let i = 0; i < y.length; i++) timeDerivative[i] = (timeDerivative[i] - slope[i]) / (later - t);
    this.jacobian = system.jacobian!(t, y);
    this.prepared = true;
  }
}
