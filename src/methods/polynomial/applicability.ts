/** What every polynomial method asks of a problem. Light: no solver is imported. */
import { z } from 'zod';
import type { Model } from '../../model/model';
import { hasFormulas, MOST_WRITTEN_VARIABLES } from '../../model/symbolic';
import { usesTime, whyNotLqr } from '../riccati/applicability';

export const FAMILY = 'Polynomial';

export const regionOption = z.boolean().optional().meta({
  title: 'Regions of attraction',
  description: 'Fly each degree from many starts, and draw where it brings the state to rest.',
});

/** A polynomial V is built outward from a rest point, on an infinite horizon, from the problem's formulas. */
export function whyNotPolynomial(model: Model): string | undefined {
  if (model.horizon.kind !== 'infinite') return 'needs an infinite horizon';
  if (usesTime(model)) return 'needs formulas that do not change with t';
  if (model.controlCount === 0) return 'needs a control';
  if (model.controls.set?.kind === 'list') return 'needs a control that varies smoothly; this one is a list';
  if (!hasFormulas(model)) {
    return model.stateCount + model.controlCount > MOST_WRITTEN_VARIABLES
      ? `works on formulas, of at most ${MOST_WRITTEN_VARIABLES} states and controls; solve on a few modes, or use fewer nodes`
      : 'works on formulas, and this model has none';
  }
  return whyNotLqr(model);
}

/** What such a method leaves out of the problem as posed. */
export function polynomialCaveats({ controls, boundary }: Model): string[] {
  const isBounded = controls.set || controls.axes.some(({ min, max }) => min > -Infinity || max < Infinity);
  return [
    ...(isBounded
      ? ['V ignores the bounds on the control. The closed loop obeys them, and may pay more than V.']
      : []),
    ...(boundary.kind === 'window'
      ? []
      : ['V ignores what happens at the edge of the box. Use a grid method if the path gets there.']),
  ];
}
