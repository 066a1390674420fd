/** Paths on the snapshots' times, with the control held from each time to the next. */
import { ClosedLoop, type Feedback } from '../../../model/closed-loop';
import { admit } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { addScaled, maxNorm } from '../../../numerics/dense';
import { Integration } from '../../../numerics/ode/integration';
import type { Solver } from '../../method';
import type { Path } from '../pilot';

const MOST_GROWTH = 1e6;
const WORK_PER_REPORT = 2000;

export interface Clock {
  times: number[];
  /** One forward Euler step from each time to the next, in place of the adaptive integrator. */
  byEuler: boolean;
}

/** The path has fewer states than times if it blows up. */
export function* follow(
  model: Model,
  start: Vector,
  { times, byEuler }: Clock,
  feedback: Feedback,
  stage: string,
): Solver<Path> {
  const path: Path = { times, states: [start], controls: [] };
  const u = new Float64Array(model.controlCount);
  const loop = new ClosedLoop(model, (_x, _t, held) => held.set(u), { withCost: false });
  const maxStep = times[times.length - 1] - times[0];
  const run = new Integration(loop, start, times[0], { tolerance: 1e-5, maxStep, maxSteps: 200_000 });
  const ceiling = MOST_GROWTH * Math.max(1, maxNorm(start));
  const rate = start.slice();
  for (let k = 0, work = 0; k + 1 < times.length; k++) {
    const x = path.states[k].slice();
    feedback(x, times[k], u);
    admit({ axes: model.controls.axes }, u);
    if (byEuler) {
      model.dynamics(x, u, times[k], rate);
      addScaled(x, times[k + 1] - times[k], rate);
    } else {
      loop.hold(times[k], x);
      run.restart();
      while (run.time < times[k + 1]) if (run.step(times[k + 1])) return path;
      x.set(run.state);
    }
    if (!(maxNorm(x) < ceiling)) return path;
    path.states.push(x);
    path.controls.push(u.slice());
    if ((work += x.length + 50) < WORK_PER_REPORT) continue;
    work = 0;
    yield { iteration: 0, stage };
  }
  return path;
}

export const isWhole = ({ times, states }: Path): boolean => states.length === times.length;

/** The index of the step that holds the time t. */
export function stepAt(times: number[], t: number): number {
  const slack = 1e-9 * (times[times.length - 1] - times[0]);
  let low = 0;
  for (let high = times.length - 1; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t + slack) low = middle;
    else high = middle;
  }
  return low;
}

/** Pieces that each begin where the last one ended. At a cut the later piece's state is kept. */
export function linked(pieces: Path[]): Path {
  const opened = <T>(list: T[], k: number): T[] => (k + 1 < pieces.length ? list.slice(0, -1) : list);
  return {
    times: pieces.flatMap(({ times }, k) => opened(times, k)),
    states: pieces.flatMap(({ states }, k) => opened(states, k)),
    controls: pieces.flatMap(({ controls }) => controls),
  };
}
