import type { Model } from '../../../model/model';
import type { Suitability } from '../../method';
import { isLinearQuadratic } from '../applicability';
import { isSparse, outputCount, whyNotLowRank } from '../low-rank/structure';

/** Past this the dense Riccati equation takes minutes. */
export const MOST_DENSE_STATES = 1200;
/** Below this size, or with more outputs, the dense equation is about as quick. */
const LOW_RANK_PAYS = { states: 250, outputs: 8 };

export function takesLowRankPath(model: Model): boolean {
  const n = model.stateCount;
  if (n <= LOW_RANK_PAYS.states || model.discrete || whyNotLowRank(model) || !isSparse(model)) return false;
  const outputs = Number(outputCount(model));
  return outputs > 0 && (n > MOST_DENSE_STATES || outputs <= LOW_RANK_PAYS.outputs);
}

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
  return {
    rank: stateCount > MOST_DENSE_STATES && !takesLowRankPath(model) ? 10 : isExact ? 100 : 30,
    reason,
  };
}
