/**
 * Where resting has a price, as in a growth model, optimal paths do not head for the cheapest rest point but for the
 * one where state and costate both stand still. There the curvature of the dynamics counts as a cost.
 */
import { admit } from '../../model/controls';
import { findEquilibrium } from '../../model/equilibrium';
import { driftAt, expandCost, lineariseDynamics, type OperatingPoint } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import {
  addScaled,
  applyTransposed,
  maxNorm,
  multiply,
  norm,
  shift,
  submatrix,
  symmetrise,
  transpose,
  zeros,
} from '../../numerics/dense';
import { differenceJacobian } from '../../numerics/differences';
import { leftDivide } from '../../numerics/lu';
import { toDense, toSparse } from '../../numerics/sparse';

const MOST_VARIABLES = 30;
const MOST_ROUNDS = 200;

const pointOf = ({ stateCount: n, controlCount: m }: Model, z: Vector): OperatingPoint => ({
  state: z.slice(0, n),
  control: z.slice(n, n + m),
});

/** For z = (x, u, p): the gradient of the Hamiltonian by x and u, less the discounted costate, and then the drift. */
function imbalance(model: Model, z: Vector): Vector {
  const { stateCount: n, controlCount: m, discrete, horizon } = model;
  const [point, costate] = [pointOf(model, z), z.subarray(n + m)];
  const { A, B } = lineariseDynamics(model, point);
  const { q, r } = expandCost(model, point);
  const out = new Float64Array(z.length);
  applyTransposed(toDense(A), costate, out.subarray(0, n));
  applyTransposed(B, costate, out.subarray(n, n + m));
  addScaled(out.subarray(0, n + m), 2, Float64Array.of(...q, ...r));
  addScaled(out.subarray(0, n), discrete ? -Math.exp(horizon.discount) : -horizon.discount, costate);
  out.set(driftAt(model, point), n + m);
  return out;
}

/** The model whose regulator is right to second order at that point; or the model itself, if there is no need or no such point. */
export function aboutTurnpike(model: Model): Model {
  const { stateCount: n, controlCount: m, traits } = model;
  const rest =
    n + m <= MOST_VARIABLES && (traits.dynamicsDegree > 1 || traits.costDegree > 2) && findEquilibrium(model);
  if (!rest) return model;
  let z: Vector = Float64Array.of(...rest.state, ...rest.control, ...new Float64Array(n));
  const sizes = z.map((value) => Math.abs(value) || 1);
  const residualOf = (at: Vector): Vector => imbalance(model, at);
  const initial = norm(residualOf(z));
  if (!(initial > 1e-7)) return model;

  // Levenberg–Marquardt.
  for (let round = 0, damping = 1e-3; norm(residualOf(z)) > 1e-11 * initial; round++) {
    if (round === MOST_ROUNDS) return model;
    const residual = residualOf(z);
    const J = differenceJacobian(residualOf, z, sizes);
    const slope = zeros(z.length, 1);
    applyTransposed(J, residual, slope.data);
    const step = leftDivide(shift(multiply(transpose(J), J), damping), slope).data;
    const trial = z.map((value, i) => value - step[i]);
    if (norm(residualOf(trial)) < norm(residual)) [z, damping] = [trial, damping / 10];
    else damping *= 10;
  }
  const equilibrium = pointOf(model, z);
  const admitted = equilibrium.control.slice();
  admit(model.controls, admitted);
  const isInside = model.states.every(({ min, max }, i) => min <= z[i] && z[i] <= max);
  if (!isInside || maxNorm(admitted.map((value, j) => value - equilibrium.control[j])) > 0) return model;
  const H = symmetrise(submatrix(differenceJacobian(residualOf, z, sizes), 0, 0, n + m, n + m));
  const hessian = {
    xx: toSparse(submatrix(H, 0, 0, n, n)),
    xu: submatrix(H, 0, n, n, m),
    uu: submatrix(H, n, n, m, m),
  };
  return { ...model, equilibrium, derivatives: { ...model.derivatives, costHessian: () => hessian } };
}
