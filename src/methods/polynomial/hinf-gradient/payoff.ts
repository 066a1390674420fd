/** The discrete cost J of the paper, and its exact gradient by the same recursion. */
import type { Vector } from '../../../model/model';
import { addScaled, allFinite } from '../../../numerics/dense';
import type { HinfOptions } from './options';
import type { Players } from './players';

/** Gregory's end weights, of order 4. The far end needs none, since the state has died out there. */
const FIRST_WEIGHTS = [3 / 8, 7 / 6, 23 / 24];
/** Squared distances from rest, in units. */
const ARRIVED = 1e-16;
const LOST = 1e8;

export interface Stepping extends Pick<HinfOptions, 'scheme' | 'quadrature' | 'time'> {
  steps: number;
}

export interface Payoff {
  /** NaN if a path blew up. */
  J: number;
  gradient: Vector;
  /** How far from rest the paths end, in units. */
  left: number;
}

function rungeKuttaStep(players: Players, weights: Vector, y: Vector, slope: Vector, step: number): void {
  const [from, stage, rate] = [y.slice(), y.slice(), slope.slice()];
  for (const [share, lead] of [
    [1, 0.5],
    [2, 0.5],
    [2, 1],
    [1, 0],
  ]) {
    addScaled(y, (share * step) / 6, rate);
    if (lead === 0) return;
    stage.set(from);
    addScaled(stage, lead * step, rate);
    players.rates(weights, stage, rate);
  }
}

/** The mean over the starts. `visit` sees each state, with the players' inputs set. */
export function payoff(
  players: Players,
  { scheme, quadrature, time, steps }: Stepping,
  starts: Vector[],
  weights: Vector,
  withGradient: boolean,
  visit?: (t: number, x: Vector) => void,
): Payoff {
  const { stateCount: n, horizon } = players.model;
  const { level } = players.rest;
  const count = withGradient ? weights.length : 0;
  const y = new Float64Array((n + 1) * (1 + count));
  const past = [0, 1, 2, 3].map(() => y.slice());
  const costRow = y.length - count;
  const step = time / steps;
  const result = { J: level, gradient: new Float64Array(count), left: 0 };
  for (const start of starts) {
    y.fill(0).set(start);
    let distance = Infinity;
    for (let i = 0; i < steps && distance > ARRIVED; i++) {
      const now = past[i % 4];
      distance = players.rates(weights, y, now);
      if (!(distance < LOST)) return { ...result, J: NaN };
      visit?.(i * step, y.subarray(0, n));
      const share = quadrature === 'fourth-order' && i < 3 ? FIRST_WEIGHTS[i] : 1;
      const weight =
        ((share * step) / starts.length) * (horizon.discount ? Math.exp(-horizon.discount * i * step) : 1);
      result.J += weight * (now[n] - horizon.discount * level);
      for (let k = 0; k < count; k++) result.gradient[k] += weight * now[costRow + k];

      if (scheme === 'euler') addScaled(y, step, now);
      else if (i < 3) rungeKuttaStep(players, weights, y, now, step);
      else {
        const [a, b, c] = [past[(i + 3) % 4], past[(i + 2) % 4], past[(i + 1) % 4]];
        const h = step / 24;
        for (let k = 0; k < costRow; k++) y[k] += h * (55 * now[k] - 59 * a[k] + 37 * b[k] - 9 * c[k]);
      }
    }
    result.left = Math.max(result.left, Math.sqrt(distance));
  }
  return allFinite(result.gradient) ? result : { ...result, J: NaN };
}
