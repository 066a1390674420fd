import type { Grid } from './grid';

/** A way to turn values at fixed nodes into a function. One interpolant serves any number of functions. */
export interface Interpolant {
  /** The number of nodes. */
  readonly size: number;
  point(node: number, out: Float64Array): Float64Array;
  /** The coefficients, in a new array, of the function with these values at the nodes. */
  fit(values: Float64Array): Float64Array;
  evaluate(coefficients: Float64Array, x: Float64Array): number;
}

/** Constant beyond the grid. */
export const multilinear = (grid: Grid): Interpolant => ({
  size: grid.size,
  point: (node, out) => grid.point(node, out),
  fit: (values) => values.slice(),
  evaluate: (values, x) => grid.interpolate(values, x),
});

/**
 * Replaces each line along one axis of an array, whose first axis runs fastest, by a line of `length` entries.
 * `counts` is the shape before.
 */
export function mapLines(
  data: Float64Array,
  counts: readonly number[],
  axis: number,
  length: number,
  map: (line: Float64Array, out: Float64Array) => void,
): Float64Array {
  const count = counts[axis];
  const stride = counts.slice(0, axis).reduce((a, b) => a * b, 1);
  const blocks = data.length / (stride * count);
  const result = new Float64Array(blocks * stride * length);
  const [line, out] = [new Float64Array(count), new Float64Array(length)];
  for (let block = 0; block < blocks; block++) {
    for (let offset = 0; offset < stride; offset++) {
      for (let i = 0; i < count; i++) line[i] = data[(block * count + i) * stride + offset];
      map(line, out);
      for (let i = 0; i < length; i++) result[(block * length + i) * stride + offset] = out[i];
    }
  }
  return result;
}
