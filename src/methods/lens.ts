/** One Bellman update of a grid method, laid open. Values are in the user's sign and in V's own units. */
import type { Vector } from '../model/model';
import type { Axis } from '../numerics/axis';

export interface Candidate {
  control: number[];
  /** Where one step leads. It is not wrapped on a periodic axis. */
  foot: number[];
  /** `cost + discount · footValue`, as the solver computes it. */
  total: number;
}

export interface Corner {
  /** On the foot's side of a periodic seam. */
  point: number[];
  weight: number;
  value: number;
}

export interface Trial extends Candidate {
  runningCost: number;
  /** Δt ℓ. */
  cost: number;
  footValue: number;
  /** Of the foot's cell, or of the nearest one. Bit k of the index is set at the upper end of axis k. */
  corners: Corner[];
  /** The foot lies beyond the grid, where the boundary's rule gives its value. */
  outside: boolean;
  wrapped: boolean;
}

export interface BellmanUpdate {
  node: number[];
  /** The grid, which may reach beyond the box. */
  axes: Axis[];
  spacing: number[];
  step: number;
  discount: number;
  kruzhkovScale?: number;
  /** Values at least this bad stand for "no control will do". */
  penalty?: number;
  boundary: 'window' | 'constraint' | 'value';
  minimisation: 'closed-form' | 'refined' | 'samples';
  /** Why the node's value is given and never updated. */
  anchor?: 'target' | 'edge' | 'rest';
  /** V at the node in the values that were read, and the result of the update. */
  before: number;
  after: number;
  best: Trial;
  /** The control that was asked about, made admissible. */
  tried?: Trial;
  /** The samples that the search scans, thinned if `sampleCount` is larger. */
  candidates: Candidate[];
  sampleCount: number;
  /** The controls worth looking at. */
  controlRanges: Axis[];
  /** The total over one or two controls, the first running fastest; NaN where inadmissible, infinite for a penalty. */
  landscape?: { nodes: Float64Array[]; totals: Float64Array };
}

/** Reads stored values, which are the solver's own or copies of them, with the solver's scheme. */
export interface Lens {
  /** Across the box. */
  nodes: number[];
  step: number;
  /** The live array. For a finite horizon, that of time `index · step`. */
  stored(index?: number): Float64Array | Float32Array;
  /** As `Estimate.value`. */
  value(stored: ArrayLike<number>, x: Vector): number;
  /** V at the node nearest to x, as `BellmanUpdate.before`. */
  nodeValue(stored: ArrayLike<number>, x: Vector): number;
  examine(stored: ArrayLike<number>, x: Vector, t: number, control?: number[]): BellmanUpdate;
}
