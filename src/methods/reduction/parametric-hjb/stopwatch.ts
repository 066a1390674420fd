import type { Solver } from '../../method';

/** The time spent in each phase of some work, without the pauses at its yields. */
export class Stopwatch {
  readonly seconds: Record<string, number> = {};
  private current: string;
  private since = 0;

  constructor(phase: string) {
    this.current = phase;
  }

  get phase(): string {
    return this.current;
  }

  /** To be set by the timed work itself. */
  set phase(next: string) {
    this.lap();
    this.current = next;
  }

  *time<T>(work: Solver<T>): Solver<T> {
    for (;;) {
      this.since = performance.now();
      const step = work.next();
      this.lap();
      if (step.done) return step.value;
      yield step.value;
    }
  }

  private lap(): void {
    const now = performance.now();
    this.seconds[this.current] = (this.seconds[this.current] ?? 0) + (now - this.since) / 1000;
    this.since = now;
  }
}
