/** The feedbacks whose closed loops the optimiser may start from. */
import { restControl } from '../../../model/controls';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import { solveAccelerated } from '../../grid/accelerated-policy-iteration/solve';
import { fitGridOptions, whyNotOnGrid } from '../../grid/fit';
import type { Setting } from '../../method';
import { isLinearQuadratic } from '../../riccati/applicability';
import { type Solution, SolverFailure } from '../../solution';
import type { Pausing } from '../sweep';
import type { Tail } from '../tail';
import type { Law } from './route';

/** By the number of states. */
const COARSE_NODES = [101, 41, 17, 9];

/** Such a problem has one valley, and any guess leads to it. */
const isConvex = (model: Model): boolean =>
  isLinearQuadratic(model) && model.horizon.kind !== 'target' && model.boundary.kind !== 'value';

function* coarseGridLaw(setting: Setting): Pausing<Law | undefined> {
  const model = { ...setting.model, terminalConstraint: undefined };
  const coarse = { ...setting, model, starts: [] };
  const nodes = COARSE_NODES[model.stateCount - 1];
  try {
    const fitted = fitGridOptions(coarse, { nodes, polish: 0, maxIterations: 30 });
    const solver = solveAccelerated({ ...coarse, options: { ...fitted, tolerance: 10 * fitted.tolerance } });
    let step = solver.next();
    for (; !step.done; step = solver.next()) yield;
    const { control, holdTime } = step.value;
    return control && { control, holdTime };
  } catch (error) {
    if (error instanceof SolverFailure || error instanceof InputError) return undefined;
    throw error;
  }
}

/** The guides, the regulator, no control, and a coarse grid's feedback where no guide has seen the whole box. */
export function* lawsFor(setting: Setting, guides: Solution[], tail?: Tail): Pausing<Law[]> {
  const { model } = setting;
  const rest = restControl(model.controls);
  const laws: Law[] = guides.flatMap(({ control, holdTime }) => (control ? [{ control, holdTime }] : []));
  const seen = guides.some(({ converged, resolution, control }) => converged && resolution && control);
  const grid = seen || isConvex(model) || whyNotOnGrid(model) ? undefined : yield* coarseGridLaw(setting);
  return [
    ...laws,
    ...[grid, tail].filter((law) => law !== undefined),
    { control: (_x, _t, u) => u.set(rest) },
  ];
}
