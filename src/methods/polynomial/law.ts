/** A value function and a feedback that are polynomials in the displacement from a rest point. */
import type { Vector } from '../../model/model';
import { type Axis, displacement } from '../../numerics/axis';
import { dot } from '../../numerics/dense';
import type { Polynomial } from '../../numerics/polynomial/algebra';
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
