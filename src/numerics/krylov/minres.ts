import { addScaled, dot } from '../dense';
import { runCycles, unchanged, type KrylovOptions, type KrylovResult, type Operator } from './iteration';

/** Paige and Saunders (1975). A is symmetric, and the preconditioner symmetric positive definite. */
export function minres(apply: Operator, b: Float64Array, options: KrylovOptions = {}): KrylovResult {
  const { precondition = unchanged } = options;
  const fresh = (): Float64Array => new Float64Array(b.length);
  return runCycles(apply, b, options, (x, r, reduction, most) => {
    // Lanczos vectors v, their preconditioned images z, and search directions w.
    let [vOld, v, z, wOld, w] = [fresh(), r, fresh(), fresh(), fresh()];
    const image = fresh();
    precondition(v, z);
    let beta = Math.sqrt(dot(v, z));
    const goal = reduction * beta;
    let [remaining, cosOld, cos, sinOld, sin] = [beta, 1, 1, 0, 0];
    for (let steps = 1; ; steps++) {
      for (let i = 0; i < v.length; i++) {
        v[i] /= beta;
        z[i] /= beta;
      }
      apply(z, image);
      const alpha = dot(z, image);
      const above = sin * alpha + cosOld * cos * beta;
      const farAbove = sinOld * beta;
      const diagonal = cos * alpha - cosOld * sin * beta;
      for (let i = 0; i < v.length; i++) {
        vOld[i] = image[i] - alpha * v[i] - beta * vOld[i];
        wOld[i] = z[i] - above * w[i] - farAbove * wOld[i];
      }
      [vOld, v, wOld, w] = [v, vOld, w, wOld];
      precondition(v, z);
      beta = Math.sqrt(dot(v, z));
      const pivot = Math.hypot(diagonal, beta);
      if (!(pivot > 0)) return { steps, broke: true };
      [cosOld, sinOld, cos, sin] = [cos, sin, diagonal / pivot, beta / pivot];
      for (let i = 0; i < w.length; i++) w[i] /= pivot;
      addScaled(x, cos * remaining, w);
      remaining *= -sin;
      if (steps >= most || Math.abs(remaining) <= goal) return { steps, broke: false };
    }
  });
}
