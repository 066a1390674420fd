/** The patchy feedback in the export notation, after `quilt.ts`. */
import type { Model } from '../../../model/model';
import { int, type Program, real, stacked } from '../../export/program';
import { monomialParts } from '../export';
import type { Quilt } from './quilt';

export function patchyProgram({ states }: Model, { all, reach, rings }: Quilt): Program {
  const { core, patches, layout } = rings;
  return {
    summary: `Each control is a polynomial about the nearest of ${all.length} centres; far from all of them, only its linear terms count. The result is confined to the admissible controls.`,
    entry: 'patchy_law',
    parts: [
      ...monomialParts({ space: patches.space, states, centre: core.centre }, core.controls[0].length),
      int('PATCHES', all.length, 'the first is the series about X_REST'),
      real('X_SCALE', layout.scales, 'what counts as a distance of 1 in each state'),
      real('REACH', reach, 'the distance up to which a patch is trusted'),
      stacked(
        'CENTRES',
        all.map(({ centre }) => centre.map((value, i) => value - core.centre[i])),
        'of the patches, from X_REST',
      ),
      stacked(
        'COEFFICIENTS',
        all.flatMap(({ controls }) => controls),
        'for each patch and control, a row of TERMS',
      ),
      `
void patchy_law(real x[], real t, out real u[])
  real z[TERMS]
  monomials(x, z)
  int nearest = 0
  real least = INF
  for p < PATCHES
    real squares = 0
    for i < VARIABLES
      real gap = (z[i + 1] - CENTRES[p * VARIABLES + i]) / X_SCALE[i]
      squares += gap * gap
    if squares < least
      least = squares
      nearest = p
  real m[TERMS]
  m[0] = 1
  for k < TERMS - 1
    int factor = FACTOR[k + 1]
    if k < VARIABLES || least <= REACH * REACH: m[k + 1] = m[PARENT[k + 1]] * (z[factor + 1] - CENTRES[nearest * VARIABLES + factor])
  for j < CONTROLS
    real total = 0
    for k < TERMS: total += COEFFICIENTS[(nearest * CONTROLS + j) * TERMS + k] * m[k]
    u[j] = total`,
    ],
    toShrink: 'Try fewer "rings" or a larger "spacing".',
  };
}
