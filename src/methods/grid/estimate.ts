/** Turns stored values into a value function and a feedback. */
import type { Vector } from '../../model/model';
import type { Estimate } from '../solution';
import { feedbackOf, hasSmoothFeedback } from './feedback';
import { lensOf } from './lens';
import type { Level } from './level';
import type { Scheme } from './scheme';

export type GridEstimate = Required<Omit<Estimate, 'chart'>>;

export function valueFrom({ grid, encoding, model }: Scheme, values: ArrayLike<number>, x: Vector): number {
  if (grid.contains(x)) return encoding.decode(grid.interpolate(values, x));
  return model.boundary.kind === 'constraint' ? Infinity : NaN;
}

export function estimateOf({ scheme, values }: Level): GridEstimate {
  const { quadratic, anchors, model } = scheme;
  const feedback = feedbackOf(scheme);
  const patchAt = (x: Vector): typeof quadratic =>
    anchors.quadraticLevel > 0 && quadratic && quadratic.value(x) < anchors.quadraticLevel
      ? quadratic
      : undefined;
  return {
    resolution: scheme.nodes,
    lens: lensOf(scheme, () => values),
    value(x) {
      if (model.targetMargin && model.targetMargin(x) <= 0) return model.terminalCost(x, 0);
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
