import { displacement } from '../numerics/axis';
import { scale, zeros } from '../numerics/dense';
import type { Matrix, SparseMatrix } from '../numerics/matrix-types';
import { onPattern } from '../numerics/sparse';
import type { Model, Vector } from './model';

export interface OperatingPoint {
  state: Vector;
  control: Vector;
}

/** In displacements from the point, x' (or the next x) = A x + B u + drift. */
export interface LinearDynamics {
  A: SparseMatrix;
  B: Matrix;
  drift: Vector;
}

/** In displacements from the point, ℓ = xᵀQx + uᵀRu + 2xᵀNu + 2qᵀx + 2rᵀu + constant. */
export interface QuadraticCost {
  Q: SparseMatrix;
  R: Matrix;
  N: Matrix;
  q: Vector;
  r: Vector;
  constant: number;
}

export type Linearisation = LinearDynamics & QuadraticCost;

const half = (values: Vector): Vector => values.map((value) => value / 2);

/** Zero exactly at a rest point: f, or in discrete time the step from the state to the next. */
export function driftAt(model: Model, { state, control }: OperatingPoint, t: number = 0): Vector {
  const drift = new Float64Array(model.stateCount);
  model.dynamics(state, control, t, drift);
  if (!model.discrete) return drift;
  return drift.map((next, i) => displacement(model.states[i], state[i], next));
}

export function lineariseDynamics(model: Model, point: OperatingPoint, t: number = 0): LinearDynamics {
  const A = onPattern(model.derivatives.statePattern());
  const B = zeros(model.stateCount, model.controlCount);
  model.derivatives.stateJacobian(point.state, point.control, t, A.values);
  model.derivatives.controlJacobian(point.state, point.control, t, B.data);
  return { A, B, drift: driftAt(model, point, t) };
}

export function expandCost(model: Model, { state, control }: OperatingPoint, t: number = 0): QuadraticCost {
  const { xx, xu, uu } = model.derivatives.costHessian(state, control, t);
  const byState = new Float64Array(model.stateCount);
  const byControl = new Float64Array(model.controlCount);
  model.derivatives.costGradient(state, control, t, byState, byControl);
  return {
    Q: { ...xx, values: half(xx.values) },
    R: scale(uu, 0.5),
    N: scale(xu, 0.5),
    q: half(byState),
    r: half(byControl),
    constant: model.runningCost(state, control, t),
  };
}

/** In displacements from the state, the terminal cost is xᵀQx + 2qᵀx + constant. */
export function expandTerminalCost(
  model: Model,
  state: Vector,
  t: number,
): Pick<QuadraticCost, 'Q' | 'q' | 'constant'> {
  const hessian = model.derivatives.terminalHessian(state, t);
  const gradient = new Float64Array(model.stateCount);
  model.derivatives.terminalGradient(state, t, gradient);
  return {
    Q: { ...hessian, values: half(hessian.values) },
    q: half(gradient),
    constant: model.terminalCost(state, t),
  };
}

/** The dynamics to first order and the running cost to second. */
export function linearise(model: Model, point: OperatingPoint, t: number = 0): Linearisation {
  return { ...lineariseDynamics(model, point, t), ...expandCost(model, point, t) };
}
