/** What follows from a polynomial V: its value, the feedback v = −½R⁻¹(Gᵀ∇V + q), and the worst disturbance. */
import { polynomialDegree } from '../../../formula/degree';
import { multiply, sum } from '../../../formula/simplify';
import { type Expr, number } from '../../../formula/tree';
import { compileVector, slotNames } from '../../../model/compile';
import { stateSlot, type Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { dot, rowOf, scale, submatrix } from '../../../numerics/dense';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { addProduct, gradient, type Polynomial, variablesAbout } from '../../../numerics/polynomial/algebra';
import { monomialCount, Monomials } from '../../../numerics/polynomial/monomials';
import type { Estimate } from '../../solution';
import { functionOf, monomialsAt, type PolynomialLaw } from '../law';
import { expandIn } from '../rest';
import type { AffineProblem } from './problem';

const MOST_FEEDBACK_TERMS = 200_000;

export interface Law extends Required<Pick<Estimate, 'value' | 'control'>>, Pick<Estimate, 'disturbance'> {
  /** Its controls are left empty. */
  shape: Required<PolynomialLaw>;
  /** The gradient of V, without its part at rest. */
  slopes: Polynomial[];
  /** Per input: it is its value at rest, plus these formulas times the slopes, plus the last formula. */
  gains: Expr[][];
}

function combinations(factors: Matrix, columns: Expr[][]): Expr[][] {
  return Array.from({ length: factors.rows }, (_, a) =>
    columns[0].map((_expr, k) =>
      sum(columns.map((column, b) => multiply(number(rowOf(factors, a)[b]), column[k]))),
    ),
  );
}

/** Compiles the formulas once for a weight R, and then makes a law of any V that begins at degree 1. */
export function lawMaker(
  { model, rest, columns }: AffineProblem,
  R: Matrix,
): (space: Monomials, V: Polynomial) => Law {
  const { stateCount: n, controlCount: m, states, disturbances } = model;
  const others = R.rows - m;
  const gains = combinations(scale(invert(R), -0.5), columns.slice(1));
  const opposing = submatrix(R, m, m, others, others);
  const replies = combinations(scale(invert(opposing), -0.5), columns.slice(1 + m));
  const answers = leftDivide(opposing, submatrix(R, m, 0, others, m));
  const [writeGains, writeReplies] = [gains.slice(0, m), replies].map((rows) =>
    compileVector('x', rows.flat()),
  );

  return (space, V) => {
    const value = V.with(0, rest.level);
    rest.slope.forEach((slope, i) => (value[1 + i] += slope));
    const shape = { space, states, centre: rest.state, value, controls: [] };
    const slopes = gradient(space, V);
    const monomials = monomialsAt(shape, slopes[0].length);
    const factors = new Float64Array(R.rows * (n + 1));
    const steer = (write: typeof writeGains, first: number, x: Vector, out: Vector): void => {
      write(x, factors);
      const at = monomials(x);
      for (let a = 0; a < out.length; a++) out[a] = rest.control[first + a] + factors[a * (n + 1) + n];
      for (let k = 0; k < n; k++) {
        let slope: number | undefined;
        for (let a = 0; a < out.length; a++) {
          const factor = factors[a * (n + 1) + k];
          if (factor !== 0) out[a] += factor * (slope ??= dot(slopes[k], at));
        }
      }
    };
    return {
      shape,
      slopes,
      gains: gains.slice(0, m),
      value: functionOf(shape, value),
      control: (x, _t, u) => steer(writeGains, 0, x, u),
      disturbance:
        disturbances &&
        ((x, u, _t, w) => {
          steer(writeReplies, m, x, w);
          for (let k = 0; k < others; k++) {
            for (let j = 0; j < m; j++) w[k] -= answers.data[k * m + j] * (u[j] - rest.control[j]);
            w[k] = confine(disturbances.axes[k], w[k]);
          }
        }),
    };
  };
}

/** The feedback multiplied out, if it is a polynomial. */
export function polynomialLaw(
  { rest }: AffineProblem,
  { shape, slopes, gains }: Law,
): PolynomialLaw | undefined {
  const n = slopes.length;
  const names = new Set(slotNames(stateSlot, n));
  const degreeOf = (expr: Expr, k: number): number =>
    polynomialDegree(expr, names) + (k < n ? shape.space.degree - 1 : 0);
  const degree = Math.max(...gains.flatMap((row) => row.map(degreeOf)));
  if (degree > 60 || monomialCount(n, degree) > MOST_FEEDBACK_TERMS) return undefined;
  const space = degree > shape.space.degree ? new Monomials(n, degree) : shape.space;
  const controls = gains.map((row, j) => {
    const factors = expandIn(space, row, variablesAbout(space, rest.state), [], degree);
    const control = factors[n];
    control[0] += rest.control[j];
    slopes.forEach((slope, k) => addProduct(space, control, factors[k], slope));
    return control;
  });
  return { ...shape, space, controls };
}
