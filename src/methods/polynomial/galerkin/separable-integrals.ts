/** The Galerkin system of separable formulas, from sparse sums of products and their moments. No tensor is formed. */
import type { Vector } from '../../../model/model';
import { addScaled, copy, dot, rowOf, transpose, zeros } from '../../../numerics/dense';
import type { Basis, Integrals } from './basis';
import { type Marked, Moments } from './moments';
import type { AffineProblem } from './problem';
import { keyOf, type Product, Separator, type Term } from './separate';

/** So many pairs of products are projected between two yields. */
const PAIRS_PER_SLICE = 2e5;

/** Visits the terms of field · ∇φⱼ, for every member φⱼ. */
function forEachSlope(
  members: Marked[],
  widths: Vector,
  field: Term[][],
  j: number,
  visit: (product: Product, weight: number) => void,
): void {
  const own = members[j].powers;
  own.forEach((exponent, k) => {
    if (exponent === 0) return;
    for (const { powers, factors, weight } of field[k]) {
      const raised = powers.map((power, axis) => power + own[axis] - Number(axis === k));
      visit({ powers: raised, factors }, (weight * exponent) / widths[k]);
    }
  });
}

/** Throws `NotSeparable` or `NotFinite`. */
export function* separableIntegrals(
  { rest, columns }: AffineProblem,
  basis: Basis,
): Generator<void, Integrals> {
  const { widths } = basis;
  const separator = new Separator(rest.state, widths);
  const [free, ...driven] = columns.map((column) => column.map((expr) => separator.separate(expr)));
  const moments = new Moments(basis, separator);
  const { members } = moments;
  const n = members.length;
  const one = moments.mark({ powers: new Uint8Array(widths.length), factors: new Uint8Array(widths.length) });

  // Matrices have a row per trial function until the end, so that a projection writes to one row.
  const drift = zeros(n);
  for (let j = 0; j < n; j++) {
    const row = rowOf(drift, j);
    forEachSlope(members, widths, free, j, (product, weight) =>
      moments.project(moments.mark(product), one, weight, row),
    );
    if (j % 200 === 199) yield;
  }
  const cost = new Float64Array(n);
  for (const term of free.at(-1)!) moments.project(moments.mark(term), one, term.weight, cost);

  // A feedback is held by its coefficients on these products.
  const products: Marked[] = [];
  const places = new Map<string, number>();
  const placeOf = (product: Product): number => {
    const key = keyOf(product);
    if (!places.has(key)) places.set(key, products.push(moments.mark(product)) - 1);
    return places.get(key)!;
  };
  /** Per input and product: the members φⱼ in whose g·∇φⱼ it stands, and with what weight. */
  const shares = driven.map((column) => {
    const lists: [member: number, weight: number][][] = [];
    for (let j = 0; j < n; j++)
      forEachSlope(members, widths, column, j, (product, weight) =>
        (lists[placeOf(product)] ??= []).push([j, weight]),
      );
    return lists;
  });
  const crossTerms = driven.map(
    (column) => new Map(column.at(-1)!.map((term) => [placeOf(term), term.weight])),
  );

  return {
    length: products.length,
    pulls: (coefficients) =>
      shares.map((lists, a) =>
        Float64Array.from(products, (_, place) =>
          (lists[place] ?? []).reduce(
            (total, [j, weight]) => total + weight * coefficients[j],
            crossTerms[a].get(place) ?? 0,
          ),
        ),
      ),
    *system(inputs, prices, discount) {
      const [matrix, load, means] = [copy(drift), cost.slice(), new Float64Array(n)];
      if (discount) members.forEach((member, j) => moments.project(member, one, -discount, rowOf(matrix, j)));
      let pairs = 0;
      for (const [a, input] of inputs.entries()) {
        const used = Int32Array.from(input.keys()).filter((place) => input[place] !== 0);
        for (let place = 0; used.length > 0 && place < products.length; place++) {
          const price = prices[a][place] + (crossTerms[a].get(place) ?? 0);
          if (!price && !shares[a][place]) continue;
          projectAll(moments, products[place], products, used, input, means);
          addScaled(load, price, means);
          for (const [j, weight] of shares[a][place] ?? []) addScaled(rowOf(matrix, j), weight, means);
          if ((pairs += used.length) > PAIRS_PER_SLICE) {
            pairs = 0;
            yield;
          }
        }
      }
      return { matrix: transpose(matrix), load };
    },
    norm(coefficients) {
      const means = new Float64Array(n);
      members.forEach((member, j) => moments.project(member, one, coefficients[j], means));
      return Math.sqrt(Math.abs(dot(means, coefficients)));
    },
  };
}

/** Writes the means of a product times a feedback. */
function projectAll(
  moments: Moments,
  product: Marked,
  products: Marked[],
  used: Int32Array,
  input: Vector,
  out: Vector,
): void {
  out.fill(0);
  for (let k = 0; k < used.length; k++) moments.project(product, products[used[k]], input[used[k]], out);
}
