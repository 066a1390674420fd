/** The discrete empirical interpolation method (Chaturantabut and Sorensen, SIAM J. Sci. Comput. 32, 2010). */
import type { Vector } from '../../../model/model';
import { addScaled } from '../../../numerics/dense';

export interface Interpolation {
  points: number[];
  /** The columns of Φ Φ[I,:]⁻¹: each is 1 at its own point and 0 at the others. */
  cardinals: Vector[];
}

/** Each basis vector adds the point where the earlier ones interpolate it worst. */
export function interpolationOf(basis: Vector[]): Interpolation {
  const points: number[] = [];
  const cardinals: Vector[] = [];
  for (const vector of basis) {
    const residual = vector.slice();
    points.forEach((point, k) => addScaled(residual, -vector[point], cardinals[k]));
    const worst = residual.reduce(
      (best, value, i) => (Math.abs(value) > Math.abs(residual[best]) ? i : best),
      0,
    );
    const cardinal = residual.map((value) => value / residual[worst]);
    for (const earlier of cardinals) addScaled(earlier, -earlier[worst], cardinal);
    points.push(worst);
    cardinals.push(cardinal);
  }
  return { points, cardinals };
}
