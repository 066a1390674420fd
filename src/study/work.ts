/** Long work as a generator: the host advances it when it likes, and may drop it at any yield. */
import type { Solution } from '../methods/solution';
import { InputError } from '../scenario/input-error';
import type { Run } from './run';

export interface WorkProgress<Result> {
  /** From 0 to 1. */
  fraction: number;
  stage?: string;
  /** It waits for a message from another thread. */
  waiting?: boolean;
  /** The result so far, now and then. Later work does not change it. */
  partial?: Result;
}

export type Work<Result> = Generator<WorkProgress<Result>, Result, void>;
/** Work that loads a solver on the way. */
export type AsyncWork<Result> = AsyncGenerator<WorkProgress<Result>, Result, void>;

const SLICE_MS = 20;
export const PARTIAL_MS = 250;

/** A function that says, whenever it is asked, whether another interval has passed. */
export function every(milliseconds: number = SLICE_MS): () => boolean {
  let due = performance.now() + milliseconds;
  return () => {
    const now = performance.now();
    if (now < due) return false;
    due = now + milliseconds;
    return true;
  };
}

/** Does all the work at once. */
export async function finish<Result>(
  work: Work<Result> | AsyncWork<Result>,
  listener?: (progress: WorkProgress<Result>) => void,
): Promise<Result> {
  for (;;) {
    const next = await work.next();
    if (next.done) return next.value;
    listener?.(next.value);
  }
}

/** Solves a run as part `index` of `count` equal parts of some work. */
export async function* solveInSlices(
  run: Run,
  { index, count, stage }: { index: number; count: number; stage: string },
  from: { previous?: Run; guides?: Solution[] } = {},
): AsyncGenerator<WorkProgress<never>, void, void> {
  await run.start(from.previous, from.guides);
  while (!run.finished) {
    run.advance(SLICE_MS);
    yield { fraction: (index + (run.state().fraction ?? 0)) / count, stage, waiting: run.isWaiting };
  }
}

export function solutionOf(run: Run): Solution {
  if (run.solution) return run.solution;
  throw InputError.at(['run'], run.state().error ?? `${run.plan.method.title} has not finished yet.`);
}

/** The state that a request's `start`, an index, names. */
export function startOf({ setting: { starts } }: Run, start: number): Float64Array {
  if (starts[start]) return starts[start];
  throw InputError.at(
    ['start'],
    starts.length > 0
      ? `This must be from 0 to ${starts.length - 1}, not ${start}.`
      : 'The scenario has no start.',
  );
}

/** V as a function of the state, with the model's sign. */
export function valueFunctionOf(run: Run): (x: Float64Array, t: number) => number {
  const { value } = solutionOf(run);
  const { title, openLoop } = run.plan.method;
  if (value && !openLoop) return value;
  throw InputError.at(['run'], `${title} has no value function.`);
}
