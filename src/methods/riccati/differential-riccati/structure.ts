import { nearestToOrigin } from '../../../model/equilibrium';
import type { Model } from '../../../model/model';
import { factorSymmetric } from '../differential/factored';

const FEWEST_STATES = 150;
const MOST_RANK = 12;
const MOST_ENTRIES_PER_ROW = 30;

/** Whether the system is large and sparse, with few controls and costs of low rank. */
export function hasLowRankData(model: Model): boolean {
  const { stateCount: n, controlCount, derivatives, horizon } = model;
  if (n < FEWEST_STATES || controlCount > MOST_RANK) return false;
  if (derivatives.statePattern().column.length > MOST_ENTRIES_PER_ROW * n) return false;
  const { state, control } = nearestToOrigin(model);
  const weights = [
    derivatives.costHessian(state, control, horizon.time / 2).xx,
    derivatives.terminalHessian(state, horizon.time),
  ];
  return weights.every((weight) => factorSymmetric(weight, MOST_RANK).d.length <= MOST_RANK);
}
