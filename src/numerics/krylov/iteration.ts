/** What the iterative solvers of A x = b share. */
import { norm } from '../dense';

/** Writes the image of x into `out`, which is never x itself. */
export type Operator = (x: Float64Array, out: Float64Array) => void;

export interface KrylovOptions {
  /** On ‖b − Ax‖ / ‖b‖. Default 1e-10. */
  tolerance?: number;
  /** Default 1000. */
  maxIterations?: number;
  /** Applies an approximate inverse of A. */
  precondition?: Operator;
  /** Default zero. */
  start?: Float64Array;
}

export interface KrylovResult {
  x: Float64Array;
  /** `breakdown`: a number was not finite, or a matrix lacks the definiteness or rank that the method needs. */
  status: 'converged' | 'iteration-limit' | 'breakdown';
  iterations: number;
  /** ‖b − Ax‖ / ‖b‖, computed afresh from x. */
  residual: number;
}

/**
 * Improves x from its residual r, which it may overwrite, until the residual's estimate has shrunk by
 * `reduction` or `most` steps are taken.
 */
export type Cycle = (
  x: Float64Array,
  r: Float64Array,
  reduction: number,
  most: number,
) => { steps: number; broke: boolean };

export const unchanged: Operator = (x, out) => out.set(x);

/** Recurrences drift, so only the true residual may declare convergence. */
export function runCycles(
  apply: Operator,
  b: Float64Array,
  options: KrylovOptions,
  cycle: Cycle,
): KrylovResult {
  const { tolerance = 1e-10, maxIterations = 1000, start } = options;
  const size = norm(b);
  const x = start && size > 0 ? start.slice() : new Float64Array(b.length);
  const r = new Float64Array(b.length);
  for (let iterations = 0, broke = false; ;) {
    apply(x, r);
    for (let i = 0; i < r.length; i++) r[i] = b[i] - r[i];
    const residual = norm(r) / (size || 1);
    if (residual <= tolerance) return { x, status: 'converged', iterations, residual };
    if (broke || !Number.isFinite(residual)) return { x, status: 'breakdown', iterations, residual };
    if (iterations >= maxIterations) return { x, status: 'iteration-limit', iterations, residual };
    const outcome = cycle(x, r, tolerance / residual, maxIterations - iterations);
    iterations += outcome.steps;
    broke = outcome.broke;
  }
}
