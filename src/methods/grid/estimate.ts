/** Turns stored values into a value function and a feedback. */
import type { Vector } from '../../model/model';
import type { Lens } from '../lens';
import type { Estimate } from '../solution';
import { feedbackOf, hasSmoothFeedback, seenFrom } from './feedback';
import { lensOf } from './lens';
import type { Level } from './level';
import { interpolateFree } from './obstacle';
import type { Scheme } from './scheme';
import { isExtended } from './uncertainty';

export type GridEstimate = Estimate & Required<Pick<Estimate, 'value' | 'control' | 'resolution'>>;

export function valueFrom(
  { grid, encoding, model, anchors }: Scheme,
  values: ArrayLike<number>,
  x: Vector,
): number {
  const { obstacle } = model;
  if (obstacle && obstacle.margin(x) <= 0) return obstacle.cost?.(x) ?? Infinity;
  if (anchors.blocked && !obstacle?.cost && grid.contains(x)) {
    return encoding.decode(interpolateFree(grid, anchors.blocked, values, x));
  }
  if (grid.contains(x)) return encoding.decode(grid.interpolate(values, x));
  return model.boundary.kind === 'constraint' ? Infinity : NaN;
}

/** The parts that only some problems have. `stored` gives the values of a time step, and `after` those that follow t. */
export function partsOf(
  scheme: Scheme,
  stored: Lens['stored'],
  after: (t: number) => ArrayLike<number>,
): Pick<Estimate, 'lens' | 'disturbance'> {
  const { bracket, model, saddle, anchors } = scheme;
  const { worst } = bracket;
  if (!worst) return isExtended(model) ? {} : { lens: lensOf(scheme, stored) };
  return {
    disturbance(x, u, t, w) {
      if (saddle && saddle.value(x) < anchors.quadraticLevel) return saddle.disturbance(x, u, w);
      bracket.moveTo(seenFrom(scheme, x), t);
      bracket.at(after(t), u);
      w.set(worst);
    },
  };
}

export function estimateOf({ scheme, values }: Level): GridEstimate {
  const { anchors, model, saddle } = scheme;
  const quadratic = saddle ?? scheme.quadratic;
  const feedback = feedbackOf(scheme);
  const patchAt = (x: Vector): typeof quadratic =>
    anchors.quadraticLevel > 0 && quadratic && quadratic.value(x) < anchors.quadraticLevel
      ? quadratic
      : undefined;
  return {
    resolution: scheme.nodes,
    ...partsOf(
      scheme,
      () => values,
      () => values,
    ),
    value(x) {
      const isBlocked = model.obstacle && model.obstacle.margin(x) <= 0;
      if (model.targetMargin && model.targetMargin(x) <= 0 && !isBlocked) return model.terminalCost(x, 0);
      return patchAt(x)?.value(x) ?? valueFrom(scheme, values, x);
    },
    control(x, _t, u) {
      // A smooth feedback already reads the quadratic's exact gradient from the nodes.
      const patch = hasSmoothFeedback(scheme) ? undefined : patchAt(x);
      if (patch) patch.control(x, u);
      else feedback(values, x, 0, u);
    },
  };
}
