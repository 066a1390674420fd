/** The closed loop of two polynomial laws, with its exact derivatives by their weights. */
import { derivative } from '../../../formula/derivative';
import { compileVector, slotNames } from '../../../model/compile';
import { controlSlot, type Model, stateSlot, type Vector } from '../../../model/model';
import { type Axis, displacement } from '../../../numerics/axis';
import { constant, type Polynomial } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { inputAxes, jointFormulas, type Rest } from '../rest';
import { type HinfOptions, topDegree } from './options';

export class Players {
  readonly model: Model;
  readonly rest: Rest;
  readonly space: Monomials;
  /** The monomials that carry weights. Weights run input by input. */
  readonly basis: number[];
  readonly weightCount: number;
  /** The first so many weights are the minimiser's. */
  readonly controlWeights: number;
  /** The state is measured in this unit, so that weights of unlike degrees compare. */
  readonly unit: number;
  /** The controls and the disturbances at the state last visited. */
  readonly inputs: Vector;
  /** Rows: the dynamics, then the cost. Columns: the value, then its derivatives by the states and the inputs. */
  readonly table: Vector;
  readonly tabulate: (x: Vector, inputs: Vector, t: number, table: Vector) => void;
  private readonly axes: Axis[];
  private readonly monomials: Vector;
  private readonly z: Vector;
  /** Per basis function and state: the exponent, and the monomial with one such factor less. */
  private readonly exponents: Vector;
  private readonly lowered: Int32Array;
  /** Per input: 1, or 0 at a bound; and its derivatives by the states. */
  private readonly isFree: Vector;
  private readonly gains: Vector;

  constructor(model: Model, rest: Rest, options: Pick<HinfOptions, 'basis' | 'degree'>, unit: number) {
    const n = model.stateCount;
    const space = (this.space = new Monomials(n, topDegree(n, options)));
    const isKept = {
      total: () => true,
      odd: (index: number) => space.degreeOf(index) % 2 === 1,
      tensor: (index: number) => Math.max(...space.exponents(index)) <= options.degree,
    }[options.basis];
    this.basis = Array.from({ length: space.count - 1 }, (_, k) => k + 1).filter(isKept);
    this.model = model;
    this.rest = rest;
    this.unit = unit;
    this.axes = inputAxes(model);
    const m = this.axes.length;
    this.weightCount = m * this.basis.length;
    this.controlWeights = model.controlCount * this.basis.length;
    const exponents = this.basis.map((index) => space.exponents(index));
    this.exponents = Float64Array.from(exponents.flat());
    this.lowered = Int32Array.from(
      exponents.flatMap((own) => own.map((e, i) => space.indexOf(own.with(i, e - 1)))),
    );

    const { dynamics, runningCost } = jointFormulas(model);
    const slots = [...slotNames(stateSlot, n), ...slotNames(controlSlot, m)];
    const entries = [...dynamics, runningCost].flatMap((expr) => [
      expr,
      ...slots.map((slot) => derivative(expr, slot)),
    ]);
    this.tabulate = compileVector('x, u, t', entries);
    [this.table, this.monomials, this.z, this.inputs, this.isFree, this.gains] = [
      entries.length,
      space.count,
      n,
      m,
      m,
      m * n,
    ].map((length) => new Float64Array(length));
  }

  /** Sets `inputs`, and returns the squared distance from rest, in units. */
  play(weights: Vector, x: Vector): number {
    const { z, monomials, basis, axes, rest, inputs } = this;
    let distance = 0;
    for (let i = 0; i < z.length; i++) {
      z[i] = displacement(this.model.states[i], rest.state[i], x[i]) / this.unit;
      distance += z[i] * z[i];
    }
    this.space.evaluate(z, monomials);
    for (let c = 0, k = 0; c < inputs.length; c++) {
      let wanted = rest.control[c];
      for (let b = 0; b < basis.length; b++) wanted += weights[k++] * monomials[basis[b]];
      inputs[c] = axes[c].periodic ? wanted : Math.min(axes[c].max, Math.max(axes[c].min, wanted));
      this.isFree[c] = inputs[c] === wanted ? 1 : 0;
    }
    return distance;
  }

  /**
   * `y` holds the state, a slot for the cost, and perhaps ∂state/∂weights row by row with a last row for the cost.
   * Writes their rates, and returns what `play` does.
   */
  rates(weights: Vector, y: Vector, out: Vector): number {
    const { table, basis, monomials, exponents, lowered, gains, isFree, weightCount } = this;
    const [n, m] = [this.z.length, this.inputs.length];
    const width = 1 + n + m;
    const distance = this.play(weights, y);
    this.tabulate(y, this.inputs, 0, table);
    for (let r = 0; r <= n; r++) out[r] = table[r * width];
    if (y.length === n + 1) return distance;

    for (let c = 0; c < m; c++) {
      for (let i = 0; i < n; i++) {
        let gain = 0;
        for (let b = 0, at = i; b < basis.length; b++, at += n) {
          gain += weights[c * basis.length + b] * exponents[at] * monomials[lowered[at]];
        }
        gains[c * n + i] = (isFree[c] * gain) / this.unit;
      }
    }
    for (let r = 0; r <= n; r++) {
      const row = n + 1 + r * weightCount;
      const byInputs = r * width + 1 + n;
      for (let c = 0, k = row; c < m; c++) {
        const effect = isFree[c] * table[byInputs + c];
        for (let b = 0; b < basis.length; b++) out[k++] = effect * monomials[basis[b]];
      }
      for (let i = 0; i < n; i++) {
        // The total derivative, through both players' laws.
        let slope = table[r * width + 1 + i];
        for (let c = 0; c < m; c++) slope += table[byInputs + c] * gains[c * n + i];
        if (slope === 0) continue;
        for (let k = 0, from = n + 1 + i * weightCount; k < weightCount; k++)
          out[row + k] += slope * y[from + k];
      }
    }
    return distance;
  }

  /** What weight k is multiplied by to give the coefficient in the problem's own units. */
  scaleOf(k: number): number {
    return this.unit ** -this.space.degreeOf(this.basis[k % this.basis.length]);
  }

  polynomials(weights: Vector): Polynomial[] {
    return Array.from(this.rest.control, (atRest, c) => {
      const p = constant(this.space, atRest);
      this.basis.forEach((index, b) => (p[index] = weights[c * this.basis.length + b] * this.scaleOf(b)));
      return p;
    });
  }
}
