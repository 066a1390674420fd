import { addScaled, dot, norm } from '../dense';
import { runCycles, unchanged, type KrylovOptions, type KrylovResult, type Operator } from './iteration';

export interface GmresOptions extends KrylovOptions {
  /** The most basis vectors kept. Default 50. */
  restart?: number;
}

/** Saad and Schultz (1986), restarted and preconditioned from the right. */
export function gmres(apply: Operator, b: Float64Array, options: GmresOptions = {}): KrylovResult {
  const { precondition = unchanged, restart = 50 } = options;
  const basis: Float64Array[] = [];
  const columns: Float64Array[] = [];
  const z = new Float64Array(b.length);
  const [cos, sin, right] = [0, 0, 1].map((extra) => new Float64Array(restart + extra));
  return runCycles(apply, b, options, (x, r, reduction, most) => {
    let length = (right[0] = norm(r));
    const goal = reduction * length;
    let size = 0;
    let broke = false;
    do {
      const vector = (basis[size] ??= new Float64Array(b.length));
      const h = (columns[size] ??= new Float64Array(size + 1));
      for (let i = 0; i < r.length; i++) vector[i] = r[i] / length;
      precondition(vector, z);
      apply(z, r);
      for (let k = 0; k <= size; k++) addScaled(r, -(h[k] = dot(basis[k], r)), basis[k]);
      length = norm(r);
      for (let k = 0; k < size; k++) {
        const upper = h[k];
        h[k] = cos[k] * upper + sin[k] * h[k + 1];
        h[k + 1] = cos[k] * h[k + 1] - sin[k] * upper;
      }
      const pivot = Math.hypot(h[size], length);
      broke = !(pivot > 0);
      if (broke) break;
      cos[size] = h[size] / pivot;
      sin[size] = length / pivot;
      h[size] = pivot;
      right[size + 1] = -sin[size] * right[size];
      right[size] *= cos[size];
    } while (++size < Math.min(restart, most) && Math.abs(right[size]) > goal);
    r.fill(0);
    for (let k = size - 1; k >= 0; k--) {
      const share = right[k] / columns[k][k];
      addScaled(right, -share, columns[k]);
      addScaled(r, share, basis[k]);
    }
    precondition(r, z);
    addScaled(x, 1, z);
    return { steps: size, broke };
  });
}
