/** Minimises a function of the controls that is smooth near its minimum, to nearly full precision. */
import { admit } from '../../../model/controls';
import type { ControlSpace, Vector } from '../../../model/model';
import { type Axis, clamp } from '../../../numerics/axis';

export type Objective = (u: Vector) => number;

/** `local` starts from the u that it is given; `refined` from the best of that and the samples. */
export type Minimisation = 'local' | 'refined' | 'samples';

/** The spacing of a parabola's points, as a share of the control's range. */
const SPACING = 1e-4;
const MAX_ROUNDS = 12;
const MAX_HALVINGS = 6;

export class ParabolicSearch {
  private readonly space: ControlSpace;
  private readonly ranges: number[];
  private readonly samples: Vector[];
  private readonly mode: Minimisation;
  private readonly trial: Vector;
  private best = Infinity;

  /** `box` is finite, and gives the controls their scale. */
  constructor(space: ControlSpace, box: Axis[], samples: Vector[], mode: Minimisation) {
    this.space = space;
    this.ranges = box.map(({ min, max }) => max - min);
    this.samples = samples;
    this.mode = space.set?.kind === 'list' ? 'samples' : mode;
    this.trial = new Float64Array(box.length);
  }

  /** Leaves the minimiser in u. The minimum is Infinity where no control gives a number. */
  minimise(objective: Objective, u: Vector): number {
    this.best = this.mode === 'samples' ? Infinity : objective(u);
    if (Number.isNaN(this.best)) this.best = Infinity;
    if (this.mode !== 'local') for (const sample of this.samples) this.keep(objective(sample), sample, u);
    if (this.mode === 'samples' || this.best === Infinity) return this.best;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      let moved = 0;
      for (let j = 0; j < u.length; j++) moved = Math.max(moved, this.newtonStep(objective, u, j));
      // After a step this short the error in u is about its square, unless other controls have moved too.
      if (moved < (u.length > 1 ? 1e-6 : 1e-3)) break;
    }
    return this.best;
  }

  private keep(value: number, control: Vector, u: Vector): boolean {
    if (!(value < this.best)) return false;
    this.best = value;
    for (let j = 0; j < u.length; j++) u[j] = control[j];
    return true;
  }

  private valueWith(objective: Objective, u: Vector, j: number, entry: number): number {
    const { trial, space } = this;
    for (let i = 0; i < u.length; i++) trial[i] = u[i];
    trial[j] = entry;
    if (space.set || space.axes[j].periodic) admit(space, trial);
    return objective(trial);
  }

  /** Moves control j to the vertex of a parabola, and returns how far, as a share of its range. */
  private newtonStep(objective: Objective, u: Vector, j: number): number {
    const range = this.ranges[j];
    if (range === 0) return 0;
    const axis = this.space.axes[j];
    const min = axis.periodic ? -Infinity : axis.min;
    const max = axis.periodic ? Infinity : axis.max;
    const from = u[j];
    // At a bound both further points lie on the inner side.
    const a = (from + SPACING * range > max ? -2 : 1) * SPACING * range;
    const b = (from - SPACING * range < min ? 2 : -1) * SPACING * range;
    const slopeA = (this.valueWith(objective, u, j, from + a) - this.best) / a;
    const slopeB = (this.valueWith(objective, u, j, from + b) - this.best) / b;
    const bend = (slopeA - slopeB) / (a - b);
    const slope = slopeA - bend * a;
    const wanted = bend > 0 ? -slope / (2 * bend) : (-Math.sign(slope) * range) / 8;
    const reach = range + Math.abs(from);
    let to = clamp(from + clamp(wanted, -reach, reach), min, max);
    for (let halving = 0; halving < MAX_HALVINGS && Math.abs(to - from) > 1e-9 * range; halving++) {
      if (this.keep(this.valueWith(objective, u, j, to), this.trial, u)) return Math.abs(to - from) / range;
      if (Math.abs(to - from) < SPACING * range) break;
      to = from + (to - from) / 3;
    }
    return 0;
  }
}
