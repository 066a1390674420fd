/** Whether a problem suits the low-rank methods. Quick, and free of n × n matrices. */
import { splitCostAtOrigin } from '../../../model/cost-factor';
import type { Model } from '../../../model/model';
import { factorSplit } from '../../../model/split-matrix';
import { whyNotLqr } from '../applicability';

/** Also for inputs. */
export const MOST_OUTPUTS = 40;
export const DEFAULT_DIMENSION = 400;
const MOST_ENTRIES_PER_ROW = 30;
const MOST_STATES_IF_FULL = 2000;

const ranks = new WeakMap<Model, number | 'high-rank' | 'indefinite'>();

/** The rows of C in Q = CᵀC. */
export function outputCount(model: Model): number | 'high-rank' | 'indefinite' {
  if (!ranks.has(model)) {
    const factor = factorSplit(splitCostAtOrigin(model).Q, MOST_OUTPUTS);
    ranks.set(model, typeof factor === 'string' ? factor : factor.rows);
  }
  return ranks.get(model)!;
}

export function isSparse({ allCoupled, derivatives, stateCount }: Model): boolean {
  return !allCoupled && derivatives.statePattern().column.length <= MOST_ENTRIES_PER_ROW * stateCount;
}

/** What all methods need that reduce the algebraic Riccati equation. */
export function whyNotReduced(model: Model): string | undefined {
  if (model.horizon.kind !== 'infinite') return 'needs an infinite horizon';
  if (model.controlCount === 0) return 'needs a control';
  const refusal = whyNotLqr(model);
  if (refusal) return refusal;
  const outputs = outputCount(model);
  if (outputs === 'indefinite') return 'needs a cost that is a sum of squares in the state; check its signs';
  return outputs === 0 && model.traits.costDegree <= 2
    ? 'needs a cost with a square of the state'
    : undefined;
}

export function whyNotLowRank(model: Model): string | undefined {
  const { controlCount, stateCount } = model;
  if (controlCount > MOST_OUTPUTS)
    return `takes at most ${MOST_OUTPUTS} controls; this problem has ${controlCount}`;
  const refusal = whyNotReduced(model);
  if (refusal) return refusal;
  if (outputCount(model) === 'high-rank') {
    const hint = model.field
      ? `, such as integral(${model.field.name})^2 where integral(${model.field.name}^2) has one per node`
      : '';
    return `needs a cost made of at most ${MOST_OUTPUTS} squared outputs${hint}`;
  }
  return stateCount > MOST_STATES_IF_FULL && !isSparse(model)
    ? `needs sparse dynamics above ${MOST_STATES_IF_FULL} states; an integral in the equation couples all nodes`
    : undefined;
}

/** The bases with their images, at the dimension that such problems usually need, and two factorisations. */
export function lowRankBytes(model: Model, mostDimension: number = DEFAULT_DIMENSION): number {
  const n = model.stateCount;
  const dimension = Math.min(
    n,
    mostDimension,
    40 * Math.max(model.controlCount, Number(outputCount(model)) || 1),
  );
  return 8 * n * (4 * dimension + (isSparse(model) ? 400 : 6 * n));
}

export function lowRankSeconds(model: Model): number {
  const n = model.stateCount;
  return isSparse(model) ? 2e-4 * n * (Number(outputCount(model)) || 1) : 2e-8 * n ** 3;
}
