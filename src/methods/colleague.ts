/** Another thread that does part of a solve. It has the same model, and answers requests in turn. */
import type { Model } from '../model/model';

export type Routine = (model: Model) => (request: never) => unknown;

export interface Colleague {
  send(request: unknown): void;
  /** The answer to the oldest request, once it has come. Until then, yield with `waiting`. Throws if the thread failed. */
  receive(): { answer: unknown } | undefined;
  /** Frees what the thread keeps for this solve. */
  dismiss(): void;
}

/** Yields `true` while it waits. */
export function* answerOf<Answer>(colleague: Colleague): Generator<boolean, Answer, void> {
  let reply;
  while (!(reply = colleague.receive())) yield true;
  return reply.answer as Answer;
}
