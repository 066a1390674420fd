/** Runs `task` now, or once more after the run in progress, however often it is asked in between. */
export function coalesce(task: () => Promise<unknown>): () => void {
  let running = false;
  let wanted = false;
  async function drain(): Promise<void> {
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
      }
    } finally {
      running = false;
    }
  }
  return () => {
    wanted = true;
    if (!running) void drain();
  };
}
