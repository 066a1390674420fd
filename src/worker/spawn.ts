/** One script serves the session and the pool, so that the solvers are downloaded once. */
export const spawnWorker = (role: 'session' | 'tasks'): Worker =>
  new Worker(
    new URL('./solver.worker.ts', import.meta.url),
    /* @vite-ignore */ { type: 'module', name: role },
  );
