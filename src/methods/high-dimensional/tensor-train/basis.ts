/** Polynomials on [−1, 1], held by their values at Gauss–Legendre nodes. */
import { fromRows, multiply } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import type { Matrix } from '../../../numerics/matrix-types';

export interface Basis {
  nodes: number[];
  /** From values at the nodes to Legendre coefficients. */
  toLegendre: Matrix;
  /** From values at the nodes to slopes there. */
  differentiate: Matrix;
}

function legendreAt(s: number, count: number): { values: number[]; slopes: number[] } {
  const [values, slopes] = [
    [1, s],
    [0, 1],
  ];
  for (let m = 2; m < count; m++) {
    values.push(((2 * m - 1) * s * values[m - 1] - (m - 1) * values[m - 2]) / m);
    slopes.push(s * slopes[m - 1] + m * values[m - 1]);
  }
  return { values, slopes };
}

export function legendreBasis(count: number): Basis {
  const rule = gaussLegendre(count).toReversed();
  const nodes = rule.map(({ at }) => 2 * at - 1);
  const table = nodes.map((s) => legendreAt(s, count));
  const toLegendre = fromRows(
    nodes.map((_, m) => rule.map(({ weight }, i) => (2 * m + 1) * weight * table[i].values[m])),
  );
  return {
    nodes,
    toLegendre,
    differentiate: multiply(fromRows(table.map(({ slopes }) => slopes)), toLegendre),
  };
}
