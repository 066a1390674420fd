/**
 * A control-affine problem, frozen at one state into a linear-quadratic one that has the same rate and running
 * cost there for every control. States and controls are measured from the rest point.
 */
import { findEquilibrium } from '../../../model/equilibrium';
import { expandCost, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import { factorCholesky } from '../../../numerics/cholesky';
import { add, addScaled, maxNorm, multiply, transpose, zeros } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { forEachEntry, toDense } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import { controlWeightNeed } from '../applicability';
import { type Factorisation, restPointNeed } from './applicability';
import { type Factor, factorise, gaussRule, rayFrom } from './factorisation';

/** All but the drift. With the cost xᵀQx + uᵀRu + 2xᵀNu, the control is u = −steer · Px − cross · x. */
export interface Weights {
  B: Matrix;
  R: Matrix;
  /** R⁻¹Bᵀ. */
  steer: Matrix;
  /** R⁻¹Nᵀ, unless N = 0. */
  cross?: Matrix;
  /** BR⁻¹Bᵀ. */
  G: Matrix;
  /** Less NR⁻¹Nᵀ. */
  Q: Matrix;
}

export class Coefficients {
  readonly model: Model;
  readonly point: OperatingPoint;
  readonly drift: Factor;
  readonly atRest: Weights;
  readonly hasConstantWeights: boolean;
  private readonly ray: ReturnType<typeof rayFrom>;

  constructor(model: Model, factorisation: Factorisation) {
    const point = findEquilibrium(model);
    const need = restPointNeed(model, point);
    if (need || !point) throw new SolverFailure(`SDRE ${need}.`);
    this.model = model;
    this.point = point;
    this.ray = rayFrom(point);
    this.drift = factorise(model, point, factorisation);
    this.atRest = this.computeWeights(new Float64Array(model.stateCount));
    if (!factorCholesky(this.atRest.R)) throw new SolverFailure(`SDRE ${controlWeightNeed(model)}.`);
    this.hasConstantWeights =
      model.traits.costDegree <= 2 &&
      [0.1, -3, 100].every((size) => {
        const B = this.inputAt(scattered(model.stateCount).map((value) => size * value));
        return maxNorm(add(B, this.atRest.B, -1).data) <= 1e-12 * maxNorm(B.data);
      });
  }

  /** A and the weights, with the cross term and the discount taken into A. */
  at(z: Vector): Weights & { A: Matrix } {
    const weights = this.hasConstantWeights ? this.atRest : this.computeWeights(z);
    const A = toDense(this.drift(z));
    for (let i = 0; i < A.rows; i++) A.data[i * A.rows + i] -= this.model.horizon.discount / 2;
    if (weights.cross) addScaled(A.data, -1, multiply(weights.B, weights.cross).data);
    return { A, ...weights };
  }

  private inputAt(z: Vector): Matrix {
    const B = zeros(z.length, this.model.controlCount);
    this.model.derivatives.controlJacobian(this.ray(z), this.point.control, 0, B.data);
    return B;
  }

  /** Q and N are the integral remainders of Taylor's formula for the cost. */
  private computeWeights(z: Vector): Weights {
    const { model, point } = this;
    const costAt = (share: number): ReturnType<typeof expandCost> =>
      expandCost(model, { state: this.ray(z, share), control: point.control });
    const [n, B, { R }] = [z.length, this.inputAt(z), costAt(1)];
    const [Q, N] = [zeros(n), zeros(n, model.controlCount)];
    for (const { at, weight } of gaussRule(model.traits.costDegree - 1)) {
      const cost = costAt(at);
      forEachEntry(cost.Q, (i, j, value) => (Q.data[i * n + j] += 2 * (1 - at) * weight * value));
      addScaled(N.data, weight, cost.N.data);
    }
    const steer = leftDivide(R, transpose(B));
    const cross = maxNorm(N.data) > 0 ? leftDivide(R, transpose(N)) : undefined;
    return { B, R, steer, cross, G: multiply(B, steer), Q: cross ? add(Q, multiply(N, cross), -1) : Q };
  }
}
