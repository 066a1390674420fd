/**
 * Rational Krylov spaces for the Riccati equation, with shifts chosen from the reduced closed loop: Galerkin
 * (GARK) and Petrov–Galerkin (PGARK), after Alla and Simoncini (2018).
 */
import type { Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import { addScaled, dot, norm } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { eigenvalues, type Complex } from '../../../numerics/schur';
import { ShiftedSystems } from '../../../numerics/shifted-systems';
import { sparseRowSumNorm, transposeSparse } from '../../../numerics/sparse';
import type { SparseLu } from '../../../numerics/sparse-lu';
import { solveVector } from '../../../numerics/updated-lu';
import { balance } from '../../reduction/balancing';
import { SolverFailure } from '../../solution';
import type { Growth } from './search';
import { Span } from './span';
import type { SparseSystem } from './system';

const POINTS_PER_GAP = 30;
const INVERSE_ITERATIONS = 12;
/** The cosine of the angle between the two new blocks at which PGARK gives up. */
const BREAKDOWN = 1e-11;

/** The factors of A − sI. A shift that hits an eigenvalue is moved a little. */
function factorNear(systems: ShiftedSystems, shift: number): SparseLu {
  const lu = systems.factor(-shift) ?? systems.factor(-1.01 * shift);
  if (!lu) throw new SolverFailure('A shifted system is singular. Check the scale of the equation’s terms.');
  return lu;
}

/** The least modulus of an eigenvalue, by inverse iteration, and a bound on the greatest. */
export function spectralRange(
  A: SparseMatrix,
  systems: ShiftedSystems = new ShiftedSystems(A),
): [number, number] {
  const greatest = sparseRowSumNorm(transposeSparse(A)) || 1;
  const lu = factorNear(systems, 1e-10 * greatest);
  let x: Vector = scattered(A.rows).map((value) => 1 + value);
  let growth = 1;
  for (let k = 0; k < INVERSE_ITERATIONS; k++) {
    const length = norm(x);
    x = solveVector(
      lu,
      x.map((value) => value / length),
    );
    growth = norm(x);
  }
  return [Math.min(1 / growth, greatest), greatest];
}

export class AdaptiveShifts {
  readonly used: number[] = [];
  /** Each shift once per vector that it gave. */
  private readonly zeros: number[] = [];
  private readonly systems: ShiftedSystems;
  private readonly range: [number, number];

  constructor(A: SparseMatrix) {
    this.systems = new ShiftedSystems(A);
    this.range = spectralRange(A, this.systems);
  }

  /** The factors of A − sI at the next shift. */
  next(poles: Complex[], blockSize: number): SparseLu {
    // A singular A would put the first shift on an eigenvalue, and swamp all other directions.
    const shift =
      this.used.length === 0 ? Math.max(this.range[0], 1e-7 * this.range[1]) : this.worstServed(poles);
    this.used.push(shift);
    this.zeros.push(...Array<number>(blockSize).fill(shift));
    return factorNear(this.systems, shift);
  }

  /** Where Π|s − sⱼ| / Π|s + θⱼ| is largest, for the poles θ mirrored into the right half plane. */
  private worstServed(poles: Complex[]): number {
    const marks = [...this.range, ...poles.map(({ re }) => Math.abs(re))]
      .filter((s) => s > 0)
      .sort((a, b) => a - b);
    let [best, highest] = [this.range[1], -Infinity];
    for (let gap = 1; gap < marks.length; gap++) {
      for (let k = 0; k < POINTS_PER_GAP; k++) {
        const s = marks[gap - 1] + ((marks[gap] - marks[gap - 1]) * k) / (POINTS_PER_GAP - 1);
        let height = 0;
        for (const zero of this.zeros) height += Math.log(Math.abs(s - zero));
        for (const { re, im } of poles) height -= Math.log((s + Math.abs(re)) ** 2 + im ** 2) / 2;
        if (height > highest) [best, highest] = [s, height];
      }
    }
    return best;
  }
}

export function galerkinGrowth({ outputs, crossTerms }: SparseSystem, shifts: AdaptiveShifts): Growth {
  const span = new Span();
  let newest: Vector[] | undefined;
  return (projection, latest) => {
    if (newest) {
      const lu = shifts.next(latest?.poles ?? eigenvalues(projection.reduce().A), newest.length);
      newest = span.extend(newest.map((w) => solveVector(lu, w, true)));
    } else newest = span.extend([...outputs, ...crossTerms]);
    return newest.length > 0 ? { W: newest, V: newest } : 'exhausted';
  };
}

/** An orthonormal block without the parts along `own` that `dual` measures. */
function outside(block: Vector[], own: Vector[], dual: Vector[]): Vector[] {
  const rests = block.flatMap((x) => {
    const rest = x.slice();
    for (let pass = 0; pass < 2; pass++)
      own.forEach((vector, k) => addScaled(rest, -dot(dual[k], rest), vector));
    return norm(rest) > 1e-12 * norm(x) ? [rest] : [];
  });
  return new Span().extend(rests);
}

/** W grows from Cᵀ and V from B, so there must be as many inputs as outputs. */
export function petrovGalerkinGrowth({ inputs, outputs }: SparseSystem, shifts: AdaptiveShifts): Growth {
  let newest = { W: outputs, V: inputs };
  return (projection, latest) => {
    const { W, V } = projection;
    if (W.length > 0) {
      const lu = shifts.next(latest?.poles ?? eigenvalues(projection.reduce().A), newest.W.length);
      newest = {
        W: newest.W.map((w) => solveVector(lu, w, true)),
        V: newest.V.map((v) => solveVector(lu, v)),
      };
    }
    const [left, right] = [outside(newest.W, W, V), outside(newest.V, V, W)];
    if (left.length === 0 || right.length === 0) return 'exhausted';
    const paired = balance(right, left);
    if (!(paired.hankelValues[left.length - 1] > BREAKDOWN)) return 'breakdown';
    return (newest = paired);
  };
}
