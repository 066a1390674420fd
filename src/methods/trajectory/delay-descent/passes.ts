/** Explicit Euler steps with delays, and their exact adjoint. A row of the path has the states and then the controls. */
import type { DelayTerm, Model, Vector } from '../../../model/model';

/** A term's lag in steps: it reads two rows, and this share from the earlier. */
interface Lag extends DelayTerm {
  whole: number;
  share: number;
}

export class Passes {
  readonly step: number;
  readonly steps: number;
  readonly path: Vector;
  /** In the same rows: the costates, and the slopes of the cost by the controls. */
  readonly slopes: Vector;
  private readonly model: Model;
  private readonly plant: Model;
  private readonly start: Vector;
  private readonly lags: Lag[];
  /** The rows that pay running cost. */
  private readonly paying: number;
  private readonly x: Vector;
  private readonly inputs: Vector;

  constructor(model: Model, start: Vector, steps: number, paysAtEnd: boolean = false) {
    [this.model, this.plant, this.start, this.steps] = [model, model.delays?.plant ?? model, start, steps];
    this.step = model.horizon.time / steps;
    this.paying = steps + Number(paysAtEnd);
    this.path = new Float64Array((steps + 1) * (model.stateCount + model.controlCount));
    this.slopes = this.path.slice();
    this.lags = (model.delays?.terms ?? []).map((term) => {
      const whole = Math.floor(term.lag / this.step + 1e-7);
      const share = term.lag / this.step - whole;
      return { ...term, whole, share: share < 1e-7 ? 0 : share };
    });
    this.x = start.slice();
    this.inputs = new Float64Array(this.plant.controlCount);
  }

  get finalState(): Vector {
    return this.path.subarray(-this.model.stateCount - this.model.controlCount, -this.model.controlCount);
  }

  private load(row: number): void {
    const { path, x, inputs, lags } = this;
    const [n, m] = [x.length, this.model.controlCount];
    for (let i = 0; i < n; i++) x[i] = path[row * (n + m) + i];
    for (let j = 0; j < m; j++) inputs[j] = path[row * (n + m) + n + j];
    for (let k = 0; k < lags.length; k++) {
      const { whole, share } = lags[k];
      const later = this.past(lags[k], row - whole);
      inputs[m + k] = share ? later + share * (this.past(lags[k], row - whole - 1) - later) : later;
    }
  }

  private past({ source, history }: Lag, row: number): number {
    return row < 0
      ? history(row * this.step, this.start)
      : this.path[row * (this.x.length + this.model.controlCount) + source];
  }

  /** The cost without any penalty. `controls` has a row per node. */
  forward(controls: Vector): number {
    const { path, x, inputs, plant, step, steps } = this;
    const [n, m, { discount, time }] = [x.length, this.model.controlCount, plant.horizon];
    const rate = x.slice();
    path.set(this.start);
    let cost = 0;
    for (let row = 0; row < this.paying; row++) {
      for (let j = 0; j < m; j++) path[row * (n + m) + n + j] = controls[row * m + j];
      this.load(row);
      cost +=
        step * (discount ? Math.exp(-discount * row * step) : 1) * plant.runningCost(x, inputs, row * step);
      if (row === steps) break;
      plant.dynamics(x, inputs, row * step, rate);
      for (let i = 0; i < n; i++) path[(row + 1) * (n + m) + i] = x[i] + step * rate[i];
    }
    return cost + Math.exp(-discount * time) * plant.terminalCost(this.finalState, time);
  }

  /** After `forward`. `pull` is the slope of a penalty by the final state. */
  backward(pull: Vector, gradient: Vector): void {
    const { slopes, x, inputs, plant, step, steps, lags } = this;
    const [n, m, { discount, time }] = [x.length, this.model.controlCount, plant.horizon];
    const [width, wide, { derivatives }] = [n + m, inputs.length, plant];
    const { rowStart, column } = derivatives.statePattern();
    const [byState, byInput] = [x.slice(), inputs.slice()];
    const [A, B] = [new Float64Array(column.length), new Float64Array(n * wide)];
    slopes.fill(0);
    derivatives.terminalGradient(this.finalState, time, byState);
    byState.forEach((value, i) => (slopes[steps * width + i] = Math.exp(-discount * time) * value + pull[i]));
    for (let row = this.paying - 1; row >= 0; row--) {
      const [t, at] = [row * step, row * width];
      const weight = step * (discount ? Math.exp(-discount * t) : 1);
      this.load(row);
      derivatives.costGradient(x, inputs, t, byState, byInput);
      for (let i = 0; i < n; i++) slopes[at + i] += weight * byState[i];
      for (let j = 0; j < wide; j++) byInput[j] *= weight;
      if (row < steps) {
        derivatives.stateJacobian(x, inputs, t, A);
        derivatives.controlJacobian(x, inputs, t, B);
        for (let i = 0; i < n; i++) {
          const costate = slopes[at + width + i];
          slopes[at + i] += costate;
          for (let p = rowStart[i]; p < rowStart[i + 1]; p++) slopes[at + column[p]] += step * costate * A[p];
          for (let j = 0; j < wide; j++) byInput[j] += step * costate * B[i * wide + j];
        }
      }
      for (let k = 0; k < lags.length; k++) {
        const { whole, share, source } = lags[k];
        if (row >= whole) slopes[at - whole * width + source] += (1 - share) * byInput[m + k];
        if (row > whole) slopes[at - (whole + 1) * width + source] += share * byInput[m + k];
      }
      for (let j = 0; j < m; j++) gradient[row * m + j] = slopes[at + n + j] += byInput[j];
    }
  }
}
