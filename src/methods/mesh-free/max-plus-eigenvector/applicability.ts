/** Whether a problem asks for the worst input to a stable system, and about which rest point. */
import { describeState } from '../../../model/describe';
import { findEquilibrium, nearestToOrigin } from '../../../model/equilibrium';
import { expandCost, linearise, lineariseDynamics, type OperatingPoint } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import { add, allFinite, frobeniusNorm, maxNorm } from '../../../numerics/dense';
import { type Complex, eigenvalues } from '../../../numerics/schur';
import { toDense } from '../../../numerics/sparse';
import { controlWeightNeed, usesTime } from '../../riccati/applicability';

const MOST_STATES = 3;

function isIdle(model: Model, point: OperatingPoint): boolean {
  const { drift, q, r, constant } = linearise(model, point);
  return Math.max(maxNorm(drift), maxNorm(q), maxNorm(r), Math.abs(constant)) < 1e-7;
}

/** A rest point at which the payoff and its gradient vanish. */
export function idlePoint(model: Model): OperatingPoint | undefined {
  const origin = nearestToOrigin(model);
  if (!model.equilibrium && isIdle(model, origin)) return origin;
  const found = findEquilibrium(model);
  return found && isIdle(model, found) ? found : undefined;
}

export const polesAt = (model: Model, point: OperatingPoint): Complex[] =>
  eigenvalues(toDense(lineariseDynamics(model, point).A));

function hasConstantWeight(model: Model, point: OperatingPoint): boolean {
  const { R } = expandCost(model, point);
  return [0.13, 0.58, 0.91].every((share) => {
    const state = Float64Array.from(model.states, ({ min, max }, i) => min + (max - min) * share ** (i + 1));
    return frobeniusNorm(add(expandCost(model, { ...point, state }).R, R, -1)) <= 1e-12 * frobeniusNorm(R);
  });
}

export function whyNot(model: Model): string | undefined {
  const { horizon, traits, stateCount, controls, states } = model;
  if (model.field || stateCount > MOST_STATES)
    return `takes an ODE of at most ${MOST_STATES} states, as it lists the corners of every cell`;
  if (horizon.kind !== 'infinite' || horizon.discount !== 0)
    return 'needs an infinite horizon and no discount';
  if (usesTime(model)) return 'needs formulas free of t';
  if (model.boundary.kind !== 'window' || states.some(({ periodic }) => periodic))
    return 'needs states that are free: not periodic, and with no rule at the edge of the box';
  if (model.controlCount === 0) return 'needs a control, which plays the disturbance';
  if (controls.set || controls.axes.some(({ min, max }) => min > -Infinity || max < Infinity))
    return 'needs controls without bounds';
  if (!traits.controlAffine || !traits.quadraticInControl)
    return 'needs dynamics that are linear in the control, and a running cost that is quadratic in it';
  const point = idlePoint(model);
  if (!point) return 'needs a rest point at which the running cost and its gradient are 0, and found none';
  const { R, Q } = expandCost(model, point);
  if (!factorCholesky(R)) return controlWeightNeed(model);
  if (!hasConstantWeight(model, point))
    return 'needs a weight on the control that does not depend on the state';
  if (!allFinite(Q.values)) return 'needs a running cost that is smooth at the rest point';
  return polesAt(model, point).every(({ re }) => re < -1e-9)
    ? undefined
    : `needs a system that returns to ${describeState(model, point.state)} by itself; close a stabilising loop first`;
}
