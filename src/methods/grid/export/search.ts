/** The search for the best control in the export notation, step for step as in `../search.ts`. */
import { int, type Part, real, stacked, when } from '../../export/program';
import type { Scheme } from '../scheme';
import { GOLDEN, GOLDEN_STEPS, MAX_CELLS, MAX_DOUBLINGS, MAX_ROUNDS } from '../search';

const CELL_BY_CELL = `
# The foot moves on a line as u[j] changes, and within a cell the bracket is a parabola.
# Walks through the cells in both directions, and tries each vertex.
void improve(int base, real x[], real t, int j, out real u[], out real best[])
  real origin[DIMENSION]
  real direction[DIMENSION]
  real start = u[j]
  real at_start = bracket(base, x, u, t)
  find_foot(x, u, t, origin)
  u[j] = start + 1
  find_foot(x, u, t, direction)
  u[j] = start
  for k < DIMENSION: direction[k] -= origin[k]
  for side < 2
    real way = 2 * side - 1
    real bound = U_MIN[j]
    if way > 0: bound = U_MAX[j]
    real inner = start
    real at_inner = at_start
    for crossed < ${MAX_CELLS}
      if inner == bound: break
      real span = min(to_next_face(origin, direction, inner - start, way), REACH[j] + abs(inner - start))
      real outer = inner + way * span
      if way * (bound - inner) <= span: outer = bound
      real at_outer = attempt(base, x, t, j, outer, u, best)
      real at_middle = attempt(base, x, t, j, (inner + outer) / 2, u, best)
      real curvature = 2 * (at_inner - 2 * at_middle + at_outer)
      real slope = at_outer - at_inner - curvature
      if slope < 0 && slope + 2 * curvature > 0
        attempt(base, x, t, j, inner - (outer - inner) * slope / (2 * curvature), u, best)
      if crossed > 0 && !(at_outer < at_middle): break
      inner = outer
      at_inner = at_outer

# How much further the control can go from its offset before the foot meets the face of a cell.
real to_next_face(real origin[], real direction[], real offset, real way)
  real span = INF
  for k < DIMENSION
    real speed = way * direction[k]
    real position = origin[k] + offset * direction[k]
    if speed > 0: span = min(span, (floor(position + 1e-7) + 1 - position) / speed)
    if speed < 0: span = min(span, (-floor(1e-7 - position) - 1 - position) / speed)
  return span
`;

const OUTWARD = `
  # Beyond the outermost sample of an unbounded control, go on while that pays.
  real outward = 0
  if u[j] >= SAMPLED_MAX[j] && U_MAX[j] > SAMPLED_MAX[j]: outward = 1
  else if u[j] <= SAMPLED_MIN[j] && U_MIN[j] < SAMPLED_MIN[j]: outward = -1
  for doubling < ${MAX_DOUBLINGS}
    if outward == 0: break
    real earlier = best[0]
    attempt(base, x, t, j, u[j] + outward * gap, u, best)
    if best[0] == earlier: break
    gap *= 2`;

const goldenSections = (goesOutward: boolean): string => `
# Golden-section search for u[j], between the neighbouring samples.
void improve(int base, real x[], real t, int j, out real u[], out real best[])
  real gap = SAMPLE_GAP[j]
${when(goesOutward, OUTWARD)}
  real low = u[j] - gap
  real high = u[j] + gap
  if U_PERIOD[j] == 0
    low = max(low, U_MIN[j])
    high = min(high, U_MAX[j])
  real inner = u[j]
  for section < ${GOLDEN_STEPS}
    real probe = inner + GOLDEN * (low - inner)
    if high - inner > inner - low: probe = inner + GOLDEN * (high - inner)
    real before = best[0]
    attempt(base, x, t, j, probe, u, best)
    if best[0] < before
      if probe > inner: low = inner
      else
        high = inner
      inner = probe
    else if probe > inner: high = probe
    else
      low = probe
`;

const ROUNDS = `
  if best[0] == INF: return
  for sweep < SWEEPS
    real before = best[0]
    for j < CONTROLS: improve(base, x, t, j, u, best)
    if before - best[0] <= 1e-11 * abs(before): break`;

/** Defines `minimise(base, x, t, u)`, which needs `bracket` and `find_foot`. */
export function searchParts({ search: { spec, reach } }: Scheme): Part[] {
  const { samples, space, controlBox, counts, minimisation } = spec;
  const source = `
# Writes the control with the least bracket${when(minimisation !== 'samples', ': the best sample, improved one entry at a time')}.
void minimise(int base, real x[], real t, out real u[])
  real trial[CONTROLS]
  real best[1]
  best[0] = INF
  int chosen = 0
  for i < SAMPLE_COUNT
    for j < CONTROLS: trial[j] = SAMPLES[i * CONTROLS + j]
    real value = bracket(base, x, trial, t)
    if value < best[0]
      best[0] = value
      chosen = i
  for j < CONTROLS: u[j] = SAMPLES[chosen * CONTROLS + j]
${when(minimisation !== 'samples', ROUNDS)}

# The bracket with entry j of u changed. The change is kept if it is the best so far.
real attempt(int base, real x[], real t, int j, real entry, out real u[], out real best[])
  real trial[CONTROLS]
  for i < CONTROLS: trial[i] = u[i]
  trial[j] = entry
  ${when(space.set, 'admit(trial)')}
  real value = bracket(base, x, trial, t)
  if value < best[0]
    best[0] = value
    for i < CONTROLS: u[i] = trial[i]
  if isnan(value): return INF
  return value`;
  return [
    int('SAMPLE_COUNT', samples.length, 'controls that are tried first'),
    stacked('SAMPLES', samples, 'the controls that are tried first, one after the other'),
    int('SWEEPS', space.axes.length > 1 ? MAX_ROUNDS : 1, 'the most rounds over the entries of u'),
    real('REACH', reach, 'the range of the samples'),
    real(
      'SAMPLE_GAP',
      reach.map((width, j) => width / (counts[j] - 1)),
      'between neighbouring samples',
    ),
    real(
      'SAMPLED_MIN',
      controlBox.map(({ min }) => min),
      'the lowest sample',
    ),
    real(
      'SAMPLED_MAX',
      controlBox.map(({ max }) => max),
      'the highest sample',
    ),
    real('GOLDEN', GOLDEN, 'the smaller part of the golden section'),
    source,
    minimisation === 'closed-form' ? CELL_BY_CELL : goldenSections(!space.set),
  ];
}
