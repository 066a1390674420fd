/** The common Hessian M of the basis, judged against the Riccati solution of the linearisation. */
import { brief } from '../../../model/describe';
import { linearise } from '../../../model/linearise';
import type { Vector } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import {
  add,
  applyMatrix,
  identity,
  multiply,
  multiplyTransposed,
  scale,
  symmetrise,
  transpose,
} from '../../../numerics/dense';
import { differenceHessian } from '../../../numerics/differences';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveCare } from '../../../numerics/riccati/algebraic';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { toDense } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { SolverFailure } from '../../solution';
import { unitBall } from './cells';
import type { Hamiltonian } from './hamiltonian';

export interface Shape {
  M: Matrix;
  inverse: Matrix;
  /** I − M⁻¹P: in the linearisation, the function that touches the payoff at x has its centre at this times x. */
  toCentre: Matrix;
  toContact: Matrix;
  /** The largest and the least rate of the linearised closed loop. */
  fastest: number;
  slowest: number;
}

const sizesOf = (A: Matrix): number[] => symmetricEigen(A).values.map(Math.abs);

const WORST_CONDITION = 100;
/** A step carries a far state inward, so convexity is not needed all the way out. */
const CHECKED_SHARE = 0.6;
const MARGINS = [0.1, 0.15, 0.22, 0.33, 0.5, 0.7, 1, 1.5, 2, 3, 5];

/** Whether −H(x, M(x − z)) is convex in x where the functions touch, as the minimum that defines B needs. */
function staysConvex(hamiltonian: Hamiltonian, P: Matrix, M: Matrix, radius: number): boolean {
  const [slope, turn] = [new Float64Array(P.rows), new Float64Array(P.rows)];
  return unitBall(P.rows, 12).every(({ at }) =>
    [radius / 2, radius].every((length) => {
      const contact = at.map((value) => value * length);
      applyMatrix(P, contact, slope);
      const gain = (offset: Vector): number => {
        applyMatrix(M, offset, turn);
        return -hamiltonian.at(
          contact.map((value, i) => value + offset[i]),
          slope.map((value, i) => value + turn[i]),
        );
      };
      return (
        factorCholesky(
          differenceHessian(gain, new Float64Array(P.rows), new Float64Array(P.rows).fill(radius)),
        ) !== undefined
      );
    }),
  );
}

/**
 * With Y from the closed loop's Lyapunov equation, every M = P − εY suits the linearisation. A small ε needs the
 * fewest functions, so this takes the least that inverts well and has room for the nonlinear terms.
 */
function fittedCurvature(hamiltonian: Hamiltonian, P: Matrix, closedLoop: Matrix, radius: number): Matrix {
  const Y = symmetrise(solveLyapunov(closedLoop, identity(P.rows)));
  const unit = (Math.max(...sizesOf(P)) || 1) / Math.max(...sizesOf(Y));
  const at = (margin: number): Matrix => add(P, Y, -margin * unit);
  const spread = (margin: number): number =>
    Math.max(...sizesOf(at(margin)), ...sizesOf(P)) / Math.min(...sizesOf(at(margin)));
  const bound = Math.max(WORST_CONDITION, 2 * Math.min(...MARGINS.map(spread)));
  const margins = MARGINS.filter((margin) => spread(margin) <= bound);
  return at(
    margins.find((margin) => staysConvex(hamiltonian, P, at(margin), CHECKED_SHARE * radius)) ??
      margins.find((margin) => margin >= 1) ??
      margins.at(-1)!,
  );
}

export function shapeOf(hamiltonian: Hamiltonian, radius: number, curvature?: number): Shape {
  const linear = linearise(hamiltonian.model, hamiltonian.rest);
  const { B, R, N } = linear;
  const A = toDense(linear.A);
  const riccati = solveCare({ A, B, Q: toDense(linear.Q), R, N });
  if (!riccati.solved) {
    throw new SolverFailure(
      'The optimum is infinite even near the rest point: the control gains more than it pays. Raise the weight on the control.',
    );
  }
  const P = scale(riccati.X, -2);
  const closedLoop = add(A, multiply(B, riccati.gain), -1);
  const unit = identity(A.rows);
  const M =
    curvature === undefined ? fittedCurvature(hamiltonian, P, closedLoop, radius) : scale(unit, curvature);
  const gap = add(P, M, -1);
  if (!factorCholesky(gap)) {
    const least = Math.min(...symmetricEigen(P).values);
    throw new SolverFailure(
      `The curvature M must lie below that of the payoff, ${brief(least)} at the rest point. Lower it, or leave it out.`,
    );
  }
  // Unless one step raises the curvature, the minimum that defines B is −∞.
  const S = scale(multiply(B, leftDivide(R, transpose(B))), 0.5);
  const growth = add(multiply(gap, multiply(S, gap)), multiplyTransposed(closedLoop, gap), -2);
  if (!factorCholesky(symmetrise(growth))) {
    throw new SolverFailure(
      'With this curvature M, a step of dynamic programming leaves the span of the basis. Leave it out, and a matrix is fitted.',
    );
  }
  const inverse = invert(M);
  const toCentre = add(unit, multiply(inverse, P), -1);
  return {
    M,
    inverse,
    toCentre,
    toContact: invert(toCentre),
    fastest: Math.max(...riccati.poles.map(({ re, im }) => Math.hypot(re, im))),
    slowest: Math.min(...riccati.poles.map(({ re }) => -re)),
  };
}
