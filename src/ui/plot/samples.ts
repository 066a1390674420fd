/** Reading a flight's arrays, which hold one row per time. */
import { type Axis, confine, displacement } from '../../numerics/axis';
import { norm } from '../../numerics/dense';
import type { StudySummary } from '../../study/results';
import { locate } from './range';

export function column(times: Float64Array, rows: Float64Array, index: number): Float64Array {
  const width = rows.length / times.length;
  return times.map((_, k) => rows[k * width + index]);
}

/** Between samples, the short way round on periodic axes; past the end, the last row. */
export function rowAt(
  times: Float64Array,
  rows: Float64Array,
  time: number,
  axes: readonly Axis[] = [],
): Float64Array {
  const width = rows.length / times.length;
  const [cell, share] = locate(times, time);
  const next = Math.min(cell + 1, times.length - 1);
  return rows.slice(cell * width, (cell + 1) * width).map((from, i) => {
    const to = rows[next * width + i];
    return axes[i]?.periodic
      ? confine(axes[i], from + share * displacement(axes[i], from, to))
      : from + share * (to - from);
  });
}

export const crossesSeam = (axis: Axis | undefined, from: number, to: number): boolean =>
  axis?.periodic === true && Math.abs(to - from) > (axis.max - axis.min) / 2;

/** Puts a gap wherever a periodic coordinate wraps. */
export function brokenAtSeams(times: Float64Array, values: Float64Array, axis?: Axis): [number[], number[]] {
  const [x, y]: number[][] = [[], []];
  values.forEach((value, k) => {
    if (k > 0 && crossesSeam(axis, values[k - 1], value)) {
      x.push(times[k]);
      y.push(NaN);
    }
    x.push(times[k]);
    y.push(value);
  });
  return [x, y];
}

/** The L² norm of a field at each time, by the trapezoidal rule. */
export function norms(
  times: Float64Array,
  profiles: Float64Array,
  { space }: NonNullable<StudySummary['field']>,
): Float64Array {
  let weights = [1];
  for (const { nodes } of space) {
    const inner = weights;
    const last = nodes.length - 1;
    weights = [...nodes].flatMap((_, i) => {
      const width = (nodes[Math.min(last, i + 1)] - nodes[Math.max(0, i - 1)]) / 2;
      return inner.map((weight) => weight * width);
    });
  }
  return times.map((_, k) =>
    Math.sqrt(weights.reduce((sum, weight, i) => sum + weight * profiles[k * weights.length + i] ** 2, 0)),
  );
}

/** The Euclidean norm of each row. */
export function rowNorms(times: Float64Array, rows: Float64Array): Float64Array {
  const width = rows.length / times.length;
  return times.map((_, row) => norm(rows.subarray(row * width, (row + 1) * width)));
}
