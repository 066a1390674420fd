/** The noise-free path that the controller follows, and the problem linearised about it. */
import { brief } from '../../../model/describe';
import { ClosedLoop, type Feedback } from '../../../model/closed-loop';
import { type Linearisation, linearise, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { allFinite, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Integration } from '../../../numerics/ode/integration';
import { SolverFailure } from '../../solution';
import { requireUsable } from '../applicability';

export interface Waypoint extends OperatingPoint {
  output: Vector;
}

export interface Local extends Linearisation {
  C: Matrix;
  sigma: Matrix;
}

function outputAt({ outputs }: Model, x: Vector, t: number): Vector {
  const y = outputs!.noise.slice();
  outputs!.measure(x, t, y);
  return y;
}

export function localAt(model: Model, point: OperatingPoint, t: number): Local {
  const { stateCount: n, noise, outputs } = model;
  const linear = linearise(model, point, t);
  requireUsable(model, linear);
  const C = zeros(outputs!.noise.length, n);
  for (let i = 0; i < n; i++) {
    const nudge = 1e-5 * (1 + Math.abs(point.state[i]));
    const [above, below] = [nudge, -nudge].map((by) =>
      outputAt(model, point.state.with(i, point.state[i] + by), t),
    );
    above.forEach((value, k) => (C.data[k * n + i] = (value - below[k]) / (2 * nudge)));
  }
  const sigma = zeros(n, noise?.count ?? 1);
  noise?.matrix(point.state, point.control, t, sigma.data);
  if (allFinite(C.data) && allFinite(sigma.data)) return { ...linear, C, sigma };
  throw new SolverFailure(
    `The outputs or the noise are not finite near t = ${brief(t)}. Check their formulas.`,
  );
}

/** The control is held over each step, as in flight, so that a plant without noise stays on the path. */
export function* referencePath(
  model: Model,
  feedback: Feedback,
  start: Vector,
  h: number,
  count: number,
): Generator<void, { path: Waypoint[]; cost: number }, void> {
  const n = model.stateCount;
  const loop = new ClosedLoop(model, feedback, { withCost: true });
  const run = new Integration(loop, Float64Array.of(...start, 0), 0);
  const path: Waypoint[] = [];
  for (let k = 0; k <= count; k++) {
    while (run.time < k * h) {
      if (!run.step(k * h)) continue;
      throw new SolverFailure(
        `The reference path breaks down near t = ${brief(run.time)}. Try a nearer start or a shorter step.`,
      );
    }
    loop.hold(run.time, run.state);
    run.restart();
    const state = run.state.slice(0, n);
    path.push({ state, control: loop.u.slice(), output: outputAt(model, state, run.time) });
    yield;
  }
  const end = model.horizon.kind === 'finite' ? model.terminalCost(loop.x, run.time) : 0;
  return { path, cost: run.state[n] + loop.discountFactor(run.time) * end };
}
