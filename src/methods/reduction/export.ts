import { int, type Program, real, stacked } from '../export/program';
import type { Subspace } from './subspace';

/** Feeds the state's coordinates along the modes to the reduced problem's program. */
export function projectedProgram({ centre, duals }: Subspace, reduced: Program): Program {
  return {
    ...reduced,
    summary: `The state is projected on ${duals.length} modes; the functions after that call those coordinates x. ${reduced.summary}`,
    entry: 'projected_feedback',
    parts: [
      int('MODES', duals.length, 'coordinates of the reduced model'),
      real('X_CENTRE', centre, 'the state whose coordinates are all 0'),
      stacked('PROJECTION', duals, 'a row per coordinate'),
      `
void projected_feedback(real x[], real t, out real u[])
  real w[MODES]
  for k < MODES
    for i < STATES: w[k] += PROJECTION[k * STATES + i] * (x[i] - X_CENTRE[i])
  ${reduced.entry}(w, t, u)`,
      ...reduced.parts.map((part) =>
        typeof part === 'string' ? part.replaceAll(/\bSTATES\b/g, 'MODES') : part,
      ),
    ],
  };
}
