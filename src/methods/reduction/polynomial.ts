/** Recovers the coefficients of a polynomial of known degree exactly, from as many values as it has terms. */
import { multiply, power, sum } from '../../formula/simplify';
import { type Expr, number } from '../../formula/tree';
import type { Vector } from '../../model/model';
import { fromRows, maxNorm, rowOf, transpose } from '../../numerics/dense';
import { factorLu, type Lu, solveLu } from '../../numerics/lu';

/** A term this much smaller than the largest, at the variables' typical sizes, is rounding error. */
const NEGLIGIBLE = 1e-11;

/** Nested and well spread, so that any set of exponents closed under lowering gives unisolvent points. */
const ABSCISSAE = [0, 1, -1, 0.5, -0.5, 0.8, -0.8, 0.25, -0.25];
export const HIGHEST_DEGREE = ABSCISSAE.length - 1;

/** All exponents of `count` variables with a total of at most `degree`. */
export function exponentsUpTo(count: number, degree: number): number[][] {
  if (count === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, first) =>
    exponentsUpTo(count - 1, degree - first).map((rest) => [first, ...rest]),
  ).flat();
}

export function monomial(exponents: number[], point: ArrayLike<number>): number {
  let product = 1;
  for (let k = 0; k < exponents.length; k++) for (let e = exponents[k]; e > 0; e--) product *= point[k];
  return product;
}

export class PolynomialSpace {
  readonly exponents: number[][];
  private readonly points: Vector[];
  private readonly termSizes: number[];
  private readonly vandermonde: Lu;

  /** `sizes` are the variables' typical magnitudes. */
  constructor(exponents: number[][], sizes: number[]) {
    this.exponents = exponents;
    const unitPoints = exponents.map((term) => term.map((exponent) => ABSCISSAE[exponent]));
    this.points = unitPoints.map((point) => Float64Array.from(point, (value, k) => value * sizes[k]));
    this.termSizes = exponents.map((term) => monomial(term, sizes));
    this.vandermonde = factorLu(
      fromRows(unitPoints.map((point) => exponents.map((term) => monomial(term, point)))),
    );
  }

  /** The coefficients of a function with `outputs` components: those of the first component, then the next. */
  fit(outputs: number, evaluate: (point: Vector, out: Vector) => void): Vector {
    const samples = this.points.map((point) => {
      const out = new Float64Array(outputs);
      evaluate(point, out);
      return out;
    });
    const scaled = transpose(solveLu(this.vandermonde, fromRows(samples)));
    for (let output = 0; output < outputs; output++) {
      const row = rowOf(scaled, output);
      const noise = NEGLIGIBLE * maxNorm(row);
      row.forEach((value, k) => (row[k] = Math.abs(value) < noise ? 0 : value / this.termSizes[k]));
    }
    return scaled.data;
  }

  formula(variables: Expr[], coefficient: (term: number) => Expr): Expr {
    const terms = this.exponents.map((term, k) =>
      term.reduce(
        (product, exponent, i) => multiply(product, power(variables[i], number(exponent))),
        coefficient(k),
      ),
    );
    return sum(terms);
  }
}
