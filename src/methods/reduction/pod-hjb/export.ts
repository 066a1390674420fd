/** POD-HJB's feedback in the export notation, after `march.ts` and `lookup.ts`. */
import { modelFunctions } from '../../export/formula';
import { int, type Program, real, stacked, when } from '../../export/program';
import { interpolationParts } from '../../grid/export/interpolation';
import type { March } from './march';

const RISE = `
  if is_outside(p)
    # Beyond the wall V rises as it did towards it.
    for k < DIMENSION: p[k] = 2 * clamp(p[k], 0, COUNT[k] - 1) - p[k]
    later = max(later, 2 * later - interpolate(level * NODES, p))`;

const REFINE = `
  real share = 1
  for halving < REFINEMENTS
    share = share / 2
    for j < CONTROLS
      for side < 2
        for i < CONTROLS: trial[i] = u[i]
        trial[j] += (1 - 2 * side) * REFINEMENT[j] * share
        admit(trial)
        attempt(level, x, start, trial, u, best)`;

export function marchProgram(march: March, slices: Float32Array[], refinements: number): Program {
  const { model, grid, levels, substeps, samples, refinement, extrapolates } = march;
  const { time, discount } = model.horizon;
  const source = `
# The best control for the step to the first stored time that is at least half a step ahead.
void reduced_feedback(real x[], real t, out real u[])
  real start = clamp(t, 0, HORIZON - STEP / 2)
  int level = whole(min(LEVELS, -floor(-start / STEP - 0.5)))
  real trial[CONTROLS]
  real best[1]
  best[0] = INF
  for j < CONTROLS: u[j] = SAMPLES[j]
  for i < SAMPLE_COUNT
    for j < CONTROLS: trial[j] = SAMPLES[i * CONTROLS + j]
    attempt(level, x, start, trial, u, best)
${when(refinement, REFINE)}

# Takes the trial control if its cost to the given level, plus V there, is the least so far.
void attempt(int level, real x[], real t, real trial[], out real u[], out real best[])
  real span = level * STEP - t
  real decay = exp(-DISCOUNT_RATE * span)
  real foot[DIMENSION]
  real f[DIMENSION]
  real p[DIMENSION]
  for k < DIMENSION: foot[k] = x[k]
  for substep < SUBSTEPS
    dynamics(foot, trial, t + span / 2, f)
    for k < DIMENSION: foot[k] += span / SUBSTEPS * f[k]
  to_cells(foot, p)
  real later = interpolate(level * NODES, p)
${when(extrapolates, RISE)}
  real value = span / 2 * (running_cost(x, trial, t) + decay * running_cost(foot, trial, t + span)) + decay * later
  if value < best[0]
    best[0] = value
    for j < CONTROLS: u[j] = trial[j]`;
  return {
    summary: 'The control minimises the cost of one step plus the value function where that step ends.',
    entry: 'reduced_feedback',
    parts: [
      real('HORIZON', time, 'the final time'),
      real('STEP', time / levels, 'between the stored times'),
      real('DISCOUNT_RATE', discount, 'per unit of time'),
      int('LEVELS', levels, 'steps to the horizon'),
      int('SUBSTEPS', substeps, 'Euler steps to each foot'),
      int('SAMPLE_COUNT', samples.length, 'controls that are tried first'),
      stacked('SAMPLES', samples, 'the controls that are tried first, one after the other'),
      int('REFINEMENTS', refinements, 'halvings of the search round the best sample'),
      real('REFINEMENT', refinement ?? [], 'how far that search reaches'),
      source,
      ...modelFunctions(model.formulas!, false),
      ...interpolationParts(
        grid,
        slices,
        'V at the nodes, the first axis running fastest, at the times 0, STEP, ...',
      ),
    ],
    toShrink: 'Try fewer "modes" or "nodes", or a longer "step".',
  };
}
