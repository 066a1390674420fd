/** The page's end of the solver's worker, which it replaces when that hangs or crashes. */
import { proxy, type Remote, wrap } from 'comlink';
import type { SessionEvent } from './protocol';
import type { Session } from './session';
import { spawnWorker } from './spawn';

interface Connection {
  worker: Worker;
  session: Remote<Session>;
  ready: Promise<void>;
  /** Ends the wait of each call that has not been answered. */
  waiting: Set<() => void>;
}

export interface ClientHandlers {
  onEvent(event: SessionEvent): void;
  onCrash(message: string): void;
}

export class SolverClient {
  private readonly handlers: ClientHandlers;
  private connection?: Connection;

  constructor(handlers: ClientHandlers) {
    this.handlers = handlers;
  }

  /** Starts a worker if there is none. Its code loads while the page goes on. */
  start(): void {
    if (this.connection) return;
    const worker = spawnWorker('session');
    const session = wrap<Session>(worker);
    const ready = session.connect(
      proxy((event: SessionEvent) => {
        if (this.connection?.worker === worker) this.handlers.onEvent(event);
      }),
    );
    worker.addEventListener('error', (event) => this.crash(worker, event.message || 'its code did not load'));
    this.connection = { worker, session, ready, waiting: new Set() };
  }

  /** The answer, or `undefined` if there is no worker or it is lost first. */
  call<T>(request: (session: Remote<Session>) => Promise<T>): Promise<T | undefined> {
    const { connection } = this;
    if (!connection) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const giveUp = (): void => resolve(undefined);
      connection.waiting.add(giveUp);
      request(connection.session)
        .then(resolve, (error: unknown) => this.crash(connection.worker, String(error)))
        .finally(() => connection.waiting.delete(giveUp));
    });
  }

  /** Ends a worker that stays silent for so many milliseconds. The time it takes to load does not count. */
  async dropIfStuck(patience: number): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    await this.call(() => connection.ready);
    if (this.connection !== connection) return;
    // The second timer lets in an answer that waited behind the page's own work.
    let timer = setTimeout(() => (timer = setTimeout(() => this.drop(connection.worker), 100)), patience);
    await this.call((session) => session.ping());
    clearTimeout(timer);
  }

  private drop(worker: Worker): void {
    const { connection } = this;
    if (connection?.worker !== worker) return;
    this.connection = undefined;
    worker.terminate();
    for (const giveUp of connection.waiting) giveUp();
  }

  private crash(worker: Worker, message: string): void {
    if (this.connection?.worker !== worker) return;
    this.drop(worker);
    this.handlers.onCrash(message);
  }
}
