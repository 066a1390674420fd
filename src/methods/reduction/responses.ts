/** Paths of the full model, from which snapshots are taken. */
import { ClosedLoop } from '../../model/closed-loop';
import type { Model, Vector } from '../../model/model';
import { addScaled, allFinite, maxNorm, norm } from '../../numerics/dense';
import { Integration } from '../../numerics/ode/integration';
import { applySparse, onPattern } from '../../numerics/sparse';
import type { Solver } from '../method';

const MOST_STEPS = 20_000;
/** A path that has grown this much has shown its unstable direction. */
const MOST_GROWTH = 1e4;
/** State updates between two reports of progress. */
const WORK_PER_REPORT = 20_000;

/** The states at ascending `times` under a constant control; fewer if the path blows up. */
export function* response(
  model: Model,
  start: Vector,
  control: Vector,
  times: number[],
  tolerance: number = 1e-7,
): Solver<Vector[]> {
  const end = times[times.length - 1];
  const loop = new ClosedLoop(model, (_x, _t, u) => u.set(control), { withCost: false });
  loop.hold(0, start);
  const run = new Integration(loop, start, 0, {
    tolerance,
    maxStep: end / 20,
    maxSteps: MOST_STEPS,
  });
  const ceiling = MOST_GROWTH * Math.max(1, maxNorm(start), maxNorm(control));
  const states: Vector[] = [];
  for (let work = 0; ; work += model.stateCount) {
    while (times[states.length] <= run.time) {
      const x = new Float64Array(start.length);
      run.interpolate(times[states.length], x);
      states.push(x);
    }
    if (run.time >= end || run.step(end) || maxNorm(run.state) > ceiling) return states;
    if (work < WORK_PER_REPORT) continue;
    work = 0;
    yield { iteration: 0, stage: 'snapshots' };
  }
}

/** Forward Euler, as in the thesis. `visit` sees each state, and sets the control for the step that leaves it. */
export function* stepByEuler(
  model: Model,
  start: Vector,
  step: number,
  end: number,
  visit: (x: Vector, t: number, u: Vector) => void,
  stage: string,
): Solver<Vector | undefined> {
  const x = start.slice();
  const u = new Float64Array(model.controlCount);
  const rate = new Float64Array(x.length);
  for (let k = 0; k * step < end * (1 - 1e-12); k++) {
    visit(x, k * step, u);
    model.dynamics(x, u, k * step, rate);
    addScaled(x, step, rate);
    if (!allFinite(x)) return undefined;
    if (k % 200 === 199) yield { iteration: 0, stage };
  }
  return x;
}

/** The largest size of an eigenvalue of ∂f/∂x, by the power method. Euler steps must stay under 2 over it. */
export function fastestRate(model: Model, x: Vector, u: Vector): number {
  const jacobian = onPattern(model.derivatives.statePattern());
  model.derivatives.stateJacobian(x, u, 0, jacobian.values);
  let direction = x.map((_, i) => (i % 2 ? -1 : 1) * (1 + 0.1 * Math.sin(i * i)));
  const image = new Float64Array(x.length);
  const rounds = 40;
  let logGrowth = 0;
  for (let round = -rounds; round < rounds; round++) {
    applySparse(jacobian, direction, image);
    const length = norm(image);
    if (!(length > 0 && length < Infinity)) return 0;
    // The mean over many rounds settles even where the eigenvalues are a complex pair.
    if (round >= 0) logGrowth += Math.log(length);
    direction = image.map((value) => value / length);
  }
  return Math.exp(logGrowth / rounds);
}
