/** Algorithm 2 of the paper: sweeps, a new term when they stall, and a restart when they become ill-conditioned. */
import { norm } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { LinearSystem } from './assemble';
import { MOST_SWEEP_BYTES, type SealsOptions } from './options';
import type { Separated } from './separated';
import { type Remainder, Sweeper } from './sweep';

const ILL_CONDITIONED = 1e13;
const REGULARISATION = 1e-12;
const SWEEPS_FOR_NEW_TERM = 6;
/** Squares lose half the digits, so a smaller relative residual cannot be told from 0. */
const LEAST_RESIDUAL = 1e-8;
/** It gives up when so many new terms together have gained less than the given share. */
const FRUITLESS = { terms: 12, gain: 0.02 };

export interface Step {
  terms: Separated;
  /** |AΨ − G| / |G|. */
  residual: number;
  /** What was done just before this sweep. */
  event?: 'new term' | 'restart';
}

export type Stop = 'tolerance' | 'sweeps' | 'rank' | 'memory' | 'ill-conditioned' | 'stalled';

export class Sequence {
  readonly history: Step[] = [];
  largestCondition = 0;
  private readonly sweeper: Sweeper;
  private readonly options: SealsOptions;
  private readonly counts: number[];
  private readonly random: Random;

  constructor({ operator, right, grid, rowSize }: LinearSystem, options: SealsOptions, seed: number) {
    // The paper's α is absolute. Here it follows the slowest rate of the grid, so that units do not matter.
    const slowest = rowSize / Math.max(...grid.counts) ** 2;
    this.sweeper = new Sweeper(operator, right, REGULARISATION * slowest ** 2);
    this.options = options;
    this.counts = grid.counts;
    this.random = new Random(seed, 15);
  }

  *run(): Generator<void, Stop, void> {
    const { sweeper, options, history } = this;
    const whole = sweeper.whole();
    const beforeNewTerms: number[] = [];
    let remainder = whole;
    let current = yield* this.newTerm(whole);
    let event: Step['event'];
    for (;;) {
      const swept = yield* sweeper.sweep(remainder, current.terms);
      const solved = swept.condition < Infinity;
      if (solved) {
        current = swept;
        this.largestCondition = Math.max(this.largestCondition, swept.condition);
      }
      const terms = [...remainder.known, ...current.terms];
      const residual = Math.max(LEAST_RESIDUAL, Math.sqrt(current.square / whole.square));
      const previous = history.at(-1)?.residual ?? Infinity;
      history.push({ terms, residual, event });
      event = undefined;
      if (residual <= options.tolerance) return 'tolerance';
      if (history.length >= options.maxIterations) return 'sweeps';

      const illConditioned = swept.condition > ILL_CONDITIONED;
      if (illConditioned && !options.restarts) return 'ill-conditioned';
      if (!illConditioned && residual < (1 - options.stall) * previous) continue;
      if (terms.length >= options.rank) return 'rank';
      beforeNewTerms.push(residual);
      if (!(residual < (1 - FRUITLESS.gain) * (beforeNewTerms.at(-1 - FRUITLESS.terms) ?? Infinity)))
        return 'stalled';
      const total = { known: terms, square: current.square };
      const restarts = illConditioned || (options.restarts && current.terms.length >= options.restartRank);
      if (restarts) remainder = total;
      const kept = restarts ? [] : current.terms;
      if (sweeper.bytes(remainder.known.length, kept.length + 1) > MOST_SWEEP_BYTES) return 'memory';
      const added = yield* this.newTerm(total);
      current = { terms: [...kept, ...added.terms], square: added.square };
      event = restarts ? 'restart' : 'new term';
    }
  }

  /** A random term, fitted alone to what is left. */
  private *newTerm(remainder: Remainder): Generator<void, { terms: Separated; square: number }, void> {
    const factors = this.counts.map((length) => {
      const factor = Float64Array.from({ length }, () => this.random.uniform());
      const size = norm(factor);
      return factor.map((entry) => entry / size);
    });
    let best: { terms: Separated; square: number } = {
      terms: [{ weight: 0, factors }],
      square: remainder.square,
    };
    for (let round = 0; round < SWEEPS_FOR_NEW_TERM; round++) {
      const swept = yield* this.sweeper.sweep(remainder, best.terms);
      if (swept.condition === Infinity) break;
      best = swept;
    }
    return best;
  }
}
