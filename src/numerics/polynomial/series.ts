/** The Taylor coefficients of elementary functions at a point, up to a degree. */
import { applySeries, constant } from './algebra';
import { Monomials } from './monomials';

export type Series = (at: number, degree: number) => Float64Array;

/** From the derivatives, which repeat with the given period. */
const periodic =
  (derivatives: (at: number) => number[]): Series =>
  (at, degree) => {
    const cycle = derivatives(at);
    const series = new Float64Array(degree + 1);
    for (let k = 0, factorial = 1; k <= degree; factorial *= ++k)
      series[k] = cycle[k % cycle.length] / factorial;
    return series;
  };

export function powerSeries(at: number, exponent: number, degree: number): Float64Array {
  const series = new Float64Array(degree + 1);
  for (let k = 0, binomial = 1; k <= degree && binomial !== 0; binomial *= (exponent - k) / ++k) {
    series[k] = binomial * at ** (exponent - k);
  }
  return series;
}

/** Of a function whose derivative is (a + bx + cx²) to a power. */
const integralOfPower =
  (value: (at: number) => number, [a, b, c]: number[], exponent: number, sign: number = 1): Series =>
  (at, degree) => {
    const line = new Monomials(1, Math.max(2, degree));
    const base = constant(line, a + b * at + c * at * at);
    base.set([b + 2 * c * at, c], 1);
    const slope = applySeries(line, powerSeries(base[0], exponent, line.degree), base);
    return Float64Array.from({ length: degree + 1 }, (_, k) => (k ? (sign * slope[k - 1]) / k : value(at)));
  };

/** Of the solution of y' = 1 + sign · y². */
const tangent =
  (value: (at: number) => number, sign: number): Series =>
  (at, degree) => {
    const series = new Float64Array(degree + 1);
    series[0] = value(at);
    for (let k = 0; k < degree; k++) {
      let square = 0;
      for (let i = 0; i <= k; i++) square += series[i] * series[k - i];
      series[k + 1] = ((k ? 0 : 1) + sign * square) / (k + 1);
    }
    return series;
  };

export const SERIES = {
  exp: periodic((x) => [Math.exp(x)]),
  sin: periodic((x) => [Math.sin(x), Math.cos(x), -Math.sin(x), -Math.cos(x)]),
  cos: periodic((x) => [Math.cos(x), -Math.sin(x), -Math.cos(x), Math.sin(x)]),
  sinh: periodic((x) => [Math.sinh(x), Math.cosh(x)]),
  cosh: periodic((x) => [Math.cosh(x), Math.sinh(x)]),
  tan: tangent(Math.tan, 1),
  tanh: tangent(Math.tanh, -1),
  sqrt: (at, degree) => powerSeries(at, 0.5, degree),
  log: integralOfPower(Math.log, [0, 1, 0], -1),
  atan: integralOfPower(Math.atan, [1, 0, 1], -1),
  asin: integralOfPower(Math.asin, [1, 0, -1], -0.5),
  acos: integralOfPower(Math.acos, [1, 0, -1], -0.5, -1),
} satisfies Record<string, Series>;
