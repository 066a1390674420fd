import { costFactor, terminalFactor } from '../../../model/cost-factor';
import { nearestToOrigin } from '../../../model/equilibrium';
import type { Model } from '../../../model/model';
import { isSparse } from '../low-rank/structure';

const FEWEST_STATES = 150;
const MOST_RANK = 12;

/** Whether the system is large and sparse, with few controls and costs that are sums of few squares. */
export function hasLowRankData(model: Model): boolean {
  const { stateCount, controlCount, horizon } = model;
  if (stateCount < FEWEST_STATES || controlCount > MOST_RANK || !isSparse(model)) return false;
  const point = nearestToOrigin(model);
  return (
    costFactor(model, point, MOST_RANK, horizon.time / 2) !== undefined &&
    terminalFactor(model, point.state, MOST_RANK, horizon.time) !== undefined
  );
}
