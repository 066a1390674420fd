/**
 * The threads that parallel solvers share. A host says how to start one. They are few and are kept, so a solve that
 * is abandoned leaves none behind.
 */
import type { Colleague } from '../methods/colleague';
import { findMethod } from '../methods/registry';
import { SolverFailure } from '../methods/solution';
import { buildModel } from '../model/build';
import { messageOf } from '../scenario/input-error';
import type { Scenario } from '../scenario/document';
import { resolveScenario } from '../scenario/resolve';

export type Order = { engagement: number } & (
  | { kind: 'begin'; scenario: Scenario; method: string }
  | { kind: 'request'; request: unknown }
  | { kind: 'end' }
);
export interface Reply {
  engagement: number;
  answer?: unknown;
  error?: string;
}

export interface Thread {
  post(order: Order): void;
  /** The next reply that has come. Throws if the thread is lost. */
  poll(): Reply | undefined;
}

export const MOST_COLLEAGUES = 3;
/** A thread forgets all solves but the latest few. */
const ENGAGEMENTS_KEPT = 4;

let startThread: (() => Thread) | undefined;
const threads: { thread: Thread; inboxes: Map<number, Reply[]> }[] = [];
let engagements = 0;

export function provideThreads(start: () => Thread): void {
  startThread = start;
}

function forgetOldest(kept: Map<number, unknown>): void {
  if (kept.size > ENGAGEMENTS_KEPT) kept.delete(kept.keys().next().value!);
}

/** As many as the host can give, up to `count`. */
export function hireColleagues(scenario: Scenario, method: string, count: number): Colleague[] {
  if (!startThread) return [];
  const engagement = ++engagements;
  return Array.from({ length: Math.min(count, MOST_COLLEAGUES) }, (_, k): Colleague => {
    const { thread, inboxes } = (threads[k] ??= { thread: startThread!(), inboxes: new Map() });
    forgetOldest(inboxes.set(engagement, []));
    thread.post({ engagement, kind: 'begin', scenario, method });
    return {
      send: (request) => thread.post({ engagement, kind: 'request', request }),
      receive() {
        const inbox = inboxes.get(engagement);
        if (!inbox)
          throw new SolverFailure('Too many parallel solves ran at once. Solve again, with one worker.');
        for (let reply; inbox.length === 0 && (reply = thread.poll());)
          inboxes.get(reply.engagement)?.push(reply);
        const reply = inbox.shift();
        if (reply?.error !== undefined) throw new SolverFailure(reply.error);
        return reply && { answer: reply.answer };
      },
      dismiss() {
        inboxes.delete(engagement);
        thread.post({ engagement, kind: 'end' });
      },
    };
  });
}

/** A thread's own end: the handler of its orders. */
export function serveOrders(reply: (message: Reply) => void): (order: Order) => void {
  const routines = new Map<number, (request: never) => unknown>();
  async function obey(order: Order): Promise<void> {
    const { engagement } = order;
    try {
      if (order.kind === 'begin') {
        const routine = await findMethod(order.method)!.loadRoutine!();
        forgetOldest(
          routines.set(engagement, routine(buildModel(resolveScenario(order.scenario).problem).model)),
        );
      } else if (order.kind === 'end') routines.delete(engagement);
      else reply({ engagement, answer: routines.get(engagement)!(order.request as never) });
    } catch (error) {
      reply({ engagement, error: messageOf(error) });
    }
  }
  let done = Promise.resolve();
  return (order) => void (done = done.then(() => obey(order)));
}
