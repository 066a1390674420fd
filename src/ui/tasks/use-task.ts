import { useEffect, useRef, useState } from 'react';
import type { InputIssue } from '../../scenario/input-error';
import { runTask, type TaskOptions } from '../../worker/pool';
import type { TaskName, TaskRequest, TaskResult } from '../../worker/tasks';

export interface TaskState<Result> {
  status: 'idle' | 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  fraction?: number;
  stage?: string;
  /** Partial unless the status is `done`. */
  result?: Result;
  issues?: readonly InputIssue[];
}

export interface Task<Result> extends TaskState<Result> {
  cancel(): void;
  retry(): void;
}

/** Runs a task on the pool, and tells `update` of each new state. */
export async function watchTask<Name extends TaskName>(
  name: Name,
  request: TaskRequest<Name>,
  options: Omit<TaskOptions<never>, 'onProgress'>,
  update: (state: TaskState<TaskResult<Name>>) => void,
): Promise<TaskResult<Name> | undefined> {
  let result: TaskResult<Name> | undefined;
  const ending = await runTask(name, request, {
    ...options,
    onProgress({ fraction, stage, partial }) {
      result = partial ?? result;
      update({ status: 'running', fraction, stage, result });
    },
  });
  if (ending.kind === 'done') update({ status: 'done', result: ending.result });
  else if (ending.kind === 'failed') update({ status: 'failed', issues: ending.issues });
  else update({ status: 'cancelled', result });
  return ending.kind === 'done' ? ending.result : undefined;
}

/** Finished results, so that coming back to a page costs nothing. */
const answers = new Map<string, unknown>();
const ANSWERS_KEPT = 40;
/** Milliseconds for which a request must stand, so that a moving slider starts no work. */
const SETTLING = 200;

/**
 * Keeps a task running on the request, which is compared as JSON. What it returns always belongs to that request.
 * Without one, it is idle.
 */
export function useTask<Name extends TaskName>(
  name: Name,
  request: TaskRequest<Name> | undefined,
): Task<TaskResult<Name>> {
  const text = request && JSON.stringify(request);
  const [attempt, setAttempt] = useState(0);
  const key = text && name + text;
  const [latest, setLatest] = useState<{
    key?: string;
    attempt: number;
    state: TaskState<TaskResult<Name>>;
  }>();
  const stopper = useRef<AbortController>(null);

  useEffect(() => {
    if (!text || !key) return undefined;
    let isWanted = true;
    const update = (state: TaskState<TaskResult<Name>>): void => {
      if (isWanted) setLatest({ key, attempt, state });
    };
    if (answers.has(key)) return update({ status: 'done', result: answers.get(key) as TaskResult<Name> });
    const stop = (stopper.current = new AbortController());
    const timer = setTimeout(async () => {
      const asked = JSON.parse(text);
      const affinity = JSON.stringify(asked.scenario);
      const result = await watchTask(name, asked, { signal: stop.signal, affinity }, update);
      if (result === undefined) return;
      answers.set(key, result);
      if (answers.size > ANSWERS_KEPT) answers.delete(answers.keys().next().value!);
    }, SETTLING);
    return () => {
      isWanted = false;
      clearTimeout(timer);
      stop.abort();
    };
  }, [name, text, key, attempt]);

  const isFresh = latest?.key === key && latest?.attempt === attempt;
  return {
    ...(isFresh ? latest.state : { status: key ? 'waiting' : 'idle' }),
    cancel: () => stopper.current?.abort(),
    retry: () => setAttempt(attempt + 1),
  };
}
