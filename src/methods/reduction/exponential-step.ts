/** The exponential Euler step x + h φ₁(hJ) f: exact for linear dynamics under a held control, however stiff. */
import type { Model, Vector } from '../../model/model';
import {
  add,
  fromBlocks,
  identity,
  multiply,
  rowSumNorm,
  scale,
  submatrix,
  zeros,
} from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import { onPattern, toDense } from '../../numerics/sparse';

const TAYLOR_TERMS = 7;

/** The state reached, and its derivatives by the state and by the control. */
export interface LinearisedStep {
  next: Vector;
  A: Matrix;
  B: Matrix;
}

/** By scaling and squaring. */
function exponential(M: Matrix): Matrix {
  const size = rowSumNorm(M);
  if (!Number.isFinite(size)) return scale(M, NaN);
  const squarings = Math.max(0, Math.ceil(Math.log2(4 * size)));
  const small = scale(M, 2 ** -squarings);
  const one = identity(M.rows);
  let result = one;
  for (let k = TAYLOR_TERMS; k > 0; k--) result = add(one, multiply(small, result), 1 / k);
  for (let k = 0; k < squarings; k++) result = multiply(result, result);
  return result;
}

/** For models with few states: the matrices are dense. */
export function exponentialStep(model: Model, x: Vector, u: Vector, t: number, h: number): LinearisedStep {
  const { stateCount: n, controlCount: m, derivatives } = model;
  const byState = onPattern(derivatives.statePattern());
  const byControl = zeros(n, m);
  const rate = zeros(n, 1);
  derivatives.stateJacobian(x, u, t + h / 2, byState.values);
  derivatives.controlJacobian(x, u, t + h / 2, byControl.data);
  model.dynamics(x, u, t + h / 2, rate.data);
  const generator = fromBlocks([
    [toDense(byState), byControl, rate],
    [zeros(m + 1, n), zeros(m + 1, m), zeros(m + 1, 1)],
  ]);
  const flow = exponential(scale(generator, h));
  return {
    next: x.map((value, i) => value + flow.data[i * flow.cols + n + m]),
    A: submatrix(flow, 0, 0, n, n),
    B: submatrix(flow, 0, n, n, m),
  };
}
