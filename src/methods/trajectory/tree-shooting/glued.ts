/** An optimisation problem in pieces, which share some of their variables along the arcs of a tree. */
import type { Vector } from '../../../model/model';
import type { Entry } from '../../../numerics/sparse';

export interface Local {
  cost: number;
  gradient: Vector;
  defects: Vector;
  /** Positive semidefinite. */
  hessian: Entry[];
  /** Of the defects. */
  jacobian: Entry[];
}

export interface Piece {
  /** The present guess, which the solver improves. */
  values: Vector;
  at(values: Vector): Local;
  /** Each child's variables `theirs` equal this piece's `own`. */
  children: { piece: Piece; own: number[]; theirs: number[] }[];
}

/** A piece that only holds shared variables. The first of them may be fixed. */
export function joint(
  values: Vector,
  children: Piece['children'],
  fixed: Vector = new Float64Array(0),
): Piece {
  const jacobian = Array.from(fixed, (_, i): Entry => [i, i, 1]);
  return {
    values,
    children,
    at: (x) => ({
      cost: 0,
      gradient: x.map(() => 0),
      defects: fixed.map((value, i) => x[i] - value),
      hessian: [],
      jacobian,
    }),
  };
}

export const indices = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => from + k);

/** The two halves of a list, or each of its entries alone. */
export function groupsOf<Item>(items: Item[], shape: 'binary' | 'shallow'): Item[][] {
  return shape === 'shallow'
    ? items.map((item) => [item])
    : [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}
