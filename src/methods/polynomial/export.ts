/** A polynomial feedback in the export notation, after `law.ts`. */
import { periodOf } from '../export/library';
import { int, type Part, type Program, real, stacked, when } from '../export/program';
import type { PolynomialLaw } from './law';

/** Defines `monomials(x, m)`, which writes the first `count` monomials of the displacement from the rest point. */
export function monomialParts(
  { space, states, centre }: Pick<PolynomialLaw, 'space' | 'states' | 'centre'>,
  count: number,
): Part[] {
  const wraps = states.some(({ periodic }) => periodic);
  return [
    int('VARIABLES', centre.length, 'of the polynomials'),
    int('TERMS', count, 'monomials, by rising degree'),
    real('X_REST', centre, 'the state about which the polynomials are written'),
    real('X_PERIOD', states.map(periodOf), 'the period of a state that is an angle, else 0'),
    int('PARENT', space.parent.subarray(0, count), 'each monomial is this earlier one'),
    int('FACTOR', space.last.subarray(0, count), 'times this variable'),
    `
# Writes the monomials of z, the displacement from X_REST.
void monomials(real x[], out real m[])
  real z[VARIABLES]
  for i < VARIABLES: z[i] = ${when(wraps, 'short_way(x[i] - X_REST[i], X_PERIOD[i])', 'x[i] - X_REST[i]')}
  m[0] = 1
  for k < TERMS - 1: m[k + 1] = m[PARENT[k + 1]] * z[FACTOR[k + 1]]`,
  ];
}

export function polynomialProgram(law: PolynomialLaw): Program {
  const count = Math.max(...law.controls.map(({ length }) => length));
  const rows = law.controls.map((control) => Float64Array.from({ length: count }, (_, k) => control[k] ?? 0));
  return {
    summary: `Each control is a polynomial of degree ${law.space.degreeOf(count - 1)} in x - X_REST. The result is confined to the admissible controls.`,
    entry: 'polynomial_law',
    parts: [
      ...monomialParts(law, count),
      stacked('COEFFICIENTS', rows, 'a row of TERMS for each control'),
      `
void polynomial_law(real x[], real t, out real u[])
  real m[TERMS]
  monomials(x, m)
  for j < CONTROLS
    real total = 0
    for k < TERMS: total += COEFFICIENTS[j * TERMS + k] * m[k]
    u[j] = total`,
    ],
    toShrink: 'Try a lower "degree".',
  };
}
