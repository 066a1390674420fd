import { clamp } from './axis';
import { factorCholesky, solveCholesky } from './cholesky';
import { applyMatrix, dot, quadraticForm, zeros } from './dense';
import type { Matrix } from './matrix-types';

export interface BoxMinimum {
  point: Float64Array;
  /** The unknowns that no bound holds, and the Cholesky factor of their block of H. */
  free: number[];
  factor: Matrix;
}

const MOST_ROUNDS = 40;

function blockOf(H: Matrix, kept: number[]): Matrix {
  const block = zeros(kept.length);
  for (let a = 0; a < kept.length; a++) {
    for (let b = 0; b <= a; b++) block.data[a * kept.length + b] = H.data[kept[a] * H.cols + kept[b]];
  }
  return block;
}

/**
 * Minimises ½ xᵀHx + gᵀx over a box that holds 0, by projected Newton steps (Bertsekas 1982). Gives nothing
 * when H is not positive definite in the unknowns that are free to move.
 */
export function minimiseOnBox(
  H: Matrix,
  g: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): BoxMinimum | undefined {
  const size = g.length;
  let point = new Float64Array(size);
  let least = 0;
  let found: BoxMinimum | undefined;
  const slope = g.slice();
  for (let round = 0, exact = false; round < MOST_ROUNDS; round++) {
    const free: number[] = [];
    for (let i = 0; i < size; i++) {
      if (!((point[i] <= lower[i] && slope[i] > 0) || (point[i] >= upper[i] && slope[i] < 0))) free.push(i);
    }
    if (found && exact && free.length === found.free.length) break;
    const factor = factorCholesky(blockOf(H, free));
    if (!factor) return undefined;
    found = { point, free, factor };
    const step = solveCholesky(
      factor,
      new Float64Array(free.length).map((_, a) => -slope[free[a]]),
    );
    const trial = point.slice();
    let value = Infinity;
    for (let length = 1; !(value < least) && length > 1e-6; length /= 4) {
      exact = length === 1;
      for (let a = 0; a < free.length; a++) {
        const i = free[a];
        const wanted = point[i] + length * step[a];
        trial[i] = clamp(wanted, lower[i], upper[i]);
        exact &&= trial[i] === wanted;
      }
      value = quadraticForm(H, trial) / 2 + dot(g, trial);
    }
    if (!(value < least)) break;
    found.point = point = trial;
    least = value;
    applyMatrix(H, point, slope);
    for (let i = 0; i < size; i++) slope[i] += g[i];
  }
  return found;
}
