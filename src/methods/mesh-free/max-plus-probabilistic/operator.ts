/** The time step T of one mode: a weighted mean of the next payoff, maximised over the unbounded controls. */
import type { Vector } from '../../../model/model';
import {
  add,
  applyMatrix,
  copy,
  dot,
  fromBlocks,
  identity,
  zeros,
  quadraticForm,
  rowsOf,
  scale,
  submatrix,
} from '../../../numerics/dense';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Mode } from './modes';
import { pullBack, valueOf } from './quadratics';
import { type NoiseRule, secondOrderWeight, upwindWeight } from './weights';

/** A region of u on which each g_i keeps its sign or is 0. The best u on it is `response` times the slope. */
interface Face {
  signs: number[];
  response: Matrix;
}

const MOST_RATIO_ROUNDS = 20;

function facesOf(rows: Vector[], response: Matrix): Face[] {
  let faces: Face[] = [{ signs: [], response }];
  for (const row of rows) {
    faces = faces.flatMap((face) => {
      const signed = (sign: number, held: Matrix = face.response): Face => ({
        signs: [...face.signs, sign],
        response: held,
      });
      const pull = new Float64Array(row.length);
      applyMatrix(face.response, row, pull);
      const size = dot(row, pull);
      if (!(size > 1e-12 * quadraticForm(response, row))) return [signed(0)];
      const held = copy(face.response);
      pull.forEach((a, i) => pull.forEach((b, j) => (held.data[i * held.cols + j] -= (a * b) / size)));
      return [signed(0, held), signed(1), signed(-1)];
    });
  }
  return faces;
}

export class ModeStep {
  readonly mode: Mode;
  /** The maximiser, as of the last call of `best`. */
  readonly u: Vector;
  private readonly rule: NoiseRule;
  private readonly step: number;
  /** The share of each noise value times 1 + P². */
  private readonly base: Vector;
  private readonly baseSum: number;
  /** The upwind denominator would dilute what the steering pays, so that and its discount stand outside the ratio. */
  private readonly outerDiscount: number;
  /** g = s₀⁻¹·input·u, row by row. */
  private readonly rows: Vector[];
  private readonly faces: Face[];
  private readonly penalty: Matrix;
  /** √h E P¹ per unit of |g_i|, and √h E[φ P¹] for either sign of g_i. */
  private readonly toll: Vector;
  private readonly forward: Vector;
  private readonly backward: Vector;
  private readonly y: Vector;
  private readonly linear: Vector;
  private readonly slope: Vector;
  private readonly trial: Vector;

  constructor(mode: Mode, rule: NoiseRule, order: number, step: number, discount: number) {
    const { rows: n, cols: m } = mode.input;
    this.mode = mode;
    this.rule = rule;
    this.step = step;
    this.base = Float64Array.from(
      rule.values,
      (w, k) => rule.shares[k] * (1 + secondOrderWeight(mode.excess, order, w)),
    );
    // Dividing by the rule's own sums keeps constants, also where the noise is sampled.
    this.baseSum = this.base.reduce((a, b) => a + b) + (mode.steeringPayoff ? 0 : step * discount);
    this.outerDiscount = mode.steeringPayoff ? 1 / (1 + step * discount) : 1;
    [this.forward, this.backward] = [new Float64Array(n), new Float64Array(n)];
    this.toll = this.forward.map(
      (_, i) => Math.sqrt(step) * rule.values.reduce((sum, w, k) => sum + rule.shares[k] * Math.abs(w[i]), 0),
    );
    this.rows = m > 0 ? rowsOf(leftDivide(mode.noise, mode.input)) : [];
    this.penalty = scale(submatrix(mode.payoff, n + 1, n + 1, m, m), -step);
    this.faces = m > 0 ? facesOf(this.rows, scale(invert(this.penalty), 0.5)) : [];
    this.y = new Float64Array(n + 1).fill(1);
    [this.u, this.linear, this.slope, this.trial] = Array.from({ length: 4 }, () => new Float64Array(m));
  }

  /** `values` holds the next payoff after each value of the noise. Dinkelbach's iteration maximises the ratio. */
  best(x: Vector, values: Vector): number {
    const { rule, y, linear, slope, trial, rows, forward, backward, toll, step, u } = this;
    const { data, cols } = this.mode.payoff;
    for (let i = 0; i < x.length; i++) y[i] = x[i];
    let idle = dot(this.base, values);
    for (let i = 0; i < cols; i++) {
      let row = 0;
      for (let j = 0; j < y.length; j++) row += step * data[i * cols + j] * y[j];
      if (i < y.length) idle += row * y[i];
      else linear[i - y.length] = 2 * row;
    }
    for (let i = 0; i < rows.length; i++) {
      forward[i] = backward[i] = 0;
      for (let k = 0; k < values.length; k++) {
        const term = 2 * Math.sqrt(step) * rule.shares[k] * rule.values[k][i] * values[k];
        if (rule.values[k][i] > 0) forward[i] += term;
        else backward[i] -= term;
      }
    }
    let ratio = idle / this.baseSum;
    u.fill(0);
    for (let round = 0; round < MOST_RATIO_ROUNDS; round++) {
      const level = ratio;
      for (const { signs, response } of this.faces) {
        for (let j = 0; j < slope.length; j++) {
          slope[j] = linear[j];
          for (let i = 0; i < rows.length; i++)
            slope[j] += signs[i] * rows[i][j] * ((signs[i] > 0 ? forward[i] : backward[i]) - level * toll[i]);
        }
        applyMatrix(response, slope, trial);
        let above = idle + dot(linear, trial) - quadraticForm(this.penalty, trial);
        let below = this.baseSum;
        for (let i = 0; i < rows.length; i++) {
          const g = dot(rows[i], trial);
          above += g > 0 ? g * forward[i] : -g * backward[i];
          below += Math.abs(g) * toll[i];
        }
        if (above / below > ratio) {
          ratio = above / below;
          for (let j = 0; j < u.length; j++) u[j] = trial[j];
        }
      }
      if (!(ratio - level > 1e-9 * Math.abs(ratio))) break;
    }
    const { steeringPayoff } = this.mode;
    return steeringPayoff ? this.outerDiscount * (ratio + step * valueOf(steeringPayoff, x)) : ratio;
  }

  /** With the last maximiser held, T is a weighted sum over the noise values plus a quadratic. */
  frozen(): { weights: Vector; payoff: Matrix } {
    const { rule, step, u, mode, outerDiscount } = this;
    const g = Float64Array.from(this.rows, (row) => dot(row, u));
    const factor =
      outerDiscount / g.reduce((sum, value, i) => sum + Math.abs(value) * this.toll[i], this.baseSum);
    const weights = this.base.map(
      (base, k) => factor * (base + Math.sqrt(step) * rule.shares[k] * upwindWeight(g, rule.values[k])),
    );
    const size = this.y.length;
    const held = zeros(u.length, size);
    u.forEach((value, j) => (held.data[(j + 1) * size - 1] = value));
    const payoff = scale(pullBack(mode.payoff, fromBlocks([[identity(size)], [held]])), step * factor);
    return {
      weights,
      payoff: mode.steeringPayoff ? add(payoff, mode.steeringPayoff, step * outerDiscount) : payoff,
    };
  }
}
