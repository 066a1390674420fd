/** Arithmetic on polynomials, cut off above a degree. The work goes with the coefficients that are not zero. */
import type { Monomials } from './monomials';

export type Polynomial = Float64Array;

export function constant(space: Monomials, value: number, degree: number = space.degree): Polynomial {
  const polynomial = new Float64Array(space.start[degree + 1]);
  polynomial[0] = value;
  return polynomial;
}

/** The polynomials centre[j] + xⱼ. */
export function variablesAbout(space: Monomials, centre: ArrayLike<number>): Polynomial[] {
  return Array.from(centre, (value, j) => constant(space, value).with(1 + j, 1));
}

/** A view of the terms of one degree. */
export const partOf = (space: Monomials, p: Polynomial, degree: number): Float64Array =>
  p.subarray(space.start[degree], space.start[degree + 1]);

let occupied = new Int32Array(0);

/** Adds factor · a · b to `sum`, whose length says where to cut off. It must be neither of the two. */
export function addProduct(
  space: Monomials,
  sum: Polynomial,
  a: Polynomial,
  b: Polynomial,
  factor: number = 1,
): void {
  const { start } = space;
  const top = space.degreeOf(sum.length - 1);
  if (occupied.length < b.length) occupied = new Int32Array(b.length);
  let terms = 0;
  for (let j = 0, end = Math.min(b.length, sum.length); j < end; j++) if (b[j] !== 0) occupied[terms++] = j;
  for (let degree = 0; degree <= top; degree++) {
    while (terms > 0 && occupied[terms - 1] >= start[top - degree + 1]) terms--;
    if (terms === 0) return;
    for (let i = start[degree], end = Math.min(a.length, start[degree + 1]); i < end; i++) {
      if (a[i] === 0) continue;
      const weight = factor * a[i];
      for (let k = 0; k < terms; k++) {
        const j = occupied[k];
        sum[i > j ? space.times(i, j) : space.times(j, i)] += weight * b[j];
      }
    }
  }
}

export function product(
  space: Monomials,
  a: Polynomial,
  b: Polynomial,
  degree: number = space.degree,
): Polynomial {
  const result = constant(space, 0, degree);
  addProduct(space, result, a, b);
  return result;
}

/** ∂p/∂xⱼ, a degree shorter. */
export function partial(space: Monomials, p: Polynomial, j: number): Polynomial {
  const result = constant(space, 0, Math.max(0, space.degreeOf(p.length - 1) - 1));
  if (p.length === 1) return result;
  for (let i = 0; i < result.length; i++) {
    const coefficient = p[space.raised[space.variables * i + j]];
    if (coefficient !== 0) result[i] = coefficient * (space.exponentOf(i, j) + 1);
  }
  return result;
}

export function gradient(space: Monomials, p: Polynomial): Polynomial[] {
  return Array.from({ length: space.variables }, (_, j) => partial(space, p, j));
}

/** p(inner₀, inner₁, …) up to a degree, by Horner's rule. The inner polynomials may have constant terms. */
export function compose(
  space: Monomials,
  p: Polynomial,
  inner: Polynomial[],
  degree: number = space.degree,
): Polynomial {
  const { variables: n, raised, last, start } = space;
  const top = space.degreeOf(p.length - 1);
  // Without constant terms each factor raises the degree, so what lies deep in the rule is needed only in part.
  const gain = inner.every((one) => one[0] === 0) ? 1 : 0;
  const sums = Array.from({ length: top + 1 }, (_, depth) =>
    constant(space, 0, Math.max(0, degree - gain * depth)),
  );
  const descend = (index: number, depth: number): boolean => {
    const sum = sums[depth].fill(0);
    let isUsed = (sum[0] = p[index]) !== 0;
    if (index >= start[top] || gain * depth >= degree + 1 - gain) return isUsed;
    for (let j = last[index]; j < n; j++) {
      if (!descend(raised[n * index + j], depth + 1)) continue;
      addProduct(space, sum, sums[depth + 1], inner[j]);
      isUsed = true;
    }
    return isUsed;
  };
  descend(0, 0);
  return sums[0];
}

/** Σ series[k] · (p − p(0))ᵏ: a function of one variable, given by its Taylor coefficients at p(0), applied to p. */
export function applySeries(space: Monomials, series: ArrayLike<number>, p: Polynomial): Polynomial {
  const top = space.degreeOf(p.length - 1);
  const change = p.with(0, 0);
  let sum = constant(space, series[top], 0);
  for (let k = top - 1; k >= 0; k--) {
    sum = product(space, sum, change, top - k);
    sum[0] = series[k];
  }
  return sum;
}
