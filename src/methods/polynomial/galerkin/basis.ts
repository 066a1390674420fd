/** The trial and test functions: monomials in s = (x − rest point) / widths, which fills (−1, 1)ᵈ. */
import type { Vector } from '../../../model/model';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Polynomial } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import type { SharedOptions } from './options';
import { type AffineProblem, isMirrorSymmetric } from './problem';

export interface Basis {
  space: Monomials;
  widths: Vector;
  /** The monomials of the space that are in use. Coefficients follow this order. */
  members: Int32Array;
}

/** A function on the box, such as a feedback, in a form that the integrals choose. Sums go entry by entry. */
export type Samples = Float64Array;

/** Means over the box, against each member φᵢ of the basis. */
export interface Integrals {
  /** Of every `Samples`. */
  length: number;
  /** For each input, g·∇V + q. */
  pulls(coefficients: Vector): Samples[];
  /**
   * With the inputs v: the matrix ⟨(f + Gv)·∇φⱼ − discount·φⱼ, φᵢ⟩, and the load ⟨ℓ + v·(q + prices), φᵢ⟩.
   * The prices are Rv.
   */
  system(
    inputs: Samples[],
    prices: Samples[],
    discount: number,
  ): Generator<void, { matrix: Matrix; load: Vector }>;
  /** The root mean square of a polynomial. */
  norm(coefficients: Vector): number;
}

export function basisOf(
  problem: AffineProblem,
  degree: number,
  widths: Vector,
  kind: SharedOptions['basis'],
): Basis {
  const space = new Monomials(widths.length, degree);
  const isEven = kind === 'symmetric' && isMirrorSymmetric(problem, widths);
  const members = Int32Array.from(space.parent.keys()).filter((index) => {
    const own = space.degreeOf(index);
    return own >= (kind === 'linear' ? 1 : 2) && !(isEven && own % 2);
  });
  return { space, widths, members };
}

/** The same function in x − rest point. */
export function polynomialOf({ space, widths, members }: Basis, coefficients: Vector): Polynomial {
  const sizes = space.evaluate(widths);
  const polynomial = new Float64Array(space.count);
  members.forEach((index, j) => (polynomial[index] = coefficients[j] / sizes[index]));
  return polynomial;
}

/** Of the quadratic form of P in x − rest point. */
export function coefficientsOf({ space, widths, members }: Basis, P: Matrix): Vector {
  const all = new Float64Array(space.count);
  P.data.forEach((entry, k) => {
    const [i, j] = [Math.floor(k / P.cols), k % P.cols];
    all[space.times(1 + i, 1 + j)] += entry * widths[i] * widths[j];
  });
  return Float64Array.from(members, (index) => all[index]);
}
