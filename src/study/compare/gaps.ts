/** Who paid least from one start, and how much more the others paid. */
import { brief } from '../../model/describe';
import type { Model } from '../../model/model';
import type { Outcome, Trajectory } from '../results';

export interface Payment {
  cost: number;
  /** The standard error of a mean cost. */
  costError?: number | null;
  outcome: Outcome;
  /** A truncated cost that has only got worse so far, so that the total is no better. */
  isBound?: boolean;
  /** It was counted as arriving at a target that it only came near. */
  nearMiss?: boolean;
  /** In a game, it met no disturbance. */
  unopposed?: boolean;
}

export interface Standing {
  /** 1 for the best; equal costs share a rank. `null` without a complete, finite cost. */
  rank: number | null;
  /** `excess` over the size of the best cost; `null` also if that is 0. */
  gap: number | null;
  /** How much worse than the best, in the cost's units. Infinity after divergence or a broken constraint. */
  excess: number | null;
  /** The run was truncated, so `gap` and `excess` are lower bounds. */
  atLeast: boolean;
  /** It follows the method's name: "pays 0.4% more than the best trajectory found". */
  sentence: string;
}

/** Below this a cost is the integrator's error. */
const ZERO_COST = 1e-9;
const EQUAL_SHARE = 1e-6;

export function paymentOf(model: Model, trajectory: Trajectory): Payment {
  const { cost, costError, outcome, costs, times, finalState } = trajectory;
  if (costError !== undefined) return { cost, costError, outcome };
  const { sign, targetMargin } = model;
  if (outcome === 'target' && targetMargin && targetMargin(finalState) > 1e-6)
    return { cost, outcome, nearMiss: true };
  if (outcome !== 'truncated') return { cost, outcome };
  const slack = 1e-9 * Math.abs(cost);
  const onlyRose = costs.every((paid, row) => row === 0 || sign * (paid - costs[row - 1]) >= -slack);
  const finalCosts = [
    model.terminalCost(finalState, times[times.length - 1]),
    model.boundary.kind === 'value' ? model.boundary.cost(finalState, times[times.length - 1]) : 0,
    model.obstacle?.cost?.(finalState) ?? 0,
  ];
  return { cost, outcome, isBound: onlyRose && finalCosts.every((due) => due >= 0) };
}

const isComplete = (payment?: Payment): payment is Payment =>
  payment !== undefined &&
  !payment.unopposed &&
  payment.outcome !== 'truncated' &&
  Number.isFinite(payment.cost);

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(share < 1 ? 2 : 3)).toLocaleString('en-US', { maximumFractionDigits: 8 })}%`;
}

/** A standing for each payment. A failed run has none to show, and stands as `undefined`. */
export function rankPayments(payments: readonly (Payment | undefined)[], maximize: boolean): Standing[] {
  const sign = maximize ? -1 : 1;
  const complete = payments.filter(isComplete);
  // Stopping short of the target saves cost, so it ranks only where no run arrives.
  const ranked = complete.some(({ nearMiss }) => !nearMiss)
    ? complete.filter(({ nearMiss }) => !nearMiss)
    : complete;
  const best = Math.min(...ranked.map(({ cost }) => sign * cost));
  const resolution = Math.max(EQUAL_SHARE * Math.abs(best), ZERO_COST);
  const [pays, more] = maximize ? ['earns', 'less'] : ['pays', 'more'];
  const unranked = (sentence: string): Standing => ({
    rank: null,
    gap: null,
    excess: null,
    atLeast: false,
    sentence,
  });

  return payments.map((payment) => {
    if (!payment) return unranked('failed');
    if (payment.unopposed) return unranked('met no disturbance, so its cost cannot be compared');
    const { cost, outcome, isBound, nearMiss } = payment;
    if (outcome === 'diverged' || outcome === 'infeasible') {
      const fault = unranked(outcome === 'diverged' ? 'diverges' : 'breaks a constraint');
      return ranked.length > 0 ? { ...fault, gap: Infinity, excess: Infinity } : fault;
    }
    const excess = sign * cost - best;
    const isRanked = ranked.includes(payment);
    const isShort = outcome === 'truncated' ? isBound : nearMiss;
    if (!isRanked && !(isShort && excess > resolution)) {
      return unranked(
        nearMiss
          ? 'only comes near the target, so its cost is incomplete'
          : 'was cut off, so its cost is incomplete',
      );
    }
    const gap = Math.abs(best) > ZERO_COST ? excess / Math.abs(best) : null;
    const amount = (isRanked ? '' : 'at least ') + (gap === null ? brief(excess) : percent(gap));
    const bestError = ranked.find((other) => sign * other.cost === best)?.costError ?? 0;
    const doubt =
      excess < 2 * Math.hypot(payment.costError ?? 0, bestError) ? ', within the sampling error' : '';
    const winner =
      ranked.length > 1 ? 'is the best trajectory found' : 'is the only complete trajectory found';
    return {
      rank: isRanked ? 1 + ranked.filter((other) => sign * (cost - other.cost) > resolution).length : null,
      gap,
      excess,
      atLeast: !isRanked,
      sentence:
        excess > resolution ? `${pays} ${amount} ${more} than the best trajectory found${doubt}` : winner,
    };
  });
}

/** The standing of each row from one start. Rows may be passed as they come. */
export function rankRows(
  rows: readonly { starts: Payment[] }[],
  start: number,
  maximize: boolean,
): Standing[] {
  return rankPayments(
    rows.map(({ starts }) => starts.at(start)),
    maximize,
  );
}
