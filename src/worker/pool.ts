/** The page's end of the workers that run tasks. They start on demand, and end when they have idled. */
import { proxy, type Remote, wrap } from 'comlink';
import type { WorkProgress } from '../study/work';
import { spawnWorker } from './spawn';
import type { Ending, TaskHost } from './task-host';
import type { TaskName, TaskRequest, TaskResult } from './tasks';

export interface TaskOptions<Result> {
  signal?: AbortSignal;
  onProgress?(progress: WorkProgress<Result>): void;
  /** Names the solution that the task needs. A worker that has had the name before is preferred. */
  affinity?: string;
  /** Goes first, and may take one worker more than the pool's size. */
  urgent?: boolean;
}

interface Hand {
  worker: Worker;
  host: Remote<TaskHost>;
  affinities: Set<string | undefined>;
  busy: boolean;
  idleTimer?: ReturnType<typeof setTimeout>;
}

interface Ticket {
  options: TaskOptions<unknown>;
  begin(hand: Hand): void;
}

const SIZE = Math.min(4, Math.max(2, navigator.hardwareConcurrency ?? 2));
/** Milliseconds. A task that does not answer a stop is ended with its worker. */
const PATIENCE = { stop: 500, idle: 120_000 };

const hands = new Set<Hand>();
const queue: Ticket[] = [];

function hire(): Hand {
  const worker = spawnWorker('tasks');
  const hand = { worker, host: wrap<TaskHost>(worker), affinities: new Set<string>(), busy: false };
  hands.add(hand);
  return hand;
}

function dismiss(hand: Hand): void {
  hand.worker.terminate();
  hands.delete(hand);
  dispatch();
}

function dispatch(): void {
  while (queue.length > 0) {
    const { urgent, affinity } = queue[0].options;
    const free = [...hands].filter(({ busy }) => !busy);
    if (hands.size - free.length >= SIZE + (urgent ? 1 : 0)) return;
    const hand = free.find(({ affinities }) => affinities.has(affinity)) ?? free[0] ?? hire();
    clearTimeout(hand.idleTimer);
    hand.busy = true;
    hand.affinities.add(affinity);
    queue.shift()!.begin(hand);
  }
}

/** `undefined` if the worker had to be given up. */
function perform(
  { worker, host }: Hand,
  name: TaskName,
  request: unknown,
  { signal, onProgress }: TaskOptions<unknown>,
): Promise<Ending<unknown> | undefined> {
  const over = new AbortController();
  return new Promise<Ending<unknown> | undefined>((resolve) => {
    const giveUp = (): void => resolve(undefined);
    const stop = (): void => {
      void host.stop();
      setTimeout(giveUp, PATIENCE.stop);
    };
    const report = (progress: WorkProgress<unknown>): void => {
      if (!over.signal.aborted && !signal?.aborted) onProgress?.(progress);
    };
    worker.addEventListener('error', giveUp, { signal: over.signal });
    signal?.addEventListener('abort', stop, { signal: over.signal });
    report({ fraction: 0 });
    host.run(name, request, proxy(report)).then(resolve, giveUp);
  }).finally(() => over.abort());
}

const CRASHED: Ending<never> = {
  kind: 'failed',
  issues: [
    { path: [], message: 'The worker crashed, or its code did not load. Try again, or try fewer nodes.' },
  ],
};

/** Never rejects. Progress is first reported when the task leaves the queue. */
export function runTask<Name extends TaskName>(
  name: Name,
  request: TaskRequest<Name>,
  options: TaskOptions<TaskResult<Name>> = {},
): Promise<Ending<TaskResult<Name>>> {
  return new Promise((resolve) => {
    if (options.signal?.aborted) return resolve({ kind: 'stopped' });
    const ticket: Ticket = {
      options,
      async begin(hand) {
        const ending = await perform(hand, name, request, options);
        resolve((ending ?? CRASHED) as Ending<TaskResult<Name>>);
        if (!ending) return dismiss(hand);
        hand.busy = false;
        hand.idleTimer = setTimeout(() => dismiss(hand), PATIENCE.idle);
        dispatch();
      },
    };
    options.signal?.addEventListener('abort', () => {
      if (queue.includes(ticket)) queue.splice(queue.indexOf(ticket), 1);
      resolve({ kind: 'stopped' });
    });
    if (options.urgent) queue.unshift(ticket);
    else queue.push(ticket);
    dispatch();
  });
}
