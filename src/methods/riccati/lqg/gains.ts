/** The control and filter Riccati equations along a path, by BDF 1 as in the thesis, or their algebraic rivals. */
import type { Model } from '../../../model/model';
import { denseSplit, unsplit } from '../../../model/split-matrix';
import { identity, multiply, scale, shift, transpose, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveCare } from '../../../numerics/riccati/algebraic';
import { addSparse, sparseIdentity, toDense, toSparse, transposeSparse } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import { denseStorage } from '../differential/dense';
import type { Attempt, Coefficients } from '../differential/equation';
import { bdfStep } from '../differential/steps';
import type { Local } from './reference';

const MOST_HALVINGS = 12;

export function controlEquation({ horizon }: Model, { A, B, Q, R, N }: Local): Coefficients {
  return { A: addSparse(A, sparseIdentity(A.rows), -horizon.discount / 2), B, Q: unsplit(Q), R, N };
}

/** The dual of the control equation. Its gain is Lᵀ. */
export function filterEquation({ outputs }: Model, { A, C, sigma }: Local): Coefficients {
  const R = zeros(C.rows);
  outputs!.noise.forEach((level, k) => (R.data[k * (C.rows + 1)] = level ** 2));
  return {
    A: transposeSparse(A),
    B: transpose(C),
    Q: unsplit(toSparse(multiply(sigma, transpose(sigma)))),
    R,
    N: zeros(C.cols, C.rows),
  };
}

function* splitStep(at: Coefficients, X: Matrix, h: number, halvings: number): Attempt<Matrix> {
  const equation = { storage: denseStorage, order: X.rows, leading: X.rows, varies: false, at: () => at };
  const whole = yield* bdfStep(equation, [{ s: 0, X }], h);
  if (whole || halvings === 0) return whole;
  const half = yield* splitStep(at, X, h / 2, halvings - 1);
  return half && (yield* splitStep(at, half, h / 2, halvings - 1));
}

export function* advance(at: Coefficients, X: Matrix, h: number): Generator<void, Matrix, void> {
  const next = yield* splitStep(at, X, h, MOST_HALVINGS);
  if (next) return next;
  throw new SolverFailure(
    'A Riccati solution escapes to infinity. Check the signs in the costs, or shorten the window.',
  );
}

export function stationary({ A, Q, ...rest }: Coefficients, which: 'control' | 'filter'): Matrix {
  const result = solveCare({ ...rest, A: toDense(A), Q: denseSplit(Q) });
  if (result.solved) return result.X;
  const cause =
    which === 'control'
      ? 'is out of reach of the control'
      : 'does not show in the outputs, or meets no noise';
  throw new SolverFailure(
    `The algebraic ${which} equation has no stabilising solution: usually a mode that does not decay ${cause}.`,
  );
}

export const startCovariance = ({ stateCount, noise }: Model): Matrix =>
  scale(identity(stateCount), (noise?.start ?? 0) ** 2);

/** I − hM, the matrix of an implicit Euler step. */
export const implicitEuler = (M: Matrix, h: number): Matrix => shift(scale(M, -h), 1);
