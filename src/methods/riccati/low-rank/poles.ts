/** The least stable eigenvalues of a large A − BK, by Arnoldi's method on a shifted inverse. */
import type { Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import { add, fromRows, multiplyTransposed, scale, submatrix, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { MOST_STATES_FOR_ALL_POLES, polesOf } from '../../../numerics/riccati/modes';
import { eigenvalues, type Complex } from '../../../numerics/schur';
import { ShiftedSystems } from '../../../numerics/shifted-systems';
import { forEachEntry, sparseRowSumNorm, toDense } from '../../../numerics/sparse';
import type { SparseLu } from '../../../numerics/sparse-lu';
import { solveVector, updateLu } from '../../../numerics/updated-lu';
import type { Solver } from '../../method';
import { Span } from './span';

const STEPS = 45;
const CHECK_STEPS = 36;

export interface Loop {
  inputs: Vector[];
  gain: Matrix;
}

/** The factors of A − BK + shift · I. */
export function factorLoop(A: SparseMatrix, shift: number, loop?: Loop): SparseLu | undefined {
  const lu = new ShiftedSystems(A).factor(shift);
  return loop ? updateLu(lu, fromRows(loop.inputs), scale(loop.gain, -1)) : lu;
}

/** Those on which two lengths of the iteration agree. */
function* polesNear(A: SparseMatrix, centre: number, loop?: Loop): Solver<Complex[]> {
  const lu = factorLoop(A, -centre, loop);
  if (!lu) return [{ re: centre, im: 0 }];
  const span = new Span();
  span.absorb(scattered(A.rows));
  const H = zeros(STEPS + 1);
  let steps = 0;
  for (; steps < Math.min(STEPS, span.vectors.length); steps++) {
    H.data.set(span.absorb(solveVector(lu, span.vectors[steps])), steps * H.cols);
    yield { iteration: 0 };
  }
  const ritz = (size: number): Complex[] => eigenvalues(submatrix(H, 0, 0, size, size));
  const earlier = ritz(steps < STEPS ? steps : CHECK_STEPS);
  return ritz(steps)
    .filter((a) => earlier.some((b) => Math.hypot(a.re - b.re, a.im - b.im) < 1e-6 * Math.hypot(a.re, a.im)))
    .map(({ re, im }) => ({ re: centre + re / (re * re + im * im), im: -im / (re * re + im * im) + 0 }));
}

/** Least stable first. Of a large system: those near 0, and any that grow near Gershgorin's bound for A. */
export function* slowPoles(A: SparseMatrix, loop?: Loop): Solver<Complex[]> {
  if (A.rows <= MOST_STATES_FOR_ALL_POLES) {
    const dense = toDense(A);
    return polesOf(
      loop ? add(dense, multiplyTransposed(fromRows(loop.inputs), loop.gain), -1) : dense,
      false,
    );
  }
  const reaches = new Float64Array(A.rows);
  forEachEntry(A, (i, j, value) => (reaches[i] += i === j ? value : Math.abs(value)));
  const bound = reaches.reduce((a, b) => Math.max(a, b));
  const nearZero = 1e-8 * (sparseRowSumNorm(A) || 1);
  const poles = yield* polesNear(A, nearZero, loop);
  const covered = Math.max(nearZero, ...poles.map(({ re, im }) => Math.hypot(re, im)));
  if (bound > covered)
    poles.push(...(yield* polesNear(A, 1.01 * bound, loop)).filter(({ re }) => re > covered));
  return poles.sort((a, b) => b.re - a.re || b.im - a.im);
}
