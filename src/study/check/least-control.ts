/** The least value of a function of the control, over any admissible set. */
import { admit, restControl, sampleControls } from '../../model/controls';
import type { ControlSpace, Vector } from '../../model/model';
import { clamp, isBounded } from '../../numerics/axis';
import { maxNorm } from '../../numerics/dense';

type Objective = (u: Vector) => number;

/** By the number of controls. With more, the search is local. */
const SAMPLES = [33, 9, 5, 3, 3];
/** An unbounded control is sampled this far from its rest value; the search then goes as far as it must. */
const REACH = 4;
const MOST_SWEEPS = 200;
const RUNAWAY = 1e12;

function samplesOf(space: ControlSpace): Vector[] {
  const rest = restControl(space);
  const count = SAMPLES[rest.length - 1];
  if (!count && space.set?.kind !== 'list') return [rest];
  const axes = space.axes.map((axis, j) =>
    isBounded(axis)
      ? axis
      : { ...axis, min: Math.max(axis.min, rest[j] - REACH), max: Math.min(axis.max, rest[j] + REACH) },
  );
  return [
    rest,
    ...sampleControls(
      { ...space, axes },
      axes.map(() => count),
    ),
  ];
}

/** One control at a time: a step each way, and the vertex of the parabola through the three values. */
function descend(space: ControlSpace, objective: Objective, start: Vector): number {
  const u = start.slice();
  const [trial, origin] = [start.slice(), start.slice()];
  const scales = space.axes.map((axis, j) =>
    isBounded(axis) ? axis.max - axis.min : Math.max(1, Math.abs(u[j])),
  );
  const steps = scales.map((size) => size / 16);
  let least = objective(u);
  for (let sweep = 0; sweep < MOST_SWEEPS && steps.some((step, j) => step > 1e-5 * scales[j]); sweep++) {
    steps.forEach((step, j) => {
      const centre = least;
      let moved = 0;
      origin.set(u);
      const attempt = (offset: number): number => {
        trial.set(origin);
        trial[j] += offset;
        admit(space, trial);
        const value = objective(trial);
        if (value < least - 1e-14 * Math.abs(least)) {
          [least, moved] = [value, Math.abs(offset)];
          u.set(trial);
        }
        return value;
      };
      const [below, above] = [attempt(-step), attempt(step)];
      const curvature = below - 2 * centre + above;
      if (curvature > 0 && curvature < Infinity)
        attempt(clamp((below - above) / (2 * curvature), -1e3, 1e3) * step);
      steps[j] = Math.max(2 * moved, step / 8, 1e-7 * scales[j]);
    });
    if (maxNorm(u) > RUNAWAY) return -Infinity;
  }
  return least;
}

/** The best of some samples and a `guess`, improved by a local search. -Infinity if there is no minimum. */
export function minimiserOver(space: ControlSpace): (objective: Objective, guess?: Vector) => number {
  const samples = samplesOf(space);
  return (objective, guess) => {
    let [best, least] = [samples[0], Infinity];
    for (const u of guess ? [guess, ...samples] : samples) {
      const value = objective(u);
      if (value < least) [best, least] = [u, value];
    }
    return space.set?.kind === 'list' || !Number.isFinite(least) ? least : descend(space, objective, best);
  };
}
