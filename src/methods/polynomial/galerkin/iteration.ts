/** Policy iteration on the Galerkin system of one box and one basis, for one player or two. */
import type { Vector } from '../../../model/model';
import { addScaled, allFinite, rowOf, scale, submatrix } from '../../../numerics/dense';
import { factorLu, invert, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Progress, Solver } from '../../method';
import { reporting } from '../../reporting';
import { type Basis, type Integrals, polynomialOf, type Samples } from './basis';
import { type Law, lawMaker } from './feedback';
import type { SharedOptions } from './options';
import type { AffineProblem } from './problem';

const LEAST_DISCOUNT = 1e-6;

/** What one solve shares over all its boxes and degrees. */
export interface Work {
  problem: AffineProblem;
  options: SharedOptions & { loops?: 'simultaneous' | 'nested' };
  /** Linear systems solved so far. */
  solves: number;
}

export interface Iterate {
  coefficients: Vector;
  converged: boolean;
  /** The last relative change of V; NaN after a singular system. */
  change: number;
}

export class PolicyIteration {
  /** Linear systems solved by this iteration. */
  solves = 0;
  private readonly work: Work;
  private readonly basis: Basis;
  private readonly integrals: Integrals;
  private readonly R: Matrix;
  private readonly makeLaw: ReturnType<typeof lawMaker>;
  private progress: Progress;

  /** R weighs the inputs. Without a `stage` it reports neither its residual nor its estimate. */
  constructor(work: Work, basis: Basis, integrals: Integrals, R: Matrix, stage?: string) {
    this.work = work;
    this.basis = basis;
    this.integrals = integrals;
    this.R = R;
    this.makeLaw = lawMaker(work.problem, R);
    this.progress = { iteration: work.solves, stage };
  }

  lawOf(coefficients: Vector): Law {
    return this.makeLaw(this.basis.space, polynomialOf(this.basis, coefficients));
  }

  /** From the policies of a V, or without one from inputs at rest. */
  *solve(
    from: Vector | undefined,
    discount: number = this.work.problem.model.horizon.discount,
  ): Solver<Iterate> {
    const { controlCount: m } = this.work.problem.model;
    const idle = Array.from({ length: this.R.rows }, () => new Float64Array(this.integrals.length));
    const policies = (V?: Vector): Samples[] =>
      V ? this.mix(scale(invert(this.R), -0.5), this.integrals.pulls(V)) : idle;
    if (this.work.options.loops !== 'nested')
      return yield* this.repeat(from, (V) => this.evaluate(policies(V), discount, V));
    return yield* this.repeat(from, (outer) => {
      const u = policies(outer).slice(0, m);
      return this.repeat(undefined, (V) =>
        this.evaluate([...u, ...(V ? this.reply(V, u) : idle.slice(m))], discount, V),
      );
    });
  }

  /** Lowers an added discount from `first` to nothing, each solve starting from the last. */
  *followDiscount(first: number): Solver<Iterate> {
    const { problem, options } = this.work;
    let last: Iterate | undefined;
    for (let added = first; added > LEAST_DISCOUNT; added *= options.discountRatio) {
      this.progress.fraction = Math.log(first / added) / Math.log(first / LEAST_DISCOUNT);
      last = yield* this.solve(last?.coefficients, problem.model.horizon.discount + added);
      if (!last.converged) return last;
    }
    return yield* this.solve(last?.coefficients);
  }

  private mix(factors: Matrix, functions: Samples[]): Samples[] {
    return Array.from({ length: factors.rows }, (_, a) => {
      const total = new Float64Array(this.integrals.length);
      rowOf(factors, a).forEach((factor, b) => factor && addScaled(total, factor, functions[b]));
      return total;
    });
  }

  /** The disturbances that are worst for V and these controls. */
  private reply(V: Vector, u: Samples[]): Samples[] {
    const [m, others] = [u.length, this.R.rows - u.length];
    const pulls = this.integrals.pulls(V).slice(m);
    this.mix(submatrix(this.R, m, 0, others, m), u).forEach((price, k) => addScaled(pulls[k], 2, price));
    return this.mix(scale(invert(submatrix(this.R, m, m, others, others)), -0.5), pulls);
  }

  private changeOf(V: Vector, previous?: Vector): number {
    const change = this.integrals.norm(V.map((entry, j) => entry - (previous?.[j] ?? 0)));
    return change === 0 ? 0 : change / this.integrals.norm(V);
  }

  private *repeat(from: Vector | undefined, step: (V?: Vector) => Solver<Iterate>): Solver<Iterate> {
    const { tolerance, maxIterations } = this.work.options;
    let [coefficients, change] = [from, NaN];
    for (let k = 0; k < maxIterations && !(change <= tolerance); k++) {
      const next = yield* step(coefficients);
      if (!next.converged) return next;
      [coefficients, change] = [next.coefficients, this.changeOf(next.coefficients, coefficients)];
    }
    return { coefficients: coefficients!, converged: change <= tolerance, change };
  }

  /** The cost of fixed policies: one linear system. */
  private *evaluate(inputs: Samples[], discount: number, previous?: Vector): Solver<Iterate> {
    const { work, progress } = this;
    const { matrix, load } = yield* reporting(
      this.integrals.system(inputs, this.mix(this.R, inputs), discount),
      progress,
    );
    yield progress;
    const coefficients = solveLu(factorLu(matrix), load).map((entry) => -entry);
    const converged = allFinite(coefficients);
    const change = converged ? this.changeOf(coefficients, previous) : NaN;
    this.solves++;
    if (progress.stage && converged)
      this.progress = {
        ...progress,
        iteration: ++work.solves,
        residual: change,
        estimate: this.lawOf(coefficients),
      };
    yield this.progress;
    return { coefficients, converged, change };
  }
}
