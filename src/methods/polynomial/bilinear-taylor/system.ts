/** y' = Ay + Σ (Nⱼy + Bⱼ)vⱼ with the cost yᵀQy + vᵀRv, in displacements from the equilibrium. */
import { expandCost, lineariseDynamics, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { dot, maxNorm, multiply, multiplyTransposed, symmetrise, transpose } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { multiplySparse } from '../../../numerics/sparse';
import { expansionPoint } from '../../riccati/applicability';
import { SolverFailure } from '../../solution';

export interface Bilinear<Operator = Matrix> {
  A: Operator;
  N: Operator[];
  B: Matrix;
  Q: Operator;
  R: Matrix;
  discount: number;
}

export interface FullSystem extends Bilinear<SparseMatrix> {
  rest: OperatingPoint;
  /** V at rest. */
  level: number;
  /** Weights whose sum over the state no control can change. The equilibrium then spans the null space of A. */
  mass?: Vector;
}

const column = (data: Vector): Matrix => ({ rows: data.length, cols: 1, data });

export function bilinearOf(model: Model): FullSystem {
  const rest = expansionPoint(model);
  const { A, B } = lineariseDynamics(model, rest);
  const N = Array.from(rest.control, (atRest, j) => {
    const { values } = lineariseDynamics(model, { ...rest, control: rest.control.with(j, atRest + 1) }).A;
    return { ...A, values: values.map((value, k) => value - A.values[k]) };
  });
  const { Q, R, N: cross, q, r, constant } = expandCost(model, rest);
  const { discount } = model.horizon;
  const floor = 1e-9 * Math.max(maxNorm(Q.values), maxNorm(R.data)) * Math.max(1, maxNorm(rest.state));
  if ([cross.data, q, r].some((part) => maxNorm(part) > floor) || (constant > floor && discount === 0)) {
    throw new SolverFailure(
      'The cost must be a square in the state plus one in the control, both about the equilibrium. Change the cost, or use Al’brekht’s power series.',
    );
  }
  const { weights } = model;
  const keepsMass = (M: SparseMatrix): boolean =>
    maxNorm(multiplySparse(M, column(weights), { transposed: true }).data) <=
    1e-11 * maxNorm(A.values) * maxNorm(weights);
  const isDensity =
    [A, ...N].every(keepsMass) &&
    dot(weights, rest.state) > 0 &&
    maxNorm(multiplySparse(A, column(rest.state)).data) <= 1e-9 * maxNorm(A.values) * maxNorm(rest.state) &&
    maxNorm(multiplyTransposed(B, column(weights)).data) <= 1e-9 * maxNorm(B.data) * maxNorm(weights);
  const level = discount > 0 ? constant / discount : 0;
  return { A, N, B, Q, R, discount, rest, level, mass: isDensity ? weights : undefined };
}

/** With y = Vz and z = Wᵀy. */
export function projected({ A, N, B, Q, R, discount }: FullSystem, V: Matrix, W: Matrix): Bilinear {
  const within = (M: SparseMatrix, left: Matrix = W): Matrix =>
    multiplyTransposed(left, multiplySparse(M, V));
  return {
    A: within(A),
    N: N.map((M) => within(M)),
    B: multiply(transpose(W), B),
    Q: symmetrise(within(Q, V)),
    R,
    discount,
  };
}
