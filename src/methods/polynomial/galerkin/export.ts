/** The feedback in the export notation, after `feedback.ts`. */
import { vectorFunction } from '../../export/formula';
import { int, type Program, real, stacked } from '../../export/program';
import { monomialParts, polynomialProgram } from '../export';
import { type Law, polynomialLaw } from './feedback';
import type { AffineProblem } from './problem';

export function galerkinProgram(problem: AffineProblem, law: Law): Program {
  const polynomial = polynomialLaw(problem, law);
  if (polynomial) return polynomialProgram(polynomial);
  const { shape, slopes, gains } = law;
  return {
    summary: `V is a polynomial of degree ${shape.space.degree} in x - X_REST, and each control weighs its slopes by formulas of the state. The result is confined to the admissible controls.`,
    entry: 'galerkin_law',
    parts: [
      ...monomialParts(shape, slopes[0].length),
      stacked('SLOPES', slopes, 'a row of TERMS for the derivative of V by each variable'),
      real('U_REST', problem.rest.control.subarray(0, gains.length), 'the control at rest'),
      int('GAINS', gains.flat().length, 'for each control, one per variable and one more'),
      vectorFunction(
        'For each control, the weight of each slope and then a term of its own.',
        'gains',
        gains.flat(),
      ),
      `
void galerkin_law(real x[], real t, out real u[])
  real m[TERMS]
  real g[GAINS]
  real rest[CONTROLS]
  for j < CONTROLS: rest[j] = U_REST[j]
  monomials(x, m)
  gains(x, rest, t, g)
  for j < CONTROLS: u[j] = rest[j] + g[j * (VARIABLES + 1) + VARIABLES]
  for i < VARIABLES
    real slope = 0
    for k < TERMS: slope += SLOPES[i * TERMS + k] * m[k]
    for j < CONTROLS: u[j] += g[j * (VARIABLES + 1) + i] * slope`,
    ],
    toShrink: 'Try a lower "degree".',
  };
}
