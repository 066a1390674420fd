import { addScaled } from '../dense';
import { Hessenberg } from './hessenberg';
import { runCycles, unchanged, type KrylovOptions, type KrylovResult, type Operator } from './iteration';

export interface GmresOptions extends KrylovOptions {
  /** The most basis vectors kept. Default 50. */
  restart?: number;
}

/** Saad and Schultz (1986), restarted and preconditioned from the right. */
export function gmres(apply: Operator, b: Float64Array, options: GmresOptions = {}): KrylovResult {
  const { precondition = unchanged, restart = 50 } = options;
  const z = new Float64Array(b.length);
  return runCycles(apply, b, options, (x, r, reduction, most) => {
    const cycle = new Hessenberg(r);
    const goal = reduction * cycle.residual;
    let broke = false;
    do {
      precondition(cycle.basis[cycle.size], z);
      apply(z, r);
      broke = !cycle.extend(r);
    } while (!broke && cycle.size < Math.min(restart, most) && cycle.residual > goal);
    cycle.addMix(r.fill(0));
    precondition(r, z);
    addScaled(x, 1, z);
    return { steps: cycle.size, broke };
  });
}
