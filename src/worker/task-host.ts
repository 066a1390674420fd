/** A pool worker's end: runs one task at a time, and listens for a stop between its slices. */
import { InputError, type InputIssue, messageOf } from '../scenario/input-error';
import { type AsyncWork, every, type WorkProgress } from '../study/work';
import { breathe } from './breathe';
import { type TaskName, TASKS } from './tasks';

export type Ending<Result> =
  { kind: 'done'; result: Result } | { kind: 'stopped' } | { kind: 'failed'; issues: readonly InputIssue[] };

const PROGRESS_MS = 100;

export class TaskHost {
  private stopped = false;

  stop(): void {
    this.stopped = true;
  }

  async run(
    name: TaskName,
    request: unknown,
    listener: (progress: WorkProgress<unknown>) => void,
  ): Promise<Ending<unknown>> {
    this.stopped = false;
    const [mustBreathe, mustReport] = [every(), every(PROGRESS_MS)];
    try {
      const work: AsyncWork<unknown> = (await TASKS[name]())(request as never);
      while (!this.stopped) {
        const next = await work.next();
        if (next.done) return { kind: 'done', result: next.value };
        if (next.value.partial !== undefined || mustReport()) listener(next.value);
        if (mustBreathe() || next.value.waiting) await breathe();
      }
      return { kind: 'stopped' };
    } catch (error) {
      const message = messageOf(error);
      return { kind: 'failed', issues: error instanceof InputError ? error.issues : [{ path: [], message }] };
    }
  }
}
