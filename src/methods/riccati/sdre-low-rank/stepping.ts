/** One time step of a family Y = ZU under held controls. Members are the rows of Z, and modes those of U. */
import { add, identity, multiply, scale, shift, transpose } from '../../../numerics/dense';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { multiplySparse, sparseRowSumNorm, toDense } from '../../../numerics/sparse';
import { thinSvd } from '../../../numerics/svd';
import type { Plant } from './plant';

/** Without `U`, Z holds the states themselves. */
export interface Factors {
  Z: Matrix;
  U?: Matrix;
}

export type Step = (now: Factors, controls: Matrix) => Factors;
type Rate = (Y: Matrix) => Matrix;

/** The midpoint rule is stable for a step up to this over the fastest decay rate. */
const EXPLICIT_LIMIT = 2;
const GAMMA = 1 - Math.SQRT1_2;

export const isStiff = (plant: Plant, h: number): boolean =>
  h * sparseRowSumNorm(plant.linear) > EXPLICIT_LIMIT;
export const statesOf = ({ Z, U }: Factors): Matrix => (U ? multiply(Z, U) : Z);
export const coordinatesOf = (Y: Matrix, U: Matrix): Matrix => multiply(Y, transpose(U));
/** The part of each row that the modes miss. */
export const beyond = (Y: Matrix, U: Matrix): Matrix => add(Y, multiply(coordinatesOf(Y, U), U), -1);

const applyLinear = ({ linear }: Plant, U: Matrix): Matrix => transpose(multiplySparse(linear, transpose(U)));

function midpoint(h: number): (Y: Matrix, rate: Rate) => Matrix {
  return (Y, rate) => add(Y, rate(add(Y, rate(Y), h / 2)), h);
}

/** A Rosenbrock W-method of order 2, implicit in A alone (Verwer, Spee, Blom and Hundsdorfer, 1999). */
function linearlyImplicit(A: Matrix, h: number): (Y: Matrix, rate: Rate) => Matrix {
  const damping = transpose(invert(shift(scale(A, -GAMMA * h), 1)));
  return (Y, rate) => {
    const first = multiply(rate(Y), damping);
    const second = multiply(add(rate(add(Y, first, h)), first, -2), damping);
    return add(add(Y, first, 1.5 * h), second, 0.5 * h);
  };
}

/** The full model, or its Galerkin projection on fixed modes. */
export function fixedStep(plant: Plant, h: number, modes?: Matrix): Step {
  const A = modes ? transpose(coordinatesOf(applyLinear(plant, modes), modes)) : toDense(plant.linear);
  const advance = isStiff(plant, h) ? linearlyImplicit(A, h) : midpoint(h);
  return ({ Z, U }, controls) => ({
    U,
    Z: advance(Z, (stage) => {
      const rates = plant.rates(statesOf({ Z: stage, U }), controls);
      return U ? coordinatesOf(rates, U) : rates;
    }),
  });
}

/** (ZᵀZ)⁺Zᵀ, with the paper's cutoff: after enrichment ZᵀZ is all but singular. */
function pseudoInverse(Z: Matrix): Matrix {
  const { U, values, V } = thinSvd(Z, Math.sqrt(Z.cols * Number.EPSILON));
  const weighted = { ...V, data: V.data.map((value, at) => value / values[at % V.cols]) };
  return multiply(weighted, transpose(U));
}

/** The nearest matrix with orthonormal rows. */
function polar(M: Matrix): Matrix {
  const { U, V } = thinSvd(transpose(M), 0);
  return multiply(V, transpose(U));
}

/** The Cayley retraction of a tangent D that is orthogonal to the modes. */
function cayley(U: Matrix, D: Matrix): Matrix {
  const quarter = scale(coordinatesOf(D, D), 0.25);
  return leftDivide(shift(quarter, 1), add(multiply(add(identity(U.rows), quarter, -1), U), D));
}

/** The midpoint rule on the equations of U and Z. The linear part moves even the modes that Z does not use yet. */
function tangentStep(plant: Plant, h: number): Step {
  return ({ Z, U = identity(Z.cols) }, controls) => {
    const inverse = pseudoInverse(Z);
    const velocities = (atZ: Matrix, atU: Matrix): Required<Factors> => {
      const rates = plant.rates(multiply(atZ, atU), controls);
      const linear = applyLinear(plant, atU);
      const rest = multiply(inverse, add(rates, multiply(atZ, linear), -1));
      return { Z: coordinatesOf(rates, atU), U: beyond(add(linear, rest), atU) };
    };
    const first = velocities(Z, U);
    const second = velocities(add(Z, first.Z, h / 2), cayley(U, scale(first.U, h / 2)));
    return { Z: add(Z, second.Z, h), U: polar(add(U, second.U, h)) };
  };
}

/** For stiff problems: a full implicit step, then the modes that it leads to, turned to lie nearest the old ones. */
function projectionStep(plant: Plant, h: number): Step {
  const advance = linearlyImplicit(toDense(plant.linear), h);
  return ({ Z, U = identity(Z.cols) }, controls) => {
    const Y = advance(multiply(Z, U), (stage) => plant.rates(stage, controls));
    const carried = advance(U, (stage) => applyLinear(plant, stage));
    const moved = add(carried, multiply(pseudoInverse(Z), add(Y, multiply(Z, carried), -1)));
    const span = transpose(thinQr(transpose(moved)).Q);
    const turn = polar(coordinatesOf(U, span));
    const next = multiply(turn, span);
    return { Z: coordinatesOf(Y, next), U: next };
  };
}

export function dynamicalStep(plant: Plant, h: number): Step {
  return isStiff(plant, h) ? projectionStep(plant, h) : tangentStep(plant, h);
}
