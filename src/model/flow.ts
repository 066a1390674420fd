import { allFinite } from '../numerics/dense';
import { integrate } from '../numerics/integrate';
import { ClosedLoop, type Feedback } from './closed-loop';
import type { Model, Vector } from './model';

/**
 * The states at ascending `times` on the path that leaves `start` at time 0; fewer if the path blows up.
 * Controls are admitted and periodic states wrapped. Boxes and targets do not end the path.
 */
export function flow(model: Model, start: Vector, control: Feedback, times: ArrayLike<number>): Vector[] {
  if (times.length === 0) return [];
  const loop = new ClosedLoop(model, control, { withCost: false });
  const end = times[times.length - 1];
  const states = model.discrete
    ? iterate(loop, start, times)
    : integrate(loop, start, 0, end, { times, maxStep: end / 50 }).outputs;
  return states.map((state) => loop.locate(state).slice());
}

function iterate(loop: ClosedLoop, start: Vector, times: ArrayLike<number>): Vector[] {
  const states: Vector[] = [];
  const state = start.slice();
  let step = 0;
  for (const time of Array.from(times)) {
    for (; step + 1 <= time; step++) loop.rate(step, state, state);
    if (!allFinite(state)) break;
    states.push(state.slice());
  }
  return states;
}
