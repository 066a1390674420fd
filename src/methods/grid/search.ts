/** Minimises the bracket over the controls: the best sample, then one control at a time. */
import { admit } from '../../model/controls';
import type { ControlSpace, Vector } from '../../model/model';
import type { Axis } from '../../numerics/axis';
import type { Bracket } from './bracket';
import type { GridOptions } from './options';

export const GOLDEN = (3 - Math.sqrt(5)) / 2;
export const GOLDEN_STEPS = 16;
export const MAX_ROUNDS = 4;
export const MAX_CELLS = 500;
export const MAX_DOUBLINGS = 30;

export interface SearchSpec {
  bracket: Bracket;
  space: ControlSpace;
  controlBox: Axis[];
  counts: number[];
  samples: Vector[];
  minimisation: GridOptions['minimisation'];
}

export class ControlSearch {
  /** Brackets evaluated so far: a measure of work that does not depend on the machine. */
  evaluations = 0;
  readonly spec: SearchSpec;
  readonly reach: number[];
  private readonly origin: Vector;
  private readonly direction: Vector;
  private readonly trial: Vector;
  private best = Infinity;

  constructor(spec: SearchSpec) {
    this.spec = spec;
    const ball = spec.space.set?.kind === 'ball' ? 2 * spec.space.set.radius : Infinity;
    this.reach = spec.space.axes.map((axis, j) =>
      ball < Infinity ? Math.min(ball, axis.max - axis.min) : spec.controlBox[j].max - spec.controlBox[j].min,
    );
    this.origin = new Float64Array(spec.bracket.foot.length);
    this.direction = new Float64Array(spec.bracket.foot.length);
    this.trial = new Float64Array(spec.space.axes.length);
  }

  /** Writes the minimiser to u and returns the minimum, at the state that the bracket was moved to. */
  minimise(values: ArrayLike<number>, u: Vector): number {
    const { bracket, samples, minimisation } = this.spec;
    const sample = samples[bracket.scan(values)];
    this.evaluations += samples.length;
    for (let j = 0; j < u.length; j++) u[j] = sample[j];
    this.best = bracket.least[0];
    if (minimisation === 'samples' || this.best === Infinity) return this.best;

    for (let round = 0; round < (u.length > 1 ? MAX_ROUNDS : 1); round++) {
      const before = this.best;
      for (let j = 0; j < u.length; j++) {
        if (minimisation === 'closed-form') this.solveCellByCell(values, u, j);
        else this.refine(values, u, j);
      }
      if (before - this.best <= 1e-11 * Math.abs(before)) break;
    }
    return this.best;
  }

  /** Evaluates u with entry j changed, and keeps the change if it is the best so far. */
  private attempt(values: ArrayLike<number>, u: Vector, j: number, entry: number): number {
    const { trial } = this;
    const { space, bracket } = this.spec;
    for (let i = 0; i < u.length; i++) trial[i] = u[i];
    trial[j] = entry;
    if (space.set) admit(space, trial);
    const value = bracket.at(values, trial);
    this.evaluations++;
    if (value < this.best) {
      this.best = value;
      for (let i = 0; i < u.length; i++) u[i] = trial[i];
    }
    return Number.isNaN(value) ? Infinity : value;
  }

  /**
   * With dynamics linear in u the foot moves on a line, and within one cell the bracket is a parabola (exactly
   * so when the control moves at most two states). Walks through the cells, taking each parabola's vertex.
   */
  private solveCellByCell(values: ArrayLike<number>, u: Vector, j: number): void {
    const { bracket, space } = this.spec;
    const { origin, direction } = this;
    const start = u[j];
    const startValue = bracket.at(values, u);
    for (let k = 0; k < origin.length; k++) origin[k] = bracket.foot[k];
    u[j] = start + 1;
    bracket.at(values, u);
    u[j] = start;
    for (let k = 0; k < origin.length; k++) direction[k] = bracket.foot[k] - origin[k];
    this.evaluations += 2;

    for (let sign = -1; sign <= 1; sign += 2) {
      const bound = sign < 0 ? space.axes[j].min : space.axes[j].max;
      let near = start;
      let nearValue = startValue;
      for (let cell = 0; cell < MAX_CELLS && near !== bound; cell++) {
        const length = Math.min(this.toNextFace(near - start, sign), this.reach[j] + Math.abs(near - start));
        const far = sign * (bound - near) <= length ? bound : near + sign * length;
        const farValue = this.attempt(values, u, j, far);
        const middleValue = this.attempt(values, u, j, (near + far) / 2);
        const curvature = 2 * (nearValue - 2 * middleValue + farValue);
        const slope = farValue - nearValue - curvature;
        if (slope < 0 && slope + 2 * curvature > 0) {
          this.attempt(values, u, j, near - ((far - near) * slope) / (2 * curvature));
        }
        // The first cell may be a sliver, with a ridge of V just behind it.
        if (cell > 0 && !(farValue < middleValue)) break;
        near = far;
        nearValue = farValue;
      }
    }
  }

  /** How much further the control can go from `offset` before the foot meets the face of a cell. */
  private toNextFace(offset: number, sign: number): number {
    let length = Infinity;
    for (let k = 0; k < this.origin.length; k++) {
      const speed = sign * this.direction[k];
      if (speed === 0) continue;
      const position = this.origin[k] + offset * this.direction[k];
      const face = speed > 0 ? Math.floor(position + 1e-7) + 1 : Math.ceil(position - 1e-7) - 1;
      length = Math.min(length, (face - position) / speed);
    }
    return length;
  }

  /** Golden-section search between the neighbouring samples, after going on outward while that pays. */
  private refine(values: ArrayLike<number>, u: Vector, j: number): void {
    const axis = this.spec.space.axes[j];
    const box = this.spec.controlBox[j];
    let width = this.reach[j] / (this.spec.counts[j] - 1);
    const outward =
      u[j] >= box.max && axis.max > box.max ? 1 : u[j] <= box.min && axis.min < box.min ? -1 : 0;
    for (let doubling = 0; outward !== 0 && !this.spec.space.set && doubling < MAX_DOUBLINGS; doubling++) {
      const before = this.best;
      this.attempt(values, u, j, u[j] + outward * width);
      if (this.best === before) break;
      width *= 2;
    }

    let low = axis.periodic ? u[j] - width : Math.max(u[j] - width, axis.min);
    let high = axis.periodic ? u[j] + width : Math.min(u[j] + width, axis.max);
    let inner = u[j];
    for (let step = 0; step < GOLDEN_STEPS; step++) {
      const next = inner + GOLDEN * (high - inner > inner - low ? high - inner : low - inner);
      const before = this.best;
      this.attempt(values, u, j, next);
      if (this.best < before) {
        if (next > inner) low = inner;
        else high = inner;
        inner = next;
      } else if (next > inner) high = next;
      else low = next;
    }
  }
}
