/** The grid methods' feedback in the export notation, after `../bracket.ts`, `../feedback.ts` and `../estimate.ts`. */
import { derivative } from '../../../formula/derivative';
import { controlSlot } from '../../../model/model';
import { modelFunctions, vectorFunction } from '../../export/formula';
import { int, type Part, type Program, real, when } from '../../export/program';
import { quadraticParts } from '../../riccati/export';
import { hasSmoothFeedback, MAX_ROUNDS } from '../feedback';
import type { Scheme } from '../scheme';
import { exteriorParts } from './exterior';
import { interpolationParts } from './interpolation';
import { searchParts } from './search';

function bracketParts({ model, step, encoding }: Scheme): Part[] {
  const foot = when(
    model.discrete,
    '(f[k] - GRID_MIN[k]) / SPACING[k]',
    '(x[k] - GRID_MIN[k]) / SPACING[k] + STEP / SPACING[k] * f[k]',
  );
  const total = when(
    encoding.kruzhkovScale,
    'exp(-STEP / SCALE * running_cost(x, u, t)) * later',
    'STEP * running_cost(x, u, t) + DISCOUNT * later',
  );
  return [
    real('STEP', step, 'the time step of the scheme'),
    real('DISCOUNT', Math.exp(-model.horizon.discount * step), 'the discount factor over one step'),
    real('SCALE', encoding.kruzhkovScale ?? 1, "of Kruzhkov's transform"),
    `
# The bracket of the Bellman equation: one step's cost under u, and the value where it ends.
real bracket(int base, real x[], real u[], real t)
  real p[DIMENSION]
  find_foot(x, u, t, p)
  real later = interpolate(base, p)
  if !isnan(later) && is_outside(p): later = beyond_grid(base, p, t + STEP)
  return ${total}

# Where one step under u ends, in cells.
void find_foot(real x[], real u[], real t, out real p[])
  real f[DIMENSION]
  dynamics(x, u, t, f)
  for k < DIMENSION: p[k] = ${foot}`,
  ];
}

function smoothingParts({ model, encoding }: Scheme): Part[] {
  const inputs = model.formulas!.dynamics.flatMap((rate) =>
    model.controls.axes.map((_, j) => derivative(rate, controlSlot(j))),
  );
  return [
    int('INPUTS', inputs.length, 'entries of the input matrix'),
    int('SMOOTHING_SWEEPS', model.controlCount > 1 ? MAX_ROUNDS : 1, 'rounds over the entries of u'),
    real('DEAREST', encoding.dearest ?? Infinity, 'a value from here on counts as infinite'),
    vectorFunction('The derivative of the dynamics by the controls, row by row.', 'input_matrix', inputs),
    `
# Where V is convex, replaces u by the minimiser of the running cost plus grad V . f, with a
# continuous gradient. The interpolant's own gradient jumps at every grid line.
void smooth_control(int base, real x[], real t, out real u[])
  real p[DIMENSION]
  to_cells(x, p)
  if is_outside(p): return
  real inputs[INPUTS]
  real pull[CONTROLS]
  real trial[CONTROLS]
  input_matrix(x, u, t, inputs)
  for j < CONTROLS
    trial[j] = u[j]
    for k < DIMENSION
      if inputs[k * CONTROLS + j] != 0: pull[j] += inputs[k * CONTROLS + j] * convex_slope(base, p, k)
  for sweep < SMOOTHING_SWEEPS
    for j < CONTROLS
      real start = trial[j]
      real middle = running_cost(x, trial, t)
      trial[j] = start - 1
      real below = running_cost(x, trial, t)
      trial[j] = start + 1
      real above = running_cost(x, trial, t)
      real curvature = below + above - 2 * middle
      if !(curvature > 1e-12 * abs(middle)) || isnan(pull[j]): return
      trial[j] = clamp(start - ((above - below) / 2 + pull[j]) / curvature, U_MIN[j], U_MAX[j])
  for j < CONTROLS: u[j] = trial[j]

# dV/dx[k] from central differences at the cell's corners; NaN at a ridge, an edge or an infinite value.
real convex_slope(int base, real p[], int k)
  int corner[CORNERS]
  real share[DIMENSION]
  real slopes[CORNERS]
  locate(p, corner, share)
  for c < CORNERS
    int place = whole(modulo(whole(corner[c] / STRIDE[k]), COUNT[k]))
    if !WRAPS[k] && (place < 2 || place > COUNT[k] - 3): return NAN
    int line_start = base + corner[c] - place * STRIDE[k]
    real below = VALUES[line_start + whole(modulo(place - 1, COUNT[k])) * STRIDE[k]]
    real above = VALUES[line_start + whole(modulo(place + 1, COUNT[k])) * STRIDE[k]]
    if max(below, above) >= DEAREST || !(below + above >= 2 * VALUES[base + corner[c]]): return NAN
    slopes[c] = (above - below) / (2 * SPACING[k])
  return blend(slopes, share)`,
  ];
}

/** `slices` hold the stored values: one slice, or for a finite horizon one for each step from time 0 on. */
export function gridProgram(scheme: Scheme, slices: ArrayLike<number>[]): Program {
  const { model, grid, quadratic, anchors, encoding } = scheme;
  const isFinite = model.horizon.kind === 'finite';
  const isSmooth = hasSmoothFeedback(scheme);
  const hasPatch = quadratic && anchors.quadraticLevel > 0 && !isSmooth;
  const patch = `
  # Near the equilibrium the Riccati solution is more accurate than the grid.
  if quadratic_value(x) < PATCH_LEVEL
    linear_law(x, t, u)
    return`;
  const moment = when(isFinite, 'base, x, t', '0, x, 0');
  const stored = when(encoding.kruzhkovScale, '-exp(-V / SCALE)', 'V');
  return {
    summary:
      'The control minimises the cost of one step plus the value function V where that step ends. V is ' +
      'interpolated from a grid, and says little about states outside the ranges above.',
    entry: 'grid_feedback',
    parts: [
      `
void grid_feedback(real x[], real t, out real u[])
${when(hasPatch, patch)}
  ${when(isFinite, 'int base = NODES * whole(clamp(floor(t / STEP + 1e-6) + 1, 0, SLICES - 1))')}
  minimise(${moment}, u)
  ${when(isSmooth, `smooth_control(${moment}, u)`)}`,
      int('SLICES', slices.length, 'times at which V is stored'),
      real('PATCH_LEVEL', anchors.quadraticLevel, 'below this the Riccati quadratic stands in for the grid'),
      ...modelFunctions(model.formulas!, model.discrete),
      ...interpolationParts(
        grid,
        slices,
        `${stored} at the nodes, the first axis running fastest${when(isFinite, ', at the times 0, STEP, ...')}`,
      ),
      ...bracketParts(scheme),
      ...searchParts(scheme),
      ...exteriorParts(scheme),
      ...(isSmooth ? smoothingParts(scheme) : []),
      ...(quadratic ? quadraticParts(quadratic) : []),
    ],
    toShrink: `Try fewer "nodes"${when(isFinite, ', a longer "step" or a shorter horizon')}.`,
  };
}
