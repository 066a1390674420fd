/** Cuts the snapshots into windows, each of which a few modes describe. */
import type { Vector } from '../../../model/model';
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
  private readonly costates: Vector[];
  private readonly weights: Vector;
  private readonly modes: number;
  readonly whole: Span;

  constructor(states: Vector[], costates: Vector[], weights: Vector, modes: number) {
    this.states = states;
    this.costates = costates;
    this.weights = weights;
    this.modes = modes;
    this.whole = this.span(0, states.length - 1);
  }

  /** Nothing if the span has too few snapshots to be cut, or the state rests at 0 in a half. */
  halves({ first, last }: Span): Span[] | undefined {
    if (last - first < 2 * this.modes) return undefined;
    const middle = Math.floor((first + last) / 2);
    const parts = [
      [first, middle],
      [middle, last],
    ];
    if (parts.some(([from, to]) => this.size(this.states.slice(from, to + 1)) === 0)) return undefined;
    return parts.map(([from, to]) => this.span(from, to));
  }

  *halvedWhile(isPoor: (span: Span) => boolean, span: Span = this.whole): Solver<Span[]> {
    const halves = isPoor(span) && this.halves(span);
    if (!halves) return [span];
    yield { iteration: 0, stage: 'cutting windows' };
    return [...(yield* this.halvedWhile(isPoor, halves[0])), ...(yield* this.halvedWhile(isPoor, halves[1]))];
  }

  /** States and costates get equal shares of the energy. */
  private span(first: number, last: number): Span {
    const [states, costates] = [this.states, this.costates].map((list) => list.slice(first, last + 1));
    const factor = this.size(states) / this.size(costates);
    const scaled = Number.isFinite(factor) ? costates.map((p) => p.map((value) => factor * value)) : [];
    return { first, last, basis: pod([...states, ...scaled], this.weights, this.modes) };
  }

  private size(vectors: Vector[]): number {
    const energy = (x: Vector): number =>
      this.weights.reduce((sum, weight, i) => sum + weight * x[i] ** 2, 0);
    return Math.sqrt(vectors.reduce((sum, x) => sum + energy(x), 0));
  }
}
