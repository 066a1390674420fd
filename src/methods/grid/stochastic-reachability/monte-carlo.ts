/** The feedback flown with Gaussian increments, by the scheme's own drift rule and test of the obstacle. */
import type { Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { Random } from '../../../numerics/random';
import type { Solver } from '../../method';
import type { Tracker } from '../tracker';
import type { Chances } from './chances';

const DRAWN = 30;

export interface Trials {
  /** The successes among the first 1, 2, … paths. */
  successes: Int32Array;
  drawn: { succeeded: boolean; states: Vector[] }[];
  /** How many paths left a box that is only a window. */
  strayed: number;
}

/** The share of successes among the first `paths`, and Wilson's 95% interval, which is not empty at 0 or 1. */
export function rateOf(
  { successes }: Trials,
  paths: number = successes.length,
): { rate: number; low: number; high: number } {
  const rate = successes[paths - 1] / paths;
  const z = 1.96 ** 2 / paths;
  const reach = Math.sqrt(z * rate * (1 - rate) + (z * z) / 4);
  return { rate, low: (rate + z / 2 - reach) / (1 + z), high: (rate + z / 2 + reach) / (1 + z) };
}

export function* runTrials(chances: Chances, start: Vector, seed: number, tracker: Tracker): Solver<Trials> {
  const { options, step, h, grid, safe, model } = chances;
  const sources = model.noise!.count;
  const random = new Random(seed);
  const trials: Trials = { successes: new Int32Array(options.paths), drawn: [], strayed: 0 };
  const isSafe = (x: Vector): boolean => !safe || safe(x) > 0;
  const advance = (x: Vector, t: number): void => {
    step.move(x, chances.controlAt(x, t), t);
    x.set(step.centre);
    for (let source = 0; source < sources; source++) {
      const kick = Math.sqrt(h) * random.normal();
      for (let k = 0; k < x.length; k++) x[k] += kick * step.sigma[k * sources + source];
    }
    for (let k = 0; k < x.length; k++) if (grid.axes[k].periodic) x[k] = confine(grid.axes[k], x[k]);
  };
  for (let path = 0, total = 0; path < options.paths; path++) {
    const x = start.slice();
    const states = path < DRAWN ? [start] : undefined;
    let hasStrayed = false;
    for (let index = 0; index < options.steps && isSafe(x); index++) {
      advance(x, index * h);
      states?.push(x.slice());
      hasStrayed ||= model.boundary.kind === 'window' && !grid.contains(x);
    }
    const succeeded = isSafe(x) && chances.target(x) > 0;
    trials.successes[path] = total += Number(succeeded);
    trials.strayed += Number(hasStrayed);
    if (states) trials.drawn.push({ succeeded, states });
    if (tracker.isDue(4 * options.steps * sources * chances.controls.length)) yield tracker.progress;
  }
  return trials;
}
