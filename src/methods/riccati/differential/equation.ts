/** X′ = F(s, X) = Q + AᵀX + XA − (XB + N)R⁻¹(XB + N)ᵀ for a symmetric X, however that is stored. */
import type { Vector } from '../../../model/model';
import type { SplitMatrix } from '../../../model/split-matrix';
import { scattered } from '../../../numerics/arnoldi';
import { norm } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';

export interface Coefficients {
  A: SparseMatrix;
  B: Matrix;
  Q: SplitMatrix;
  R: Matrix;
  N: Matrix;
}

/** Yields now and then; `undefined` means that the step is too long, or has no solution. */
export type Attempt<Result> = Generator<void, Result | undefined, void>;

export type Term<S> = [weight: number, matrix: S];

/** What the time steppers need of symmetric matrices of the type S. */
export interface Storage<S> {
  fromSplit(X: SplitMatrix): S;
  combine(...terms: Term<S>[]): S;
  apply(X: S, v: Vector, out: Vector): void;
  entry(X: S, i: number, j: number): number;
  bytes(X: S): number;
  /** R⁻¹(XB + N)ᵀ. */
  gain(at: Coefficients, X: S): Matrix;
  rate(at: Coefficients, X: S): S;
  /** Solves MᵀY + YM = −W for M = factor · (A − B · gain) − I/2, which must be stable. */
  lyapunov(at: Coefficients, X: S, factor: number): (W: S) => Attempt<S>;
}

export interface Equation<S> {
  storage: Storage<S>;
  order: number;
  /** The leading block of this order is held to the tolerance by itself, lest the rest hide its error. */
  leading: number;
  varies: boolean;
  at(s: number): Coefficients;
}

const POWER_STEPS = 10;

/** Of the leading block, from below, by the power method. */
export function spectralNorm<S>({ storage, order }: Equation<S>, X: S, block: number = order): number {
  const v = scattered(order).fill(0, block);
  const image = new Float64Array(order);
  let size = 0;
  for (let k = 0; k < POWER_STEPS; k++) {
    storage.apply(X, v, image);
    size = norm(image.fill(0, block));
    if (!(size > 0 && size < Infinity)) break;
    for (let i = 0; i < block; i++) v[i] = image[i] / size;
  }
  return size;
}

/** ‖error‖ as a share of what `allowed` makes of ‖X‖: the worse of the whole and the leading block. */
export function excessOf<S>(
  equation: Equation<S>,
  error: S,
  X: S,
  allowed: (size: number) => number,
): number {
  const shares = [...new Set([equation.order, equation.leading])].map((block) => {
    const size = spectralNorm(equation, error, block);
    return size === 0 ? 0 : size / allowed(spectralNorm(equation, X, block));
  });
  return Math.max(...shares);
}

/** Remembers the result for each argument that is still alive. */
export function remembered<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}
