import type { Progress, Solver } from './method';

/** Work that pauses, as a solver that reports at each pause. */
export function* reported<Pause, Result>(
  work: Generator<Pause, Result, void>,
  report: (pause: Pause) => Progress,
): Solver<Result> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    yield report(step.value);
  }
}

export const reporting = <Result>(
  work: Generator<unknown, Result, void>,
  progress: Progress,
): Solver<Result> => reported(work, () => progress);
