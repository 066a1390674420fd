/** A value function and a feedback that are polynomials in the displacement from a rest point. */
import type { Vector } from '../../model/model';
import { type Axis, displacement } from '../../numerics/axis';
import { dot, maxNorm } from '../../numerics/dense';
import { partOf, type Polynomial } from '../../numerics/polynomial/algebra';
import type { Monomials } from '../../numerics/polynomial/monomials';

export interface PolynomialLaw {
  space: Monomials;
  states: readonly Axis[];
  centre: Vector;
  /** With the model's sign. */
  value?: Polynomial;
  /** One per control, the control at rest included. */
  controls: Polynomial[];
}

/** Gives the monomials at a state, as many as asked for, in an array that the next call overwrites. */
export function monomialsAt(
  { space, states, centre }: Pick<PolynomialLaw, 'space' | 'states' | 'centre'>,
  count: number,
): (x: Vector) => Vector {
  const z = new Float64Array(centre.length);
  const values = new Float64Array(count);
  return (x) => {
    for (let i = 0; i < z.length; i++) z[i] = displacement(states[i], centre[i], x[i]);
    return space.evaluate(z, values);
  };
}

export function functionOf(law: PolynomialLaw, p: Polynomial): (x: Vector) => number {
  const at = monomialsAt(law, p.length);
  return (x) => dot(p, at(x));
}

export function feedbackOf(law: PolynomialLaw): (x: Vector, t: number, u: Vector) => void {
  const { controls } = law;
  const at = monomialsAt(law, Math.max(...controls.map(({ length }) => length)));
  return (x, _t, u) => {
    const values = at(x);
    for (let j = 0; j < controls.length; j++) u[j] = dot(controls[j], values);
  };
}

/** The degrees from 2 on that have any terms: an even V has none of odd degree. */
export function degreesInUse({ space, value }: Required<PolynomialLaw>): number[] {
  const floor = 1e-12 * maxNorm(partOf(space, value, 2));
  const degrees = Array.from({ length: space.degree - 1 }, (_, k) => k + 2);
  return degrees.filter((degree) => degree === 2 || maxNorm(partOf(space, value, degree)) > floor);
}

/** The size of the last terms, which stands in for all that follow. */
export function lastTerms(series: Required<PolynomialLaw>, degrees: number[]): (x: Vector) => number {
  const { space, value } = series;
  const at = monomialsAt(series, value.length);
  const last = degrees.filter((degree) => degree > Math.max(2, space.degree - 2));
  return (x) => {
    const monomials = at(x);
    return Math.max(
      0,
      ...last.map((k) => Math.abs(dot(partOf(space, value, k), partOf(space, monomials, k)))),
    );
  };
}
