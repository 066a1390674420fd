/** The periodic preconditioner: a Fourier transform in time, a block per frequency, and back. */
import type { Vector } from '../../../model/model';
import { multiply, multiplyTransposed, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import { answerOf, type Colleague, type Routine } from '../../colleague';
import { type Block, oseenBlock, stokesBlock } from './blocks';
import type { Variant } from './method';
import { regular, Spaces } from './spaces';

const INNER_TOLERANCE = 1e-2;

export interface Plan {
  variant: Variant;
  /** The inner time levels, and the step between them. */
  levels: number;
  tau: number;
}

type Request = Plan & { frequency: number; right: Vector };

/** Keeps the factors of the frequencies that it is asked for, until the plan changes. */
export function blockSolver(spaces: Spaces): (request: Request) => ReturnType<Block> {
  const blocks = new Map<number, Block>();
  let [planned, mass] = ['', undefined as SparseLu | undefined];
  return ({ variant, levels, tau, frequency, right }) => {
    if (planned !== `${variant} ${levels}`) blocks.clear();
    planned = `${variant} ${levels}`;
    if (!blocks.has(frequency)) {
      const angle = (2 * Math.PI * frequency) / levels;
      const d = { re: 1 - Math.cos(angle), im: Math.sin(angle) };
      blocks.set(
        frequency,
        variant === 'oseen'
          ? oseenBlock(spaces, (mass ??= regular(factorSparse(spaces.M))), d, tau, INNER_TOLERANCE)
          : stokesBlock(spaces, d, tau, variant === 'constant' ? 1 : INNER_TOLERANCE),
      );
    }
    const { x, iterations } = blocks.get(frequency)!(right);
    return { x, iterations };
  };
}

export const routine: Routine = (model) => blockSolver(new Spaces(model.template!));

export class Periodic {
  /** Per frequency, the inner iterations so far. */
  readonly inner: number[];
  applications = 0;
  private readonly plan: Plan;
  /** Two rows per frequency, for its real and its imaginary part. Real data need only half the frequencies. */
  private readonly fourier: Matrix;
  private readonly solve: ReturnType<typeof blockSolver>;
  private readonly colleagues: Colleague[];

  constructor(plan: Plan, solve: ReturnType<typeof blockSolver>, colleagues: Colleague[]) {
    const { levels } = (this.plan = plan);
    this.solve = solve;
    this.colleagues = colleagues;
    this.inner = Array<number>(Math.floor(levels / 2) + 1).fill(0);
    this.fourier = zeros(2 * this.inner.length, levels);
    this.fourier.data.forEach((_, k, data) => {
      const row = Math.floor(k / levels);
      const angle = (2 * Math.PI * (((row >> 1) * (k % levels)) % levels)) / levels;
      data[k] = row % 2 ? -Math.sin(angle) : Math.cos(angle);
    });
  }

  /** Yields whether it is waiting for a colleague. */
  *apply(r: Vector): Generator<boolean, Vector, void> {
    const { plan, colleagues, inner } = this;
    const size = r.length / plan.levels;
    const spectrum = multiply(this.fourier, { rows: plan.levels, cols: size, data: r });
    const placeOf = (frequency: number): Vector =>
      spectrum.data.subarray(2 * frequency * size, 2 * (frequency + 1) * size);
    const requestOf = (frequency: number): Request => ({
      ...plan,
      frequency,
      right: placeOf(frequency).slice(),
    });
    const colleagueOf = (frequency: number): Colleague | undefined =>
      colleagues[frequency % (colleagues.length + 1)];
    const keep = (frequency: number, { x, iterations }: ReturnType<Block>): void => {
      const copies = frequency === 0 || 2 * frequency === plan.levels ? 1 : 2;
      placeOf(frequency).set(x.map((value) => (value * copies) / plan.levels));
      inner[frequency] += iterations;
    };
    inner.forEach((_, frequency) => colleagueOf(frequency)?.send(requestOf(frequency)));
    for (const frequency of inner.keys()) {
      if (colleagueOf(frequency)) continue;
      keep(frequency, this.solve(requestOf(frequency)));
      yield false;
    }
    for (const frequency of inner.keys()) {
      const colleague = colleagueOf(frequency);
      if (colleague) keep(frequency, yield* answerOf<ReturnType<Block>>(colleague));
    }
    this.applications++;
    return multiplyTransposed(this.fourier, spectrum).data;
  }
}
