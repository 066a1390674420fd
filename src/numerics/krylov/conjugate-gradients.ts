import { addScaled, dot, norm } from '../dense';
import { runCycles, unchanged, type KrylovOptions, type KrylovResult, type Operator } from './iteration';

/** Hestenes and Stiefel (1952). A and the preconditioner are symmetric positive definite. */
export function conjugateGradients(
  apply: Operator,
  b: Float64Array,
  options: KrylovOptions = {},
): KrylovResult {
  const { precondition = unchanged } = options;
  const [z, direction, image] = [b.slice(), b.slice(), b.slice()];
  return runCycles(apply, b, options, (x, r, reduction, most) => {
    const goal = reduction * norm(r);
    direction.fill(0);
    for (let steps = 1, previous = Infinity; ; steps++) {
      precondition(r, z);
      const energy = dot(r, z);
      const kept = energy / previous;
      for (let i = 0; i < z.length; i++) direction[i] = z[i] + kept * direction[i];
      apply(direction, image);
      const curvature = dot(direction, image);
      if (!(curvature > 0 && energy > 0)) return { steps, broke: true };
      addScaled(x, energy / curvature, direction);
      addScaled(r, -energy / curvature, image);
      if (steps >= most || norm(r) <= goal) return { steps, broke: false };
      previous = energy;
    }
  });
}
