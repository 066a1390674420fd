/** How often a feedback that costs a Riccati equation can be asked. */
import { clamp } from '../../../numerics/axis';
import { multiply } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';

const [FEWEST_HOLDS, MOST_HOLDS] = [200, 5000];

/** Enough holds of the control that each lasts a fifth of the feedback's own time scale at most. */
export function holdCount(G: Matrix, P: Matrix, duration: number): number {
  const rate = Math.max(...eigenvalues(multiply(G, P)).map(({ re }) => re));
  return clamp(Math.ceil(5 * rate * duration), FEWEST_HOLDS, MOST_HOLDS);
}

/** Roughly, for one warm-started equation of this size. */
export const secondsPerEquation = (size: number): number => 2e-5 + 3e-8 * size ** 3;
