/** Cuts the snapshots into windows, each of which a few modes describe. */
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { type Pod, pod } from '../pod';

/** The snapshots from `first` to `last`, both included, and their modes. */
export interface Span {
  first: number;
  last: number;
  basis: Pod;
}

export class Snapshots {
  private readonly states: Vector[];
  private readonly weights: Vector;
  private readonly modes: number;
  readonly whole: Span;

  constructor(states: Vector[], weights: Vector, modes: number) {
    this.states = states;
    this.weights = weights;
    this.modes = modes;
    this.whole = { first: 0, last: states.length - 1, basis: pod(states, weights, modes) };
  }

  /** Nothing if the span has too few snapshots to be cut, or the state rests at 0 in a half. */
  halves({ first, last }: Span): Span[] | undefined {
    if (last - first < 2 * this.modes) return undefined;
    const middle = Math.floor((first + last) / 2);
    const parts = [this.states.slice(first, middle + 1), this.states.slice(middle, last + 1)];
    if (parts.some((states) => states.every((x) => maxNorm(x) < 1e-100))) return undefined;
    const [early, late] = parts.map((states) => pod(states, this.weights, this.modes));
    return [
      { first, last: middle, basis: early },
      { first: middle, last, basis: late },
    ];
  }

  *byEnergy(tolerance: number, span: Span = this.whole): Solver<Span[]> {
    const halves = span.basis.energyLost > tolerance && this.halves(span);
    if (!halves) return [span];
    yield { iteration: 0, stage: 'cutting windows' };
    return [...(yield* this.byEnergy(tolerance, halves[0])), ...(yield* this.byEnergy(tolerance, halves[1]))];
  }
}
