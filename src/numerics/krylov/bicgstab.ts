import { addScaled, dot, norm } from '../dense';
import { runCycles, unchanged, type KrylovOptions, type KrylovResult, type Operator } from './iteration';

/** Van der Vorst (1992), preconditioned from the right. An iteration has two products; one that ends halfway counts ½. */
export function bicgstab(apply: Operator, b: Float64Array, options: KrylovOptions = {}): KrylovResult {
  const { precondition = unchanged } = options;
  const [p, v, z, image] = [b.slice(), b.slice(), b.slice(), b.slice()];
  return runCycles(apply, b, options, (x, r, reduction, most) => {
    const [shadow, goal] = [r.slice(), reduction * norm(r)];
    p.set(r);
    for (let steps = 1, rho = dot(r, r); ; steps++) {
      precondition(p, z);
      apply(z, v);
      const alpha = rho / dot(shadow, v);
      if (!Number.isFinite(alpha)) return { steps, broke: true };
      addScaled(x, alpha, z);
      addScaled(r, -alpha, v);
      if (norm(r) <= goal) return { steps: steps - 0.5, broke: false };
      precondition(r, z);
      apply(z, image);
      const omega = dot(image, r) / dot(image, image);
      if (!Number.isFinite(omega)) return { steps, broke: true };
      addScaled(x, omega, z);
      addScaled(r, -omega, image);
      const next = dot(shadow, r);
      // Where the recurrence would divide by 0, the next cycle starts afresh.
      if (steps >= most || norm(r) <= goal || next * omega === 0) return { steps, broke: false };
      const beta = (next / rho) * (alpha / omega);
      for (let i = 0; i < p.length; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
      rho = next;
    }
  });
}
