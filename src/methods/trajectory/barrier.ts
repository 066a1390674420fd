/**
 * A primal–dual logarithmic barrier for the control's bounds. A control that sits on a bound has no feedback gain,
 * so a bang-bang path could hardly be steered to a fixed end; just inside the bounds it can.
 */
import type { Vector } from '../../model/model';
import { clamp } from '../../numerics/axis';
import type { Matrix } from '../../numerics/matrix-types';

/** One finite bound on an entry of v. */
interface Side {
  entry: number;
  bound: number;
  /** The direction that leads inside. */
  inward: 1 | -1;
}

/** A step keeps at least this share of its distance from a bound. */
const KEPT_SLACK = 0.01;
/** How far a multiplier may stray from the central path, as a factor. */
const MOST_STRAY = 1e4;
const RELAXATION = 0.15;

const slackOf = ({ entry, bound, inward }: Side, v: Vector): number => inward * (v[entry] - bound);

export class Barrier {
  /** Roughly the share of the cost by which the barrier's optimum exceeds the true one. */
  level: number;
  private readonly sides: Side[] = [];
  private readonly weights: number[];
  private duals: number[][] = [];

  /** `weights` share the cost out among the intervals. */
  constructor(lower: Vector, upper: Vector, weights: number[], level: number) {
    lower.forEach((bound, entry) => {
      if (bound === upper[entry]) return;
      if (bound > -Infinity) this.sides.push({ entry, bound, inward: 1 });
      if (upper[entry] < Infinity) this.sides.push({ entry, bound: upper[entry], inward: -1 });
    });
    this.weights = weights.map((weight) => weight / lower.length);
    this.level = level;
  }

  /** The inputs, moved off their bounds by a share of the controls' typical sizes. */
  inside(inputs: Vector[], sizes: Vector): Vector[] {
    return inputs.map((given) => {
      const v = given.slice();
      for (const side of this.sides) {
        const lack = 0.5 * this.level * sizes[side.entry % sizes.length] - slackOf(side, v);
        if (lack > 0) v[side.entry] += side.inward * lack;
      }
      return v;
    });
  }

  /** Cuts short the step from `before` to v on each entry that would come too near a bound. */
  restrain(v: Vector, before: Vector): void {
    for (const side of this.sides) {
      const least = KEPT_SLACK * slackOf(side, before);
      if (slackOf(side, v) < least) v[side.entry] = side.bound + side.inward * least;
    }
  }

  cost(inputs: Vector[]): number {
    let sum = 0;
    inputs.forEach((v, k) => {
      for (const side of this.sides) sum -= this.level * this.weights[k] * Math.log(slackOf(side, v));
    });
    return sum;
  }

  /** Adds the derivatives on interval k, for a point that ends in v. */
  expand(k: number, v: Vector, gradient: Vector, hessian: Matrix): void {
    const weight = this.level * this.weights[k];
    const duals = (this.duals[k] ??= this.sides.map((side) => weight / slackOf(side, v)));
    this.sides.forEach((side, s) => {
      const [i, slack] = [gradient.length - v.length + side.entry, slackOf(side, v)];
      gradient[i] -= (side.inward * weight) / slack;
      hessian.data[i * (hessian.cols + 1)] += duals[s] / slack;
    });
  }

  /** Moves the multipliers along with a Newton step of this length. */
  step(before: Vector[], after: Vector[], length: number): void {
    this.duals = this.duals.map((duals, k) =>
      this.sides.map((side, s) => {
        const [old, slack] = [slackOf(side, before[k]), slackOf(side, after[k])];
        const weight = this.level * this.weights[k];
        const dual = duals[s] + length * (weight / old - duals[s]) - (duals[s] * (slack - old)) / old;
        const central = weight / slack;
        return clamp(Math.max(dual, KEPT_SLACK * duals[s]), central / MOST_STRAY, central * MOST_STRAY);
      }),
    );
  }

  relax(least: number): void {
    this.level = Math.max(least, RELAXATION * this.level);
  }
}
