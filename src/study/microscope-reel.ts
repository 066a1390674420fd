/** The iterates of a grid solve. They are found by solving again from a cold start, and only some are kept. */
import type { Lens } from '../methods/lens';
import type { Solver } from '../methods/method';

/** The values after so many iterations. Where the solver then changes grid, they are those on the new one. */
export interface Still {
  lens: Lens;
  stored: ArrayLike<number>;
  stage?: string;
}

const BUDGET_BYTES = 64e6;
/** An iterate, the next, and one more, however large the grid. */
const FEWEST_STILLS = 3;
const MOST_STILLS = 2000;

export class Reel {
  /** The last iteration, once the solver has got there. */
  last?: number;
  /** The iteration that the solver is at. */
  position = 0;
  readonly stills = new Map<number, Still>();
  private readonly begin: () => Solver;
  private readonly budget: number;
  private solver?: Solver;
  private latest?: Still;

  constructor(begin: () => Solver, budget: number = BUDGET_BYTES) {
    this.begin = begin;
    this.budget = budget;
  }

  /** Works until iterate `wanted` and the next are held, and says whether they are. Infinity means the last. */
  seek(wanted: number, milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    for (;;) {
      const last = this.last ?? Infinity;
      const missing = [wanted, wanted + 1].map((k) => Math.min(k, last)).find((k) => !this.stills.has(k));
      if (missing === undefined) return true;
      if (performance.now() > deadline) return false;
      if (!this.solver || this.position > missing) {
        this.solver = this.begin();
        this.position = 0;
        this.latest = undefined;
      }
      this.advance(this.solver, wanted);
    }
  }

  private advance(solver: Solver, wanted: number): void {
    const next = solver.next();
    const lens = next.done ? undefined : next.value.estimate?.lens;
    if (next.done || !lens) {
      // What follows the iterations, such as the error estimate, leaves V alone.
      if (!this.latest) throw new Error('The solver showed no iterate.');
      this.keep(this.latest, wanted);
      this.last = this.position;
      this.solver = undefined;
      return;
    }
    const { iteration, stage } = next.value;
    if (iteration === this.position && lens === this.latest?.lens) return;
    if (iteration > this.position && this.latest) this.keep(this.latest, wanted);
    this.position = iteration;
    this.latest = { lens, stage, stored: lens.stored().slice() };
  }

  /** Those furthest from the wanted iterate make room. */
  private keep(still: Still, wanted: number): void {
    const { stills } = this;
    stills.set(this.position, still);
    const room = Math.max(FEWEST_STILLS, Math.min(MOST_STILLS, this.budget / (8 * still.stored.length)));
    const centre = Math.min(wanted, this.last ?? this.position);
    while (stills.size > room) {
      const [low, high] = [Math.min(...stills.keys()), Math.max(...stills.keys())];
      stills.delete(centre - low >= high - centre ? low : high);
    }
  }
}
