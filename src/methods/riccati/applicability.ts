/** Whether a problem has a linear-quadratic approximation, and about which point. */
import { expandSplitCost, splitCostAtOrigin } from '../../model/cost-factor';
import { describeState } from '../../model/describe';
import { findEquilibrium, nearestToOrigin } from '../../model/equilibrium';
import { type Linearisation, type OperatingPoint } from '../../model/linearise';
import type { Model } from '../../model/model';
import { factorCholesky } from '../../numerics/cholesky';
import { allFinite } from '../../numerics/dense';
import { SolverFailure } from '../solution';

const MOST_STATES_FOR_QUICK_SEARCH = 12;

export function isLinearQuadratic({ traits, states }: Model): boolean {
  return (
    traits.dynamicsDegree <= 1 &&
    Math.max(traits.costDegree, traits.terminalDegree ?? 0) <= 2 &&
    !states.some((axis) => axis.periodic)
  );
}

export function usesTime({ traits }: Model): boolean {
  return traits.dynamicsUseTime || traits.costUsesTime;
}

/** Completes "LQR …". */
export function controlWeightNeed(model: Model): string {
  const names = model.controls.axes.map((axis) => axis.name);
  const squares =
    names.length > 3 ? 'the square of each control' : names.map((name) => `0.1*${name}^2`).join(' + ');
  const [definite, change] = model.sign > 0 ? ['positive', 'add'] : ['negative', 'subtract'];
  return (
    `needs R, the running cost's quadratic dependence on the control, to be ${definite} definite, and here ` +
    `it is not; ${change} a term such as ${squares}, or change R`
  );
}

function missingPointNeed(model: Model): string {
  return model.equilibrium
    ? `needs a rest point, and the given equilibrium (${describeState(model, model.equilibrium.state)}) is none; ` +
        'correct its state or control, or leave it out'
    : 'needs a rest point to linearise about, and found none in the box; widen the box or the control bounds';
}

/** Linear dynamics are the same about any point, so they need no rest point. */
function pointOf(model: Model): OperatingPoint | undefined {
  if (model.equilibrium || model.traits.dynamicsDegree > 1) return findEquilibrium(model);
  if (isLinearQuadratic(model) && usesTime(model)) return nearestToOrigin(model);
  return findEquilibrium(model) ?? nearestToOrigin(model);
}

export function expansionPoint(model: Model): OperatingPoint {
  const point = pointOf(model);
  if (!point) throw new SolverFailure(`LQR ${missingPointNeed(model)}.`);
  return point;
}

/** What can be told at once; the solver finds the rest. */
export function whyNotLqr(model: Model): string | undefined {
  const { horizon, traits } = model;
  if (horizon.kind === 'target')
    return 'needs a finite or an infinite horizon; this problem ends at a target';
  if (horizon.kind === 'infinite' && usesTime(model)) {
    return 'needs a finite horizon when the dynamics or the cost depend on t';
  }
  const small = model.stateCount <= MOST_STATES_FOR_QUICK_SEARCH;
  const point = small ? pointOf(model) : undefined;
  const cost = traits.costDegree <= 2 ? splitCostAtOrigin(model) : point && expandSplitCost(model, point);
  if (cost && !factorCholesky(cost.R)) return controlWeightNeed(model);
  return small && !point ? missingPointNeed(model) : undefined;
}

export function requireUsable(model: Model, { A, B, drift, Q, R, N, q, r }: Linearisation): void {
  if (![A.values, B.data, drift, Q.values, R.data, N.data, q, r].every(allFinite)) {
    throw new SolverFailure(
      'LQR needs derivatives of the dynamics and the cost at the equilibrium, and they are not finite there. ' +
        'Smooth the formula, or give another equilibrium.',
    );
  }
  if (!factorCholesky(R)) throw new SolverFailure(`LQR ${controlWeightNeed(model)}.`);
}
