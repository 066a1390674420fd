/** Turns what a solver found on the reduced model into a solution of the full one. */
import type { Vector } from '../../model/model';
import type { Estimate, Solution } from '../solution';
import type { Reduction } from './reduce';

/** A state is far from the subspace if it outdoes the pilot's by this share of the box's widest side. */
const FAR = 0.25;

export function liftEstimate(
  { value, control, resolution, chart }: Estimate,
  { subspace, grid }: Reduction,
): Estimate {
  const w = new Float64Array(subspace.dimension);
  return {
    value: value && ((x, t) => value(subspace.project(x, w), t)),
    control: control && ((x, t, u) => control(subspace.project(x, w), t, u)),
    resolution: chart ? undefined : resolution,
    chart: {
      axes: [...grid.axes],
      project: (x, coordinates) => void subspace.project(x, coordinates),
      lift: (coordinates, x) => void subspace.lift(coordinates, x),
    },
  };
}

export function doubtAbout({ subspace, grid, foreseenDistance }: Reduction, x: Vector): string | undefined {
  if (!grid.contains(subspace.project(x))) {
    return 'The path leaves the reduced box, where the feedback is a guess. Try a larger margin.';
  }
  const widest = Math.max(...grid.axes.map(({ min, max }) => max - min));
  if (subspace.distanceTo(x) > FAR * widest + foreseenDistance) {
    return 'The path strays far from the span of the modes, where the feedback cannot see it. Try more modes.';
  }
  return undefined;
}

export function liftSolution(inner: Solution, reduction: Reduction): Solution {
  const { subspace } = reduction;
  const { converged, iterations, residual, holdTime, warnings, metrics, valueError, program, forStart } =
    inner;
  return {
    ...liftEstimate(inner, reduction),
    converged,
    iterations,
    residual,
    holdTime,
    warnings,
    metrics,
    valueError: valueError && ((x, t) => valueError(subspace.project(x), t)),
    program: program && (async () => (await import('./export')).projectedProgram(subspace, await program())),
    doubt: (x, t) => doubtAbout(reduction, x) ?? inner.doubt?.(subspace.project(x), t),
    forStart: forStart && ((start) => liftSolution(forStart(subspace.project(start)), reduction)),
  };
}
