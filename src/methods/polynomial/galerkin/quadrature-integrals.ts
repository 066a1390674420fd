/** The Galerkin system of any formulas in few states, by a product of Gauss rules. */
import type { Vector } from '../../../model/model';
import {
  allFinite,
  applyMatrix,
  applyTransposed,
  copy,
  dot,
  multiplyTransposed,
  rowOf,
  zeros,
} from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import { gradient } from '../../../numerics/polynomial/algebra';
import type { Matrix } from '../../../numerics/matrix-types';
import { type Basis, type Integrals, polynomialOf } from './basis';
import type { AffineProblem } from './problem';
import { NotFinite } from './separate';

/** Of a table with a row per point and a column per monomial. */
const MOST_ENTRIES = 1.2e7;
const WANTED_ENTRIES = 5e5;

/** Points in (−1, 1)ᵈ, and weights that sum to 1. */
export function productRule(axes: number, count: number): { at: Vector; weight: number }[] {
  const rule = gaussLegendre(count);
  return Array.from({ length: count ** axes }, (_, index) => {
    const chosen = Array.from({ length: axes }, (_zero, k) => rule[Math.floor(index / count ** k) % count]);
    return {
      at: Float64Array.from(chosen, ({ at }) => 2 * at - 1),
      weight: chosen.reduce((product, { weight }) => product * weight, 1),
    };
  });
}

/** Per axis: enough for the term of three polynomials, and more where that is cheap. Nothing if that is too many. */
export function pointsFor({ space }: Basis): number | undefined {
  const least = 2 * Math.ceil((1.5 * space.degree + 1) / 2);
  const cheap = 2 * Math.floor(Math.min(64, (WANTED_ENTRIES / space.count) ** (1 / space.variables)) / 2);
  const count = Math.max(least, cheap);
  return count ** space.variables * space.count <= MOST_ENTRIES ? count : undefined;
}

/** Throws `NotFinite`. */
export function quadratureIntegrals(
  { rest, at, columns }: AffineProblem,
  basis: Basis,
  count: number,
): Integrals {
  const { space, widths, members } = basis;
  const [d, n] = [widths.length, members.length];
  const points = productRule(d, count);
  const [monomials, values] = [zeros(points.length, space.start[space.degree]), zeros(points.length, n)];
  const sizes = space.evaluate(widths);
  const data = points.map((point, p): Matrix => {
    const z = point.at.map((s, k) => s * widths[k]);
    const all = space.evaluate(z);
    rowOf(monomials, p).set(all.subarray(0, monomials.cols));
    members.forEach((index, j) => (values.data[p * n + j] = all[index] / sizes[index]));
    const own = copy(at(z.map((offset, k) => rest.state[k] + offset)));
    if (!allFinite(own.data)) throw new NotFinite();
    return own;
  });
  const lowered = Array.from(members, (index) => {
    const exponents = space.exponents(index);
    return exponents.flatMap((exponent, k) =>
      exponent
        ? [{ k, lower: space.indexOf(exponents.with(k, exponent - 1)), factor: exponent / sizes[index] }]
        : [],
    );
  });

  return {
    length: points.length,
    pulls(coefficients) {
      const slopes = gradient(space, polynomialOf(basis, coefficients)).map((slope) => {
        const atPoints = new Float64Array(points.length);
        applyMatrix(monomials, slope, atPoints);
        return atPoints;
      });
      return columns.slice(1).map((_, a) =>
        Float64Array.from(data, (own, p) => {
          const column = rowOf(own, 1 + a);
          return slopes.reduce((total, slope, k) => total + column[k] * slope[p], column[d]);
        }),
      );
    },
    *system(inputs, prices, discount) {
      const [changes, costs, rates] = [
        zeros(points.length, n),
        new Float64Array(points.length),
        new Float64Array(d + 1),
      ];
      for (const [p, { weight }] of points.entries()) {
        const own = data[p].data;
        for (let k = 0; k <= d; k++) {
          rates[k] = own[k];
          for (let a = 0; a < inputs.length; a++)
            rates[k] += inputs[a][p] * (own[(1 + a) * (d + 1) + k] + (k === d ? prices[a][p] : 0));
        }
        costs[p] = weight * rates[d];
        for (let j = 0; j < n; j++) {
          let change = -discount * values.data[p * n + j];
          for (const { k, lower, factor } of lowered[j])
            change += rates[k] * factor * monomials.data[p * monomials.cols + lower];
          changes.data[p * n + j] = weight * change;
        }
        if (p % 8192 === 8191) yield;
      }
      const load = new Float64Array(n);
      applyTransposed(values, costs, load);
      return { matrix: multiplyTransposed(values, changes), load };
    },
    norm: (coefficients) =>
      Math.sqrt(
        points.reduce((total, { weight }, p) => total + weight * dot(rowOf(values, p), coefficients) ** 2, 0),
      ),
  };
}
