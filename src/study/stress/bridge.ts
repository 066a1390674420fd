/**
 * An increment of noise stands for a Brownian path, which can touch a barrier and come back. To look at its end
 * alone makes exits late by a time of order sqrt(Δt); the chance of a touch is known (Gobet, 2000).
 */
import type { Vector } from '../../model/model';
import type { Random } from '../../numerics/random';
import { bisect } from '../../numerics/scalar-search';
import type { Barrier } from '../simulation/barriers';

const NUDGE = 1e-4;
/** Beyond this exponent a touch is too rare to draw for. */
const RARE = 15;

export interface Increment {
  from: Vector;
  change: Vector;
  /** Row-major, a row per state; the increment is `factor` times this times a standard normal vector. */
  sigma: Vector;
  factor: number;
}

/** If the path meets a barrier that ends the run, makes `change` end just beyond that barrier. */
export function stopAtContact(
  barriers: Barrier[],
  { from, change, sigma, factor }: Increment,
  locate: (x: Vector) => Vector,
  random: Random,
): void {
  const sources = sigma.length / from.length;
  for (const { kind, margin } of barriers) {
    if (kind === 'window' || kind === 'graze') continue;
    const along = (way: Vector, share: number): number =>
      margin(locate(from.map((x, i) => x + share * way[i])));
    const [before, after] = [along(change, 0), along(change, 1)];
    if (!(before > 0)) continue;
    if (after > 0) {
      const columns = Array.from({ length: sources }, (_, k) =>
        from.map((_x, i) => factor * sigma[i * sources + k]),
      );
      const slopes = columns.map((column) => (along(column, NUDGE) - before) / NUDGE);
      const variance = slopes.reduce((sum, slope) => sum + slope * slope, 0);
      const exponent = (2 * before * after) / variance;
      if (!(exponent < RARE) || random.uniform() > Math.exp(-exponent)) continue;
      // The likeliest way to the barrier, with room for its curvature.
      const way = from.map((_, i) =>
        columns.reduce((sum, column, k) => sum - (before * slopes[k] * column[i]) / variance, 0),
      );
      const reach = [1.5, 3].find((share) => along(way, share) <= 0);
      if (!reach) continue;
      change.set(way.map((entry) => reach * entry));
    }
    const share = Math.min(1, bisect((s) => along(change, s), 0, 1) + 1e-9);
    change.set(change.map((entry) => share * entry));
    return;
  }
}
