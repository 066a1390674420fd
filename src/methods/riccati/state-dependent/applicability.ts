/** Which problems have a state-dependent Riccati equation, and the option that its methods share. */
import { z } from 'zod';
import { expandCost, type OperatingPoint } from '../../../model/linearise';
import { findEquilibrium } from '../../../model/equilibrium';
import type { Model } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { InputError } from '../../../scenario/input-error';
import { usesTime, whyNotLqr } from '../applicability';

const MOST_STATES = 500;
const MOST_STATES_FOR_QUICK_SEARCH = 12;

export const factorisationOption = z
  .enum(['written', 'integral', 'diagonal'])
  .optional()
  .meta({
    title: 'Factorisation',
    description:
      'How f(x) becomes A(x)x; the feedback depends on it. "written" follows your formulas: type each as ' +
      '(…)*x1 + (…)*x2 to give A yourself. "integral" averages the Jacobian between the equilibrium and x. ' +
      '"diagonal" puts all nonlinear terms on the diagonal.',
  });

export type Factorisation = NonNullable<z.infer<typeof factorisationOption>>;

export function fitFactorisation(model: Model, given?: Factorisation): Factorisation {
  if (given === 'written' && model.field) {
    throw InputError.at(
      ['factorisation'],
      '"written" needs a formula for each state. For a PDE, choose "integral" or "diagonal".',
    );
  }
  return given ?? (model.formulas ? 'written' : 'integral');
}

/** Completes "The method …". The equation has no place for a cost that is linear in the displacement. */
export function restPointNeed(model: Model, point: OperatingPoint | undefined): string | undefined {
  if (!point) return 'needs a rest point to steer to, and found none; give an equilibrium, or widen the box';
  const { Q, R, q, r, constant } = expandCost(model, point);
  const slack = 1e-6 * Math.max(maxNorm(Q.values), maxNorm(R.data));
  if (Math.max(maxNorm(q), maxNorm(r)) > slack) {
    return (
      'needs a rest point at which the running cost is least, and here the cost still slopes at rest; ' +
      'measure the state and the control from their values at rest, or use LQR'
    );
  }
  return model.horizon.discount === 0 && Math.abs(constant) > 1e-4 * slack
    ? 'needs a running cost that is 0 at rest, or a discount; subtract the constant'
    : undefined;
}

export function whyNotStateDependent(model: Model): string | undefined {
  const { horizon, traits, stateCount, controlCount } = model;
  if (horizon.kind !== 'infinite') return 'needs an infinite horizon';
  if (usesTime(model)) return 'needs dynamics and a cost that do not depend on t';
  if (controlCount === 0) return 'needs a control';
  if (!traits.controlAffine) return 'needs dynamics that are linear in the control';
  if (!traits.quadraticInControl) return 'needs a running cost that is quadratic in the control';
  if (stateCount > MOST_STATES) {
    return `solves dense Riccati equations, and takes at most ${MOST_STATES} states; this problem has ${stateCount}`;
  }
  const isSmall = stateCount <= MOST_STATES_FOR_QUICK_SEARCH;
  return whyNotLqr(model) ?? (isSmall ? restPointNeed(model, findEquilibrium(model)) : undefined);
}

/** What the equation does not see. */
export function ignoredLimits({ controls: { axes, set }, boundary }: Model): string[] {
  const isBounded =
    set || axes.some(({ min, max, periodic }) => !periodic && (min > -Infinity || max < Infinity));
  return [
    ...(isBounded
      ? ['The Riccati equation ignores the bounds on the control; the closed loop clips to them.']
      : []),
    ...(boundary.kind === 'window'
      ? []
      : ['The Riccati equation ignores the edge of the box. Use a grid method if the path gets there.']),
  ];
}
