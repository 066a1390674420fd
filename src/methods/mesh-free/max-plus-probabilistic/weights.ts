/** Values of the standard normal noise w, and the weights that turn averages over them into derivatives. */
import type { Vector } from '../../../model/model';
import { dot, zeros } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import type { Random } from '../../../numerics/random';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';

export interface NoiseRule {
  values: Vector[];
  shares: number[];
}

/** The Gauss rule of the normal density on w > 0, by the Stieltjes procedure on a fine Legendre rule. */
function halfRange(count: number): { at: number; share: number }[] {
  const reach = 14;
  const fine = gaussLegendre(120).map(({ at, weight }) => ({
    at: reach * at,
    mass: (reach * weight * Math.exp(-((reach * at) ** 2) / 2)) / Math.sqrt(2 * Math.PI),
  }));
  const jacobi = zeros(count);
  let previous = new Float64Array(fine.length);
  let current = Float64Array.from(fine, ({ mass }) => Math.sqrt(2 * mass));
  for (let k = 0, link = 0; k < count; k++) {
    const next = current.map((value, i) => fine[i].at * value - link * previous[i]);
    const mean = (jacobi.data[k * count + k] = dot(next, current));
    for (let i = 0; i < next.length; i++) next[i] -= mean * current[i];
    link = Math.sqrt(dot(next, next));
    if (k + 1 < count) jacobi.data[k * count + k + 1] = jacobi.data[(k + 1) * count + k] = link;
    [previous, current] = [current, next.map((value) => value / link)];
  }
  const { values, vectors } = symmetricEigen(jacobi);
  return values.map((at, k) => ({ at, share: vectors[k][0] ** 2 / 2 }));
}

/** Exact in each orthant up to degree 2·perSide − 1, and so for the kink of the upwind weight at 0. */
export function gaussRule(dimension: number, perSide: number): NoiseRule {
  const line = halfRange(perSide).flatMap(({ at, share }) =>
    [-at, at].map((signed) => ({ at: signed, share })),
  );
  let rule: NoiseRule = { values: [new Float64Array(0)], shares: [1] };
  for (let axis = 0; axis < dimension; axis++) {
    rule = {
      values: rule.values.flatMap((w) => line.map(({ at }) => Float64Array.of(...w, at))),
      shares: rule.shares.flatMap((share) => line.map((node) => share * node.share)),
    };
  }
  return rule;
}

export function sampledRule(dimension: number, count: number, random: Random): NoiseRule {
  const values = Array.from({ length: Math.ceil(count / 2) }, () =>
    Float64Array.from({ length: dimension }, () => random.normal()),
  ).flatMap((w) => [w, w.map((value) => -value)]);
  return { values, shares: values.map(() => 1 / values.length) };
}

/** The least k with trace ΣΣᵀ ≤ 4k + 2. */
export const leastOrder = (columns: Vector[]): number =>
  Math.max(0, Math.ceil((columns.reduce((sum, column) => sum + dot(column, column), 0) - 2) / 4 - 1e-9));

/** P²(w) for the columns of Σ. */
export function secondOrderWeight(columns: Vector[], order: number, w: Vector): number {
  const degree = 4 * order + 2;
  let moment = 1;
  for (let odd = 3; odd < degree; odd += 2) moment *= odd;
  return columns.reduce((sum, column) => {
    const size = dot(column, column);
    return sum + (size * ((dot(column, w) ** 2 / size) ** (degree / 2) / moment - 1)) / degree;
  }, 0);
}

/** P¹(w). */
export function upwindWeight(g: Vector, w: Vector): number {
  let sum = 0;
  for (let i = 0; i < g.length; i++) sum += Math.max(0, g[i] * w[i]);
  return 2 * sum;
}
