import type { Progress } from '../method';
import type { Estimate } from '../solution';

/** Bracket evaluations between two chances to pause: some milliseconds of work. */
const WORK_PER_YIELD = 400_000;

/** Counts iterations over all grids of a solve, and holds the progress to yield in mid-sweep. */
export class Tracker {
  progress: Progress = { iteration: 0 };
  private workSinceYield = 0;
  private firstResidual = 0;
  private share = { from: 0, to: 1 };

  /** Starts a stage that will fill the progress bar up to `until`. */
  begin(stage: string, until: number, estimate?: Estimate): Progress {
    this.share = { from: this.progress.fraction ?? 0, to: until };
    this.firstResidual = 0;
    return (this.progress = {
      iteration: this.progress.iteration,
      fraction: this.share.from,
      stage,
      estimate,
    });
  }

  /** Ends an iteration of a loop that stops at `tolerance`; the bar follows the residual's logarithm. */
  converging(residual: number, tolerance: number): Progress {
    this.firstResidual = Math.max(this.firstResidual, residual);
    const done = Math.log(this.firstResidual / residual) / Math.log(this.firstResidual / tolerance);
    return this.advance(residual < tolerance ? 1 : done || 0, residual);
  }

  advance(done: number, residual?: number): Progress {
    const { from, to } = this.share;
    const fraction = Math.max(this.progress.fraction ?? 0, from + (to - from) * Math.min(done, 1));
    return (this.progress = { ...this.progress, iteration: this.progress.iteration + 1, residual, fraction });
  }

  /** Whether enough work has been done to yield again. */
  isDue(work: number): boolean {
    this.workSinceYield += work;
    if (this.workSinceYield < WORK_PER_YIELD) return false;
    this.workSinceYield = 0;
    return true;
  }
}
