/** Linear feedback laws in the export notation, after `linear-law.ts` and `schedule.ts`. */
import type { Model } from '../../model/model';
import { periodOf } from '../export/library';
import { int, type Part, type Program, real, stacked, when } from '../export/program';
import type { TimeVaryingRegulator } from './finite-horizon';
import type { LinearLaw } from './linear-law';
import type { QuadraticApproximation } from './quadratic';

const LAW = 'u = U_REST - GAIN z, where z is x - X_REST with a 1 appended';

function lawParts({ states, equilibrium, gain }: LinearLaw): Part[] {
  const wraps = states.some(({ periodic }) => periodic);
  return [
    int('TERMS', gain.cols, 'entries of z'),
    real('X_REST', equilibrium.state, 'the state at the equilibrium'),
    real('U_REST', equilibrium.control, 'the control at the equilibrium'),
    real('X_PERIOD', states.map(periodOf), 'the period of a state that is an angle, else 0'),
    real('GAIN', gain.data, 'row by row; the last column is the constant term'),
    `
# Writes z: the displacement from the equilibrium, followed by a 1.
void displace(real x[], out real z[])
  for i < TERMS - 1: z[i] = ${when(wraps, 'short_way(x[i] - X_REST[i], X_PERIOD[i])', 'x[i] - X_REST[i]')}
  z[TERMS - 1] = 1

# ${LAW}.
void linear_law(real x[], real t, out real u[])
  real z[TERMS]
  displace(x, z)
  for j < CONTROLS
    real total = 0
    for i < TERMS: total += GAIN[j * TERMS + i] * z[i]
    u[j] = U_REST[j] - total`,
  ];
}

/** Defines `linear_law(x, t, u)` and `quadratic_value(x)`. */
export function quadraticParts({ law, P, s, c }: QuadraticApproximation): Part[] {
  return [
    ...lawParts(law),
    real('RICCATI', P.data, 'the matrix P of the Riccati quadratic, row by row'),
    real('RICCATI_SLOPE', s, 'its vector s'),
    real('RICCATI_LEVEL', c, 'its constant c'),
    `
# The value of the linearised problem, z'Pz + 2s'z + c.
real quadratic_value(real x[])
  real z[TERMS]
  displace(x, z)
  real total = RICCATI_LEVEL
  for i < TERMS - 1
    real row = 2 * RICCATI_SLOPE[i]
    for j < TERMS - 1: row += RICCATI[i * (TERMS - 1) + j] * z[j]
    total += z[i] * row
  return total`,
  ];
}

export function stationaryProgram(law: LinearLaw): Program {
  return {
    summary: `The law is ${LAW}. The result is confined to the admissible controls.`,
    entry: 'linear_law',
    parts: lawParts(law),
    toShrink: 'Try fewer states or nodes.',
  };
}

export function scheduledProgram(
  model: Model,
  law: LinearLaw,
  { horizon, gains }: Pick<TimeVaryingRegulator, 'horizon' | 'gains'>,
): Program {
  if (gains.times.length === 0) return stationaryProgram(law);
  const source = `
# The linear law, with the gain interpolated between the nearest stored times.
void scheduled_law(real x[], real t, out real u[])
  real z[TERMS]
  displace(x, z)
  real to_go = clamp(HORIZON - ${when(model.discrete, 'floor(t)', 't')}, TO_GO[0], TO_GO[GAIN_COUNT - 1])
  int before = -1
  int after = GAIN_COUNT - 1
  while after - before > 1
    int middle = whole((before + after) / 2)
    if TO_GO[middle] < to_go: before = middle
    else
      after = middle
  int first = whole(clamp(after - whole(STENCIL / 2), 0, GAIN_COUNT - STENCIL))
  for j < CONTROLS: u[j] = U_REST[j]
  for k < STENCIL
    real weight = 1
    for i < STENCIL
      if i != k: weight *= (to_go - TO_GO[first + i]) / (TO_GO[first + k] - TO_GO[first + i])
    for j < CONTROLS
      real total = 0
      for i < TERMS: total += GAINS[((first + k) * CONTROLS + j) * TERMS + i] * z[i]
      u[j] -= weight * total`;
  return {
    summary: `The law is ${LAW}, and GAIN depends on the time to go. The result is confined to the admissible controls.`,
    entry: 'scheduled_law',
    parts: [
      ...lawParts(law),
      real('HORIZON', horizon, 'the final time'),
      int('GAIN_COUNT', gains.times.length, 'stored gains'),
      int(
        'STENCIL',
        Math.min(gains.thinned ? 2 : 4, gains.times.length),
        'gains in one Lagrange interpolant',
      ),
      real('TO_GO', gains.times, 'the time to go of each gain'),
      stacked(
        'GAINS',
        gains.matrices.map(({ data }) => data),
        'each row by row; the last column is the constant term',
      ),
      source,
    ],
    toShrink: 'Try fewer states or nodes, or a shorter horizon.',
  };
}
