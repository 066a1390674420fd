/** The linear-quadratic problem at the equilibrium, with a sparse A and Q = CᵀC. */
import { expandSplitCost, type SplitCost } from '../../../model/cost-factor';
import { lineariseDynamics, type LinearDynamics, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { factorSplit, splitDiagonal } from '../../../model/split-matrix';
import { rowsOf, transpose, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { addSparse, sparseIdentity, transposeSparse } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import { expansionPoint, requireUsable } from '../applicability';

/** x' = Ax + Bu at the cost |Cx|² + uᵀRu + 2xᵀNu. Without inputs, its Riccati equation is Lyapunov's. */
export interface SparseSystem {
  A: SparseMatrix;
  /** The columns of B. */
  inputs: Vector[];
  /** The rows of C. */
  outputs: Vector[];
  R: Matrix;
  /** The columns of N. */
  crossTerms: Vector[];
}

export interface SparseProblem {
  equilibrium: OperatingPoint;
  linear: LinearDynamics & SplitCost;
  /** Its A is shifted by half the discount. */
  system: SparseSystem;
}

export function sparseProblem(model: Model, mostOutputs: number): SparseProblem {
  const equilibrium = expansionPoint(model);
  const linear = { ...lineariseDynamics(model, equilibrium), ...expandSplitCost(model, equilibrium) };
  const { A, B, Q, R, N } = linear;
  requireUsable(model, { ...linear, Q: { ...sparseIdentity(A.rows), values: splitDiagonal(Q) } });
  const C = factorSplit(Q, mostOutputs);
  if (typeof C === 'string' || C.rows === 0) {
    throw new SolverFailure(
      `At the equilibrium the cost is not a sum of 1 to ${mostOutputs} squared outputs. Check its signs, or use another method.`,
    );
  }
  const system = {
    A: addSparse(A, sparseIdentity(A.rows), -model.horizon.discount / 2),
    inputs: rowsOf(transpose(B)),
    outputs: rowsOf(C),
    R,
    crossTerms: rowsOf(transpose(N)),
  };
  return { equilibrium, linear, system };
}

/** The systems whose Riccati solutions are the two Gramians. */
export function gramianSystems({
  A,
  inputs,
  outputs,
}: SparseSystem): Record<'reach' | 'sight', SparseSystem> {
  const uncontrolled = { inputs: [], R: zeros(0), crossTerms: [] };
  return {
    reach: { ...uncontrolled, A: transposeSparse(A), outputs: inputs },
    sight: { ...uncontrolled, A, outputs },
  };
}
