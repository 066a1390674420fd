import type { Model } from '../../../model/model';
import type { Suitability } from '../../method';
import { isLinearQuadratic } from '../applicability';

/** Past this the dense Riccati equation takes minutes. */
const MOST_STATES = 1200;

export function lqrSuitability(model: Model): Suitability | undefined {
  const { controls, boundary, horizon, stateCount } = model;
  if (horizon.kind === 'target') return undefined;
  const isFree =
    !controls.set &&
    boundary.kind === 'window' &&
    controls.axes.every(({ min, max }) => min === -Infinity && max === Infinity);
  const isExact = isFree && isLinearQuadratic(model);
  const reason = isExact
    ? 'is exact for linear dynamics with a quadratic cost'
    : 'is good near the equilibrium, though it ignores bounds and nonlinear terms';
  return { rank: stateCount > MOST_STATES ? 10 : isExact ? 100 : 30, reason };
}
