/** H = ℓ + p·f and its slope in the control along a path, in the model's sign. */
import type { Vector } from '../../../model/model';
import { applyTransposed, maxNorm, zeros } from '../../../numerics/dense';
import type { Plant } from '../plant';
import type { Found } from './search';

/** H, ℓ and p·f. */
export function hamiltonianAt(plant: Plant, { curve, costateAt }: Found, t: number): Vector {
  const [x, u] = [curve.stateAt(t), curve.controlAt(t)];
  const [whole, cost] = [plant.hamiltonian(x, u, t, costateAt(t)), plant.cost(x, u, t)];
  return Float64Array.of(whole, cost, whole - cost);
}

/** Whether H is linear in the control. */
export function hasSwitching(plant: Plant, { curve }: Found): boolean {
  const { derivatives, traits, discrete } = plant.model;
  if (discrete || !traits.controlAffine || !traits.quadraticInControl) return false;
  const t = curve.times[curve.times.length >> 1];
  return (
    maxNorm(derivatives.costHessian(plant.locate(curve.stateAt(t)), curve.controlAt(t), t).uu.data) === 0
  );
}

export function switchingAt(plant: Plant, { curve, costateAt }: Found, t: number): Vector {
  const { stateCount: n, controlCount: m, derivatives } = plant.model;
  const [x, u] = [plant.locate(curve.stateAt(t)), curve.controlAt(t)];
  const [B, byCost, byMotion] = [zeros(n, m), new Float64Array(m), new Float64Array(m)];
  derivatives.controlJacobian(x, u, t, B.data);
  derivatives.costGradient(x, u, t, new Float64Array(n), byCost);
  applyTransposed(B, costateAt(t), byMotion);
  return byCost.map((value, j) => value + byMotion[j]);
}
