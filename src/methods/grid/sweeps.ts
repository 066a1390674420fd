/** Passes over all nodes. Each yields now and then, so that a large grid can be paused in mid-sweep. */
import type { Vector } from '../../model/model';
import type { Grid } from '../../numerics/grid';
import type { Solver } from '../method';
import type { Policy } from './policy';
import type { Scheme } from './scheme';
import type { Tracker } from './tracker';

/** The first node of a line along axis 0. Bit k of `turn`, in Gray code, reverses axis k. */
function lineStart(grid: Grid, line: number, turn: number): number {
  const reversed = turn ^ (turn >> 1);
  let node = 0;
  for (let k = 0; k < grid.dimension; k++) {
    const index = grid.indexOn(k, line * grid.counts[0]);
    node += grid.strides[k] * ((reversed >> k) & 1 ? grid.counts[k] - 1 - index : index);
  }
  return node;
}

/** Visits every line of nodes, in an order that changes with `turn`, and returns the largest result. */
function* sweep(
  scheme: Scheme,
  tracker: Tracker,
  turn: number,
  visit: (first: number, stride: number, count: number) => number,
): Solver<number> {
  const { grid, search } = scheme;
  const count = grid.counts[0];
  const stride = (turn ^ (turn >> 1)) & 1 ? -1 : 1;
  let change = 0;
  for (let line = 0; line * count < grid.size; line++) {
    const before = search.evaluations;
    change = Math.max(change, visit(lineStart(grid, line, turn), stride, count));
    if (tracker.isDue(count + scheme.effort * (search.evaluations - before))) yield tracker.progress;
  }
  return change;
}

/** The largest difference between two sets of stored values, in the tolerance's units. */
export function distance({ encoding }: Scheme, before: Vector, after: Vector): number {
  const { absolute, relative } = encoding;
  let largest = 0;
  for (let node = 0; node < after.length; node++) {
    const size = Math.max(Math.abs(before[node]), Math.abs(after[node]));
    const moved = Math.abs(after[node] - before[node]) / (absolute + relative * size);
    if (!(moved <= largest)) largest = Number.isNaN(moved) ? Infinity : moved;
  }
  return largest;
}

/** One application of the Bellman operator at time t. Anchors in `out` are left as they are. */
export function* bellmanSweep(
  scheme: Scheme,
  tracker: Tracker,
  values: Vector,
  out: Vector,
  t = 0,
): Solver<void> {
  const x = new Float64Array(scheme.grid.dimension);
  const u = new Float64Array(scheme.model.controlCount);
  yield* sweep(scheme, tracker, 0, (first, _stride, count) => {
    for (let node = first; node < first + count; node++) {
      if (!scheme.isAnchored(node)) out[node] = scheme.update(values, scheme.grid.point(node, x), t, u);
    }
    return 0;
  });
}

/** Makes the policy greedy. Given a `turn`, each node's value is updated at once, for the next to use. */
export function* improvementSweep(
  policy: Policy,
  tracker: Tracker,
  values: Vector,
  turn?: number,
): Solver<void> {
  yield* sweep(policy.scheme, tracker, turn ?? 0, (first, stride, count) => {
    for (let node = first, left = count; left > 0; left--, node += stride) {
      policy.improve(values, node);
      if (turn !== undefined) policy.relax(values, values, node, 1, 1);
    }
    return 0;
  });
}

/** In a game: lets the opponent answer the policy's controls anew. */
export function* responseSweep(policy: Policy, tracker: Tracker, values: Vector): Solver<void> {
  yield* sweep(policy.scheme, tracker, 0, (first, _stride, count) => {
    for (let node = first; node < first + count; node++) policy.respond(values, node);
    return 0;
  });
}

/** One sweep of the policy's linear system: Gauss-Seidel if `out` is `values`, else Jacobi. */
export function* evaluationSweep(
  policy: Policy,
  tracker: Tracker,
  values: Vector,
  out: Vector,
  turn = 0,
): Solver<number> {
  policy.scheme.search.evaluations += values.length;
  return yield* sweep(policy.scheme, tracker, turn, (first, stride, count) =>
    policy.relax(values, out, first, stride, count),
  );
}
