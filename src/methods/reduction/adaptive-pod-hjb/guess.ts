/** The path whose snapshots make the windows: under a given control, or else under a pilot's. */
import type { Feedback } from '../../../model/closed-loop';
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { addScaled, applyMatrix } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { explore } from '../exploration';
import type { Path, Plan } from '../pilot';
import { joined } from '../space-time';
import { type AdaptiveOptions, snapshotSteps } from './options';
import { follow, isWhole, stepAt } from './stepping';

function piecewise({ controlCount: m, horizon }: Model, values: number[]): Feedback {
  const parts = values.length / m;
  return (_x, t, u) => {
    const part = Math.min(parts - 1, Math.floor((parts * t) / horizon.time + 1e-9));
    u.set(values.slice(part * m, (part + 1) * m));
  };
}

/** The pilot was planned on modes, so its gains keep the full model near its plan. */
function* piloted(model: Model, start: Vector): Solver<Feedback> {
  const rest = { state: new Float64Array(model.stateCount), control: restControl(model.controls) };
  const { subspace, paths } = yield* explore(model, [start], rest, false, model.horizon.time);
  const { times, states, controls, gains, cost } = paths[0] as Plan;
  if (cost === Infinity) return (_x, _t, u) => u.set(rest.control);
  const plannedAt = joined(times, states);
  return (x, t, u) => {
    const k = stepAt(times, t);
    const deviation = subspace.project(x);
    addScaled(deviation, -1, plannedAt(t));
    applyMatrix(gains[k], deviation, u);
    addScaled(u, 1, controls[k]);
  };
}

export function* guessedPath(task: Task<AdaptiveOptions>, start: Vector): Solver<Path> {
  const { model, options } = task;
  const feedback = options.guess ? piecewise(model, options.guess) : yield* piloted(model, start);
  // A good control acts most at the start, so a pilot's snapshots crowd there.
  const power = options.guess || options.eulerStep ? 1 : 2;
  const shares = linspace(0, 1, snapshotSteps(task, options) + 1);
  const times = Array.from(shares, (share) => model.horizon.time * share ** power);
  const clock = { times, byEuler: options.eulerStep !== undefined };
  const path = yield* follow(model, start, clock, feedback, 'snapshots');
  if (isWhole(path)) return path;
  throw new SolverFailure(
    'The state blows up under the guessed control, so there are no snapshots. Try another guess, a smaller start or a shorter horizon.',
  );
}
