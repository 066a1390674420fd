/** The feedbacks whose closed loops the optimiser may start from. */
import { restControl } from '../../../model/controls';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import { solveAccelerated } from '../../grid/accelerated-policy-iteration/solve';
import { fitGridOptions, whyNotOnGrid } from '../../grid/fit';
import type { Setting, Solver } from '../../method';
import { isLinearQuadratic } from '../../riccati/applicability';
import { sdre } from '../../riccati/sdre/method';
import { solve as solveSdre } from '../../riccati/sdre/solve';
import { type Solution, SolverFailure } from '../../solution';
import type { Pausing } from '../sweep';
import type { Tail } from '../tail';
import type { Law } from './route';

/** By the number of states. */
const COARSE_NODES = [101, 41, 17, 9];
const MOST_PUSHED = 3;
const MOST_FROZEN_STATES = 12;

/** Such a problem has one valley, and any guess leads to it. */
export const isConvex = (model: Model): boolean =>
  isLinearQuadratic(model) && model.horizon.kind !== 'target' && model.boundary.kind !== 'value';

function* lawFrom(begin: () => Solver): Pausing<Law | undefined> {
  try {
    const solver = begin();
    let step = solver.next();
    for (; !step.done; step = solver.next()) yield;
    const { control, holdTime } = step.value;
    return control && { control, holdTime };
  } catch (error) {
    if (error instanceof SolverFailure || error instanceof InputError) return undefined;
    throw error;
  }
}

function* coarseGridLaw(setting: Setting): Pausing<Law | undefined> {
  const { model } = setting;
  const coarse = { ...setting, starts: [] };
  const nodes = COARSE_NODES[model.stateCount - 1];
  return yield* lawFrom(() => {
    const fitted = fitGridOptions(coarse, { nodes, polish: 0, maxIterations: 30 });
    return solveAccelerated({ ...coarse, options: { ...fitted, tolerance: 10 * fitted.tolerance } });
  });
}

/** Far outside the box, a grid and a regulator both lose hold of a system that this feedback still brings home. */
export function* stateDependentLaw(model: Model, duration: number): Pausing<Law | undefined> {
  if (
    model.stateCount > MOST_FROZEN_STATES ||
    isLinearQuadratic(model) ||
    model.discrete ||
    sdre.whyNot(model)
  )
    return undefined;
  const setting = { model, starts: [], duration, seed: 0 };
  return yield* lawFrom(() => solveSdre({ ...setting, options: sdre.fitOptions(setting, {}) }));
}

/** A coarse grid's feedback unless a guide has seen the whole box, the regulator, and no control. */
export function* ownLaws(setting: Setting, guides: Solution[], tail?: Tail): Pausing<Law[]> {
  const { model } = setting;
  const rest = restControl(model.controls);
  const seen = guides.some(({ converged, resolution, control }) => converged && resolution && control);
  const useless = seen || isConvex(model) || model.terminalConstraint || whyNotOnGrid(model);
  const grid = useless ? undefined : yield* coarseGridLaw(setting);
  return [...[grid, tail].filter((law) => law !== undefined), { control: (_x, _t, u) => u.set(rest) }];
}

export const lawsOf = (guides: Solution[]): Law[] =>
  guides.flatMap(({ control, holdTime }) => (control ? [{ control, holdTime }] : []));

/** Steady pushes and swaying controls. They find exits, and leave a saddle on which symmetry holds the others. */
export function blindLaws({ controls, controlCount, horizon }: Model, patience: number): Law[] {
  const rest = restControl(controls);
  const push = (j: number, share: number): number => {
    const bound = share > 0 ? controls.axes[j].max : controls.axes[j].min;
    return rest[j] + (Number.isFinite(bound) ? Math.abs(share) * (bound - rest[j]) : share);
  };
  const lawOf = (share: (j: number, t: number) => number): Law => ({
    control: (_x, t, u) => u.forEach((_, j) => (u[j] = push(j, share(j, t)))),
  });
  const frequency = (2 * Math.PI) / Math.min(horizon.time, patience / 10);
  const pushed = Array.from({ length: Math.min(controlCount, MOST_PUSHED) }, (_, j) => j);
  return [1, -1].flatMap((sign) => [
    lawOf((j, t) => 0.7 * sign * Math.cos(frequency * t + j)),
    ...pushed.flatMap((own) => [1, 0.5, 0.25].map((size) => lawOf((j) => (j === own ? sign * size : 0)))),
  ]);
}
