/** The search for the shape parameter θ: Algorithm 1 and Remark 4.2 of the paper. */
import { clamp } from '../../../numerics/axis';
import type { Solver } from '../../method';
import type { ShepardOptions } from './options';

const DESCENT = { steps: 10, nudge: 1e-6 };

export interface Scored {
  shape: number;
  /** Smaller is better. */
  score: number;
}

export const bestOf = <Trial extends Scored>(trials: Trial[]): Trial =>
  trials.reduce((best, trial) => (trial.score < best.score ? trial : best));

/** All trials, by ascending θ. */
export function* searchShapes<Trial extends Scored>(
  { shape, selection, refinements }: Pick<ShepardOptions, 'shape' | 'selection' | 'refinements'>,
  attempt: (shape: number) => Solver<Trial>,
): Solver<Trial[]> {
  const shapes = [...new Set([shape].flat())].toSorted((a, b) => a - b);
  const trials: Trial[] = [];
  function* scoreAt(theta: number): Solver<number> {
    const trial = yield* attempt(theta);
    trials.push(trial);
    trials.sort((a, b) => a.shape - b.shape);
    return trial.score;
  }
  if (selection === 'descent' && shapes.length > 1) {
    const [min, max] = [shapes[0], shapes.at(-1)!];
    for (let k = 0, theta = (min + max) / 2; k < DESCENT.steps; k++) {
      const here = yield* scoreAt(theta);
      const slope = ((yield* attempt(theta + DESCENT.nudge)).score - here) / DESCENT.nudge;
      const next = clamp(theta - slope, min, max);
      if (!(Math.abs(next - theta) > DESCENT.nudge)) break;
      theta = next;
    }
    return trials;
  }
  for (const theta of shapes) yield* scoreAt(theta);
  for (let k = 0; k < refinements; k++) {
    const best = bestOf(trials);
    const place = trials.indexOf(best);
    for (const neighbour of [trials[place - 1], trials[place + 1]]) {
      if (neighbour) yield* scoreAt((neighbour.shape + best.shape) / 2);
    }
  }
  return trials;
}
