/** The problem as a maximisation, in displacements x from the rest point, with p the gradient of the payoff. */
import { expandCost, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { dot, scale } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { SparsePattern } from '../../../numerics/matrix-types';

export class Hamiltonian {
  readonly model: Model;
  readonly rest: OperatingPoint;
  /** The best input and the velocity under it, as of the last call. */
  readonly input: Vector;
  readonly velocity: Vector;
  private readonly inverseWeight: Vector;
  private readonly pattern: SparsePattern;
  private readonly state: Vector;
  private readonly inputMatrix: Vector;
  private readonly jacobian: Vector;
  private readonly byState: Vector;
  private readonly byInput: Vector;
  private readonly point: Vector;
  private readonly slope: Vector;
  private readonly stage: Vector;
  private readonly rate: Vector;
  private readonly sum: Vector;

  constructor(model: Model, rest: OperatingPoint) {
    const { stateCount: n, controlCount: m } = model;
    const vectors = (count: number, size: number): Vector[] =>
      Array.from({ length: count }, () => new Float64Array(size));
    this.model = model;
    this.rest = rest;
    this.inverseWeight = invert(scale(expandCost(model, rest).R, 2)).data;
    this.pattern = model.derivatives.statePattern();
    this.jacobian = new Float64Array(this.pattern.column.length);
    this.inputMatrix = new Float64Array(n * m);
    [this.input, this.byInput] = vectors(2, m);
    [this.state, this.velocity, this.byState, this.point, this.slope] = vectors(5, n);
    [this.stage, this.rate, this.sum] = vectors(3, 2 * n + 1);
  }

  /** Finds the best input, and returns the running payoff under it. */
  respond(x: Vector, p: Vector): number {
    const { model, rest, state, input, inputMatrix, byInput, inverseWeight } = this;
    const { stateCount: n, controlCount: m, derivatives } = model;
    for (let i = 0; i < n; i++) state[i] = rest.state[i] + x[i];
    derivatives.controlJacobian(state, rest.control, 0, inputMatrix);
    derivatives.costGradient(state, rest.control, 0, this.byState, byInput);
    for (let j = 0; j < m; j++) for (let i = 0; i < n; i++) byInput[j] -= inputMatrix[i * m + j] * p[i];
    for (let j = 0; j < m; j++) {
      input[j] = rest.control[j];
      for (let k = 0; k < m; k++) input[j] -= inverseWeight[j * m + k] * byInput[k];
    }
    model.dynamics(state, input, 0, this.velocity);
    return -model.runningCost(state, input, 0);
  }

  /** H(x, p), which is 0 where p is the true gradient. */
  at(x: Vector, p: Vector): number {
    return -this.respond(x, p) - dot(p, this.velocity);
  }

  /** Moves y = (x, p, payoff so far) along a characteristic by one classical Runge–Kutta step, in place. */
  advance(y: Vector, step: number): void {
    const { stage, rate, sum } = this;
    for (let s = 0; s < 4; s++) {
      this.differentiate(s === 0 ? y : stage);
      const weight = s === 0 || s === 3 ? step / 6 : step / 3;
      const ahead = s === 2 ? step : step / 2;
      for (let i = 0; i < y.length; i++) {
        sum[i] = (s === 0 ? y[i] : sum[i]) + weight * rate[i];
        stage[i] = y[i] + ahead * rate[i];
      }
    }
    for (let i = 0; i < y.length; i++) y[i] = sum[i];
  }

  private differentiate(y: Vector): void {
    const { point, slope, rate, state, input, jacobian, byState } = this;
    const { stateCount: n, derivatives } = this.model;
    const { rowStart, column } = this.pattern;
    for (let i = 0; i < n; i++) {
      point[i] = y[i];
      slope[i] = y[n + i];
    }
    rate[2 * n] = this.respond(point, slope);
    derivatives.costGradient(state, input, 0, byState, this.byInput);
    derivatives.stateJacobian(state, input, 0, jacobian);
    for (let i = 0; i < n; i++) {
      rate[i] = this.velocity[i];
      rate[n + i] = byState[i];
    }
    for (let i = 0; i < n; i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) rate[n + column[k]] -= jacobian[k] * slope[i];
  }
}
