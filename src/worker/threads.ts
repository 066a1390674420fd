import { SolverFailure } from '../methods/solution';
import type { Reply, Thread } from '../study/colleagues';

/** A worker's own worker, on the same script. It ends with its parent. */
export function startThread(): Thread {
  const worker = new Worker(self.location.href, { type: 'module', name: 'colleague' });
  const replies: Reply[] = [];
  let isLost = false;
  worker.addEventListener('message', ({ data }) => replies.push(data));
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    isLost = true;
  });
  return {
    post: (order) => worker.postMessage(order),
    poll() {
      if (isLost) throw new SolverFailure('A second worker could not run. Set "workers" to 1.');
      return replies.shift();
    },
  };
}
