import { restControl } from '../../../model/controls';
import type { Model } from '../../../model/model';
import { probePoints } from '../scales';

/** Whether ℓ + p·f is a strictly convex parabola in each control, so that the feedback is continuous in p. */
export function hasConvexHamiltonian(model: Model): boolean {
  const { traits, controls } = model;
  if (!traits.controlAffine || !traits.quadraticInControl || controls.set?.kind === 'list') return false;
  const rest = restControl(controls);
  return probePoints(model.states)
    .slice(0, 20)
    .every((x) =>
      controls.axes.every(({ periodic }, j) => {
        const [below, middle, above] = [-1, 0, 1].map((shift) =>
          model.runningCost(x, rest.with(j, rest[j] + shift), 0),
        );
        return !periodic && below + above - 2 * middle > 1e-12 * Math.abs(middle);
      }),
    );
}
