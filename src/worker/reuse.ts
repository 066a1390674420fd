import type { Axis } from '../numerics/axis';
import type { Run } from '../study/run';
import type { Study } from '../study/study';

/** Whether a run is drawn in the problem's own states, so that a point of its picture is a state. */
export function chartIsStates(chart: readonly Axis[] | undefined, states: readonly Axis[]): boolean {
  return chart?.length === states.length && chart.every(({ name }, k) => name === states[k].name);
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A value function on the states holds for any start in its box; a reduced basis or a single path does not. */
function coversStarts(run: Run, { summary }: Study): boolean {
  const { chart, hasValue, hasControl } = run.state();
  if (!chart || !hasValue || !hasControl || !chartIsStates(chart, summary.states)) return false;
  return summary.starts.every((start) => start.every((x, k) => x >= chart[k].min && x <= chart[k].max));
}

/** A finished run of `before` that also answers run `index` of `after`, so that it need not be solved again. */
export function reusableRun(before: Study, runs: Run[], after: Study, index: number): Run | undefined {
  const [old, next] = [before.scenario, after.scenario];
  if (!same([old.problem, old.duration, old.seed], [next.problem, next.duration, next.seed]))
    return undefined;
  return runs.find(
    (run, k) =>
      run.solution !== undefined &&
      same(old.runs[k], next.runs[index]) &&
      (same(old.starts, next.starts) || coversStarts(run, after)),
  );
}
