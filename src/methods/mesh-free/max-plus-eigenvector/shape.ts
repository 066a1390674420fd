/** The common Hessian M of the basis, judged against the Riccati solution of the linearisation. */
import { brief } from '../../../model/describe';
import { linearise, type OperatingPoint } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import {
  add,
  identity,
  multiply,
  multiplyTransposed,
  scale,
  symmetrise,
  transpose,
} from '../../../numerics/dense';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveCare } from '../../../numerics/riccati/algebraic';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { toDense } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { SolverFailure } from '../../solution';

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

/** With Y from the closed loop's Lyapunov equation, every M = P − εY is admissible. Takes one that inverts well. */
function fittedCurvature(P: Matrix, closedLoop: Matrix): Matrix {
  const Y = symmetrise(solveLyapunov(closedLoop, identity(P.rows)));
  const unit = (Math.max(...sizesOf(P)) || 1) / Math.max(...sizesOf(Y));
  const candidates = [0.5, 0.7, 1.5, 2, 3, 5].map((margin) => add(P, Y, -margin * unit));
  const spread = (M: Matrix): number => Math.max(...sizesOf(M), ...sizesOf(P)) / Math.min(...sizesOf(M));
  return (
    candidates.find((M) => spread(M) < 5) ?? candidates.reduce((a, b) => (spread(b) < spread(a) / 2 ? b : a))
  );
}

export function shapeOf(model: Model, rest: OperatingPoint, curvature?: number): Shape {
  const linear = linearise(model, rest);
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
  const M = curvature === undefined ? fittedCurvature(P, closedLoop) : scale(unit, curvature);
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
