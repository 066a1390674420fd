/** A finite horizon: the Bellman operator applied backward from the terminal cost, keeping every slice. */
import { clamp } from '../../numerics/axis';
import type { Solver, Task } from '../method';
import { conclude } from './conclusion';
import { type GridEstimate, partsOf, valueFrom } from './estimate';
import { feedbackOf } from './feedback';
import type { GridOptions } from './options';
import { Scheme } from './scheme';
import { bellmanSweep } from './sweeps';
import { Tracker } from './tracker';

function* march(
  scheme: Scheme,
  tracker: Tracker,
  until: number,
): Solver<{ estimate: GridEstimate; slices: Float32Array[] }> {
  const { model, grid, step } = scheme;
  const { boundary, horizon } = model;
  const { blocked, values: given } = scheme.anchors;
  const steps = Math.round(horizon.time / step);
  let later: Float64Array = grid.tabulate((x, node) =>
    blocked?.[node] ? scheme.stored(given[node]) : model.terminalCost(x, horizon.time),
  );
  let now: Float64Array = later.slice();
  // Slices are filled from the end; until then a time shows the earliest slice there is.
  const slices = Array.from<Float32Array>({ length: steps + 1 });
  let earliest = steps;
  slices[steps] = Float32Array.from(later);
  const sliceAt = (index: number): Float32Array => slices[clamp(index, earliest, steps)];

  const after = (t: number): Float32Array => sliceAt(Math.floor(t / step + 1e-6) + 1);
  const feedback = feedbackOf(scheme);
  const estimate: GridEstimate = {
    resolution: scheme.nodes,
    ...partsOf(scheme, (index = 0) => sliceAt(index), after),
    value(x, t) {
      const index = Math.floor(t / step);
      const share = t / step - index;
      const value = valueFrom(scheme, sliceAt(index), x);
      return share > 0 ? (1 - share) * value + share * valueFrom(scheme, sliceAt(index + 1), x) : value;
    },
    control: (x, t, u) => feedback(after(t), x, t, u),
  };
  yield tracker.begin(scheme.label, until, estimate);

  const x = new Float64Array(grid.dimension);
  for (let index = steps - 1; index >= 0; index--) {
    for (let node = 0; boundary.kind === 'value' && node < grid.size; node++) {
      if (scheme.isAnchored(node) && !blocked?.[node])
        now[node] = boundary.cost(grid.point(node, x), index * step);
    }
    yield* bellmanSweep(scheme, tracker, later, now, index * step);
    slices[index] = new Float32Array(now);
    earliest = index;
    [now, later] = [later, now];
    yield tracker.advance(1 - index / steps);
  }
  return { estimate, slices };
}

export function* solveByMarching(task: Task<GridOptions>): Solver {
  const tracker = new Tracker();
  const scheme = new Scheme(task.model, task.options);
  const { estimate: coarse } = yield* march(scheme.coarser(), tracker, 0.5 ** (task.model.stateCount + 1));
  const { estimate: fine, slices } = yield* march(scheme, tracker, 1);
  const iterations = Math.round(task.model.horizon.time / scheme.step);
  return yield* conclude(task, tracker, { scheme, fine, slices, coarse, converged: true, iterations });
}
