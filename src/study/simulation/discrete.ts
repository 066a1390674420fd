import { maxNorm } from '../../numerics/dense';
import type { Vector } from '../../model/model';
import type { Ending, Journey } from './journey';

const MOST_STEPS = 1_000_000;

/** Iterates from `start`, the state followed by the cost, for `steps` steps. */
export function* travelInSteps(
  journey: Journey,
  start: Vector,
  steps: number,
): Generator<void, Ending, void> {
  const n = journey.model.stateCount;
  const y = start.slice();
  const next = start.slice();
  for (let step = 0; step < steps; step++) {
    if (step >= MOST_STEPS) return 'step-limit';
    journey.loop.rate(step, y, next);
    next[n] += y[n];
    const size = maxNorm(next);
    if (!(size < Infinity)) return maxNorm(journey.state) > 1e10 || size > 0 ? 'blow-up' : 'not-a-number';
    y.set(next);
    journey.record(step + 1, y);
    const ending = maxNorm(journey.state) > 1e100 ? 'blow-up' : journey.checkBarriers();
    if (ending) return ending;
    yield;
  }
  return 'time';
}
