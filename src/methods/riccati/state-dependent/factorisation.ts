/** Ways to write the drift as A(x)z, where z = x − x₀ is the displacement from a rest point. */
import { lineariseDynamics, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { scattered } from '../../../numerics/arnoldi';
import { addScaled, maxNorm } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import type { SparseMatrix, SparsePattern } from '../../../numerics/matrix-types';
import { addSparse, applySparse, onPattern, sparseIdentity } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import type { Factorisation } from './applicability';
import { writtenFactor } from './written';

/** The next call overwrites the result. */
export interface Factor {
  (z: Vector): SparseMatrix;
  /** The exact derivatives of the stored entries, a row for each. */
  slopes?(z: Vector): SparseMatrix;
}

const MOST_GAUSS_POINTS = 8;

/** Gauss–Legendre points and weights on [0, 1], exact up to this degree or as far as eight points go. */
export function gaussRule(degree: number): { at: number; weight: number }[] {
  return gaussLegendre(Math.min(MOST_GAUSS_POINTS, Math.max(1, Math.ceil((degree + 1) / 2))));
}

/** x₀ + share · z, in an array that the next call overwrites. */
export function rayFrom({ state }: OperatingPoint): (z: Vector, share?: number) => Vector {
  const x = state.slice();
  return (z, share = 1) => {
    for (let i = 0; i < x.length; i++) x[i] = state[i] + share * z[i];
    return x;
  };
}

function integralFactor(model: Model, point: OperatingPoint): Factor {
  const rule = gaussRule(model.traits.dynamicsDegree - 1);
  const A = onPattern(model.derivatives.statePattern());
  const jacobian = A.values.slice();
  const ray = rayFrom(point);
  return (z) => {
    A.values.fill(0);
    for (const { at, weight } of rule) {
      model.derivatives.stateJacobian(ray(z, at), point.control, 0, jacobian);
      addScaled(A.values, weight, jacobian);
    }
    return A;
  };
}

/** Where each diagonal entry is stored, or −1. */
function diagonalPlaces({ rows, rowStart, column }: SparsePattern): Int32Array {
  return Int32Array.from({ length: rows }, (_, i) => {
    const place = column.subarray(rowStart[i], rowStart[i + 1]).indexOf(i);
    return place < 0 ? -1 : rowStart[i] + place;
  });
}

/** The Jacobian at rest, plus each row's nonlinear remainder over its own state on the diagonal. */
function diagonalFactor(model: Model, point: OperatingPoint): Factor {
  const n = model.stateCount;
  const linear = lineariseDynamics(model, point).A;
  const A = addSparse(linear, sparseIdentity(n), 0);
  const [places, jacobianPlaces] = [diagonalPlaces(A), diagonalPlaces(linear)];
  const atRest = Float64Array.from(places, (place) => A.values[place]);
  const [rate, linearRate, jacobian] = [new Float64Array(n), new Float64Array(n), linear.values.slice()];
  const ray = rayFrom(point);
  const factor: Factor = (z) => {
    const x = ray(z);
    model.dynamics(x, point.control, 0, rate);
    model.derivatives.stateJacobian(x, point.control, 0, jacobian);
    applySparse(linear, z, linearRate);
    const tiny = 1e-8 * Math.max(maxNorm(z), maxNorm(point.state));
    for (let i = 0; i < n; i++) {
      // As z_i vanishes, the quotient tends to the Jacobian's entry.
      const limit = jacobianPlaces[i] < 0 ? 0 : jacobian[jacobianPlaces[i]];
      A.values[places[i]] = Math.abs(z[i]) > tiny ? atRest[i] + (rate[i] - linearRate[i]) / z[i] : limit;
    }
    return A;
  };
  for (const phase of [0, 1, 2]) {
    const z = scattered(n).map((value, i) => (i % 3 === phase ? 0 : value));
    applySparse(factor(z), z, linearRate);
    if (rate.some((value, i) => Math.abs(value - linearRate[i]) > 1e-7 * maxNorm(rate))) {
      throw new SolverFailure(
        'The "diagonal" factorisation needs the nonlinear part of each equation to vanish with its own state, ' +
          'as y*y_x and y^3 do, and here it does not. Choose "integral".',
      );
    }
  }
  return factor;
}

export function factorise(model: Model, point: OperatingPoint, kind: Factorisation): Factor {
  if (kind === 'diagonal') return diagonalFactor(model, point);
  if (kind === 'integral' || !model.formulas) return integralFactor(model, point);
  const [written, ray] = [writtenFactor(model.formulas, point), rayFrom(point)];
  const factor: Factor = (z) => written.at(ray(z));
  factor.slopes = (z) => written.slopesAt(ray(z));
  return factor;
}
