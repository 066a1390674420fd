/** Difference operators as sums of Kronecker products of one-axis matrices. */
import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../../numerics/sparse';
import { areEqual, type Separated } from './separated';

export interface Operator {
  /** Per axis, the distinct matrices of all terms. */
  matrices: SparseMatrix[][];
  /** A term takes matrix `slots[k]` on axis k. */
  terms: { weight: number; slots: number[] }[];
}

/**
 * A coefficient times a derivative of order `orders[k]` along each axis. Each factor of the result lists the
 * coefficients of Ψ, Ψ′ and Ψ″ in a row, so operators can be merged and masked like functions.
 */
export function differentiating(coefficient: Separated, orders: Record<number, number> = {}): Separated {
  return coefficient.map(({ weight, factors }) => ({
    weight,
    factors: factors.map((factor, k) => {
      const row = new Float64Array(3 * factor.length);
      row.set(factor, (orders[k] ?? 0) * factor.length);
      return row;
    }),
  }));
}

/** The value, slope and curvature at 0 of the Lagrange polynomial that is 1 at `own`. */
function differenceWeights(offsets: number[], own: number): number[] {
  let [value, slope, curvature] = [1, 0, 0];
  for (const other of offsets.filter((offset) => offset !== own)) {
    const gap = own - other;
    curvature = (2 * slope - other * curvature) / gap;
    slope = (value - other * slope) / gap;
    value *= -other / gap;
  }
  return [value, slope, curvature];
}

/** Central differences, which lean inward near an edge and wrap round a periodic axis. */
function matrixOf(coefficients: Vector, grid: Grid, axis: number, order: number): SparseMatrix {
  const n = grid.counts[axis];
  const entries: Entry[] = [];
  for (let i = 0; i < n; i++) {
    const centred = i - order / 2;
    const first = grid.axes[axis].periodic ? centred : Math.max(0, Math.min(centred, n - 1 - order));
    const offsets = Array.from({ length: order + 1 }, (_, p) => first + p - i);
    for (const offset of offsets) {
      const value = differenceWeights(offsets, offset).reduce(
        (sum, weight, p) => sum + (coefficients[p * n + i] * weight) / grid.spacing[axis] ** p,
        0,
      );
      if (value !== 0) entries.push([i, (i + offset + n) % n, value]);
    }
  }
  return fromEntries(n, n, entries);
}

/** `rows` is a merged sum of results of `differentiating`. */
export function discretise(rows: Separated, grid: Grid, orders: number[]): Operator {
  const distinct: Vector[][] = orders.map(() => []);
  const terms = rows.map(({ weight, factors }) => ({
    weight,
    slots: factors.map((factor, k) => {
      const known = distinct[k].findIndex((other) => areEqual(other, factor));
      return known >= 0 ? known : distinct[k].push(factor) - 1;
    }),
  }));
  return { terms, matrices: distinct.map((list, k) => list.map((one) => matrixOf(one, grid, k, orders[k]))) };
}
