import type { Matrix, SparseMatrix } from '../matrix-types';

/**
 * ∂f/∂y = sparse + leftᵀ · right. The sparse part keeps one pattern, and may cover only the leading unknowns.
 * `left` and `right` have a row per term and a column per unknown.
 */
export interface Jacobian {
  sparse: SparseMatrix;
  lowRank?: { left: Matrix; right: Matrix };
}

/** y' = f(t, y). */
export interface OdeSystem {
  rate(t: number, y: Float64Array, out: Float64Array): void;
  /** Without it the integration stays explicit. The result is read before the next call. */
  jacobian?(t: number, y: Float64Array): Jacobian;
  /** How many trailing unknowns are integrals along the path, with units of their own. */
  quadratures?: number;
}

/** One embedded scheme. */
export interface Stepper {
  /** The error estimate is proportional to this power of the step. */
  readonly errorOrder: number;
  /** The size of the dominant eigenvalue of ∂f/∂y over the last attempt, roughly. */
  fastestRate(): number;
  /** The next attempt starts neither where the last one did nor where it ended, or f has changed. */
  reset(): void;
  attempt(t: number, y: Float64Array, h: number, next: Float64Array, error: Float64Array): void;
  /** The next attempt starts where the last one ended. */
  accept(): void;
  /** The solution at a fraction of the accepted step from y to `next`. */
  interpolate(fraction: number, y: Float64Array, next: Float64Array, out: Float64Array): void;
}
