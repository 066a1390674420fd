/** Functions on a grid as sums of products of one vector per axis (the canonical tensor format). */
import { NotSeparable } from '../../../formula/break-up';
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';

export interface Term {
  weight: number;
  factors: Vector[];
}

export type Separated = Term[];

const MOST_PRODUCTS = 3000;
const ROUNDING = 1e-13;

export const scaled = (terms: Separated, factor: number): Separated =>
  terms.map(({ weight, factors }) => ({ weight: weight * factor, factors }));

/** Each factor gets a peak of 1, at the first place where it is about largest, so that multiples become equal. */
function levelled({ weight, factors }: Term): Term {
  const peaks = factors.map((factor) => {
    const size = maxNorm(factor);
    return factor.find((entry) => Math.abs(entry) >= size * (1 - 1e-9)) ?? NaN;
  });
  return {
    weight: peaks.reduce((product, peak) => product * peak, weight),
    factors: factors.map((factor, k) => (peaks[k] === 1 ? factor : factor.map((entry) => entry / peaks[k]))),
  };
}

export const areEqual = (a: Vector, b: Vector): boolean =>
  a === b || a.every((entry, i) => Math.abs(entry - b[i]) <= ROUNDING);

/** The one axis on which two terms differ; 0 if there is none, and −1 if there are several. */
function onlyDifference(a: Term, b: Term): number {
  let found = -1;
  for (let k = 0; k < a.factors.length; k++) {
    if (areEqual(a.factors[k], b.factors[k])) continue;
    if (found >= 0) return -1;
    found = k;
  }
  return Math.max(found, 0);
}

/** The same sum, with terms that differ on one axis only joined into one. */
export function merged(terms: Separated): Separated {
  const kept: Separated = [];
  const waiting = terms.map(levelled).toReversed();
  for (let term = waiting.pop(); term; term = waiting.pop()) {
    if (term.weight === 0) continue;
    const { weight, factors } = term;
    const at = kept.findIndex((other) => onlyDifference(other, term) >= 0);
    if (at < 0) {
      kept.push(term);
      continue;
    }
    const [other] = kept.splice(at, 1);
    const k = onlyDifference(other, term);
    const joined = factors[k].map((entry, i) => weight * entry + other.weight * other.factors[k][i]);
    if (!(maxNorm(joined) <= ROUNDING * Math.abs(weight)))
      waiting.push(levelled({ weight: 1, factors: factors.with(k, joined) }));
  }
  return kept;
}

/** Node by node. A longer vector on the left is taken as several in a row. */
export function times(left: Separated, right: Separated): Separated {
  if (left.length * right.length > MOST_PRODUCTS) throw new NotSeparable();
  return merged(
    left.flatMap((a) =>
      right.map((b) => ({
        weight: a.weight * b.weight,
        factors: a.factors.map((factor, k) =>
          factor.map((entry, i) => entry * b.factors[k][i % b.factors[k].length]),
        ),
      })),
    ),
  );
}

export function valueAtNode(terms: Separated, indices: number[]): number {
  let sum = 0;
  for (const { weight, factors } of terms) {
    let product = weight;
    for (let k = 0; k < indices.length; k++) product *= factors[k][indices[k]];
    sum += product;
  }
  return sum;
}
