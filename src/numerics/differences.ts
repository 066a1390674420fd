/** Derivatives by differences, for functions that come without their own. `scales` are typical sizes of x. */
import { zeros } from './dense';
import type { Matrix } from './matrix-types';

/** A row per value of f. */
export function differenceJacobian(
  f: (x: Float64Array) => Float64Array,
  x: Float64Array,
  scales: Float64Array,
): Matrix {
  const J = zeros(f(x).length, x.length);
  x.forEach((value, j) => {
    const step = 1e-6 * scales[j];
    const [above, below] = [f(x.with(j, value + step)), f(x.with(j, value - step))];
    for (let i = 0; i < J.rows; i++) J.data[i * J.cols + j] = (above[i] - below[i]) / (2 * step);
  });
  return J;
}

export function differenceHessian(
  f: (x: Float64Array) => number,
  x: Float64Array,
  scales: Float64Array,
): Matrix {
  const n = x.length;
  const H = zeros(n);
  const steps = scales.map((scale) => 1e-4 * scale);
  const centre = f(x);
  const nudged = x.slice();
  const at = (i: number, j: number): number => {
    nudged[i] += steps[i];
    if (j >= 0) nudged[j] += steps[j];
    const value = f(nudged);
    nudged.set(x);
    return value;
  };
  const singles = x.map((_, i) => at(i, -1));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      H.data[i * n + j] = H.data[j * n + i] =
        (at(i, j) - singles[i] - singles[j] + centre) / (steps[i] * steps[j]);
    }
  }
  return H;
}
