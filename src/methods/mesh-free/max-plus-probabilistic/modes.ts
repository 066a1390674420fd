/** Each mode as a linear-quadratic problem in (x, 1, u), and its split into a reference diffusion and the rest. */

import type { Model, Vector } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import {
  add,
  allFinite,
  fromBlocks,
  identity,
  multiply,
  rowSumNorm,
  scale,
  submatrix,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { invert, leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { SolverFailure } from '../../solution';
import { covarianceAt, freeControls, modeControls } from './applicability';
import { pullBack } from './quadratics';
import { formOf } from './terminal';
import { leastOrder } from './weights';

export interface Mode {
  /** All controls, with the free ones at 0. */
  control: Vector;
  /** f = `drift`·(x, 1) + `input`·u. */
  drift: Matrix;
  input: Matrix;
  /** The running payoff, as a form in (x, 1, u). */
  payoff: Matrix;
  /** The part of it that belongs to the reference feedback, as a form in (x, 1). It is no part of `payoff`. */
  steeringPayoff?: Matrix;
  /** The reference noise s₀, and the columns of Σ in σσᵀ = s₀(I + ΣΣᵀ)s₀ᵀ. */
  noise: Matrix;
  excess: Vector[];
}

/** One reference noise below all others, unless the weights would need an order that the Gauss rule cannot afford. */
function splitNoise(covariances: Matrix[]): Pick<Mode, 'noise' | 'excess'>[] {
  const n = covariances[0].rows;
  const factors = covariances.map((covariance) => {
    const factor = factorCholesky(covariance);
    if (!factor)
      throw new SolverFailure(
        'In one mode the noise misses a direction of the state. Narrow the bounds of the controls.',
      );
    return factor;
  });
  const volume = ({ data }: Matrix): number =>
    data.reduce((product, value, k) => (k % (n + 1) ? product : product * value), 1);
  const smallest = factors.reduce((a, b) => (volume(b) < volume(a) ? b : a));
  const spectra = covariances.map((covariance) =>
    symmetricEigen(symmetrise(pullBack(covariance, transpose(invert(smallest))))),
  );
  const least = Math.min(...spectra.flatMap(({ values }) => values));
  const shared = spectra.map(({ values, vectors }) => ({
    noise: scale(smallest, Math.sqrt(least)),
    excess: vectors.flatMap((vector, k) => {
      const size = values[k] / least - 1;
      return size > 1e-12 ? [vector.map((value) => value * Math.sqrt(size))] : [];
    }),
  }));
  return shared.every(({ excess }) => leastOrder(excess) <= 3 - n)
    ? shared
    : factors.map((noise) => ({ noise, excess: [] }));
}

export function modesOf(model: Model, count: number): Mode[] {
  const n = model.stateCount;
  const free = freeControls(model);
  const m = free.length;
  const controls = modeControls(model, count);
  const noises = splitNoise(controls.map((control) => covarianceAt(model, control)));
  // From (x, 1, u) to (x, u, 1).
  const reorder = fromBlocks([
    [identity(n), zeros(n, 1), zeros(n, m)],
    [zeros(m, n), zeros(m, 1), identity(m)],
    [zeros(1, n), identity(1), zeros(1, m)],
  ]);
  return controls.map((control, k) => {
    const read = (quantity: (x: Vector, u: Vector) => number): Matrix => {
      const form = formOf(n + m, (both) => {
        const u = control.slice();
        free.forEach((j, index) => (u[j] = both[n + index]));
        return quantity(both.subarray(0, n), u);
      });
      return pullBack(form, reorder);
    };
    const rate = new Float64Array(n);
    const dynamics = zeros(n, n + 1 + m);
    for (let i = 0; i < n; i++) {
      const { data, cols } = read((x, u) => {
        model.dynamics(x, u, 0, rate);
        return rate[i];
      });
      for (let j = 0; j < cols; j++) dynamics.data[i * cols + j] = (j === n ? 1 : 2) * data[n * cols + j];
    }
    const payoff = read((x, u) => -model.runningCost(x, u, 0));
    if (
      !allFinite(payoff.data) ||
      !allFinite(dynamics.data) ||
      (m > 0 && !factorCholesky(scale(submatrix(payoff, n + 1, n + 1, m, m), -1)))
    )
      throw new SolverFailure(
        'In one mode the formulas are not finite, or an unbounded control has no penalty. Narrow the bounds of the other controls.',
      );
    return {
      control,
      payoff,
      drift: submatrix(dynamics, 0, 0, n, n + 1),
      input: submatrix(dynamics, 0, n + 1, n, m),
      ...noises[k],
    };
  });
}

/** Euler's step of (x, 1) under a drift, which may have further columns for controls. */
export function eulerMap(drift: Matrix, step: number): Matrix {
  const map = fromBlocks([[scale(drift, step)], [zeros(1, drift.cols)]]);
  for (let i = 0; i < map.rows; i++) map.data[i * map.cols + i] += 1;
  return map;
}

/** The best feedback u = gain·(x, 1) at each step, if the mode is kept and the terminal payoff is one quadratic. */
export function riccatiGains(
  { drift, input, payoff }: Mode,
  terminal: Matrix,
  { horizon }: Model,
  steps: number,
): Matrix[] | { escapes: number } {
  const [size, m] = [drift.cols, input.cols];
  const step = horizon.time / steps;
  const map = eulerMap(fromBlocks([[drift, input]]), step);
  const gains: Matrix[] = [];
  let Z = terminal;
  for (let k = steps - 1; k >= 0; k--) {
    const total = scale(add(pullBack(Z, map), payoff, step), 1 / (1 + step * horizon.discount));
    const penalty = scale(submatrix(total, size, size, m, m), -1);
    if (!factorCholesky(penalty) || !Number.isFinite(rowSumNorm(total))) {
      return { escapes: (k + 1) * step };
    }
    gains[k] = leftDivide(penalty, submatrix(total, size, 0, m, size));
    Z = pullBack(total, fromBlocks([[identity(size)], [gains[k]]]));
  }
  return gains;
}

/** The same mode in the offset u − gain·(x, 1). */
export function steer(mode: Mode, gain: Matrix): Mode {
  const { rows: m, cols: size } = gain;
  const substitution = fromBlocks([
    [identity(size), zeros(size, m)],
    [gain, identity(m)],
  ]);
  const payoff = pullBack(mode.payoff, substitution);
  const steeringPayoff = submatrix(payoff, 0, 0, size, size);
  for (let i = 0; i < size; i++) payoff.data.fill(0, i * payoff.cols, i * payoff.cols + size);
  return { ...mode, drift: add(mode.drift, multiply(mode.input, gain)), payoff, steeringPayoff };
}
