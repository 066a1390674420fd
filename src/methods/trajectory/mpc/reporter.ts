import type { Solver } from '../../method';
import type { Iterating } from '../optimise';

export type Reporter = <Result>(
  stage: string,
  work: Iterating<Result>,
  fraction?: () => number,
) => Solver<Result>;

/** Turns work into progress. Work that comes with a `fraction` is a rehearsal, whose plans count as iterations. */
export const reporterOn = (counter: { iteration: number }): Reporter =>
  function* (stage, work, fraction) {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      const isPlan = fraction !== undefined && step.value !== undefined;
      if (isPlan) counter.iteration++;
      const residual = isPlan && step.value! < Infinity ? Math.max(step.value!, 1e-16) : undefined;
      yield { iteration: counter.iteration, stage, fraction: fraction?.(), residual };
    }
  };
