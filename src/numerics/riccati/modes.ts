/** Poles, and the modes that stand in the way of a stabilising solution. */
import { eigenvaluesNear, scattered } from '../arnoldi';
import { add, multiply, rowSumNorm, transpose } from '../dense';
import type { Matrix } from '../matrix-types';
import { eigenvalues, type Complex } from '../schur';
import type { RiccatiEquation } from './equation';

export const MOST_STATES_FOR_ALL_POLES = 250;

export interface Obstacle {
  /** `unseen-mode`: it neither grows nor decays, and the cost gives no reason to move it. */
  reason: 'not-stabilisable' | 'unseen-mode';
  mode: Complex;
}

/** Negative exactly for a mode that decays. */
export function growthOf({ re, im }: Complex, discrete: boolean): number {
  return discrete ? Math.hypot(re, im) - 1 : re;
}

/** The eigenvalues, least stable first; of a large matrix only the slow ones. */
export function polesOf(A: Matrix, discrete: boolean): Complex[] {
  const poles =
    A.rows <= MOST_STATES_FOR_ALL_POLES
      ? eigenvalues(A)
      : eigenvaluesNear(A, Number(discrete) + 1e-6 * (rowSumNorm(A) || 1));
  return poles.sort((a, b) => growthOf(b, discrete) - growthOf(a, discrete) || b.im - a.im);
}

/** The modes among `candidates` that stay in place under a feedback through `input` with no special structure. */
function immovable(A: Matrix, input: Matrix, candidates: Complex[], discrete: boolean): Complex[] {
  if (candidates.length === 0) return [];
  const size = rowSumNorm(A) || 1;
  const feedback = multiply(input, { ...A, data: scattered(A.data.length) });
  const moved = polesOf(add(A, feedback, size / (rowSumNorm(feedback) || 1)), discrete);
  return candidates.filter(({ re, im }) =>
    moved.some((pole) => Math.hypot(pole.re - re, pole.im - im) <= 1e-7 * Math.hypot(re, im) + 1e-9 * size),
  );
}

export function findObstacle({ A, G, Q, discrete }: RiccatiEquation): Obstacle | undefined {
  const slack = 1e-9 * rowSumNorm(A);
  const lasting = polesOf(A, discrete).filter((pole) => growthOf(pole, discrete) >= -slack);
  const [unreached] = immovable(A, G, lasting, discrete);
  if (unreached) return { reason: 'not-stabilisable', mode: unreached };
  const marginal = lasting.filter((pole) => growthOf(pole, discrete) <= slack);
  const [unseen] = immovable(transpose(A), Q, marginal, discrete);
  return unseen && { reason: 'unseen-mode', mode: unseen };
}
