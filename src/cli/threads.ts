import { MessageChannel, receiveMessageOnPort, Worker, workerData } from 'node:worker_threads';
import { SolverFailure } from '../methods/solution';
import { serveOrders, type Thread } from '../study/colleagues';

/** Milliseconds. A solver that only waits should leave the core to others. */
const NAP = 0.2;

/** `entry` is the command's own script, which calls `serveThread` off the main thread. */
export function startThread(entry: URL): Thread {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(entry, { workerData: port2, transferList: [port2] });
  worker.unref();
  const pillow = new Int32Array(new SharedArrayBuffer(4));
  let failure: Error | undefined;
  worker.on('error', (error) => (failure = error));
  return {
    post: (order) => port1.postMessage(order),
    poll() {
      if (failure) throw new SolverFailure(`A second thread failed: ${failure.message}. Set "workers" to 1.`);
      const reply = receiveMessageOnPort(port1)?.message;
      if (!reply) Atomics.wait(pillow, 0, 0, NAP);
      return reply;
    },
  };
}

export function serveThread(): void {
  workerData.on(
    'message',
    serveOrders((reply) => workerData.postMessage(reply)),
  );
}
