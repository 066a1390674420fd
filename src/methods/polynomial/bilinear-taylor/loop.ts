/** The reduced closed loop, the replay of its control on the full system, and the open-loop optimum. */
import { admit } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { BandedLu } from '../../../numerics/banded-lu';
import {
  addScaled,
  applyMatrix,
  applyTransposed,
  dot,
  fromRows,
  norm,
  quadraticForm,
  rowOf,
  scale,
  shift,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { lbfgs } from '../../../numerics/lbfgs';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { Integration } from '../../../numerics/ode/integration';
import type { Jacobian } from '../../../numerics/ode/system';
import type { Polynomial } from '../../../numerics/polynomial/algebra';
import type { Monomials } from '../../../numerics/polynomial/monomials';
import { applySparse, toSparse } from '../../../numerics/sparse';
import type { Bilinear, FullSystem } from './system';

const INTERVALS = 300;
const MOST_DESCENT_STEPS = 80;
/** A loop that ends further out than this share of its start has not come home. */
const HOME = 0.1;

type Slices<Result> = Generator<void, Result, void>;

/** Intervals that lengthen with time. A control is a row per interval, and its displacement from rest. */
export interface Clock {
  middles: Vector;
  lengths: Vector;
}

export function clockOf(duration: number): Clock {
  const counts = Float64Array.from({ length: INTERVALS }, (_, k) => k);
  const unit = duration / INTERVALS ** 2;
  return {
    middles: counts.map((k) => unit * (k * k + k + 0.5)),
    lengths: counts.map((k) => unit * (2 * k + 1)),
  };
}

/** The feedback of a degree, on the modes. */
export class ReducedFeedback {
  private readonly space: Monomials;
  private readonly controls: Polynomial[];
  private readonly monomials: Vector;

  constructor(space: Monomials, controls: Polynomial[]) {
    this.space = space;
    this.controls = controls;
    this.monomials = new Float64Array(controls[0].length);
  }

  at(z: Vector): Vector {
    this.space.evaluate(z, this.monomials);
    return Float64Array.from(this.controls, (p) => dot(p, this.monomials));
  }

  /** A row per control, by running through the monomials backwards. */
  slopes(z: Vector): Matrix {
    const { parent, last } = this.space;
    const monomials = this.space.evaluate(z, this.monomials);
    const slopes = zeros(this.controls.length, z.length);
    this.controls.forEach((p, j) => {
      const [shares, row] = [p.slice(), rowOf(slopes, j)];
      for (let i = p.length - 1; i > 0; i--) {
        shares[parent[i]] += shares[i] * z[last[i]];
        row[last[i]] += shares[i] * monomials[parent[i]];
      }
    });
    return slopes;
  }
}

function steered({ A, N }: Bilinear, v: Vector): Matrix {
  const M = { ...A, data: A.data.slice() };
  N.forEach((matrix, j) => addScaled(M.data, v[j], matrix.data));
  return M;
}

/** Nⱼz + Bⱼ. */
function pushes({ N, B }: Bilinear, z: Vector): Vector[] {
  return N.map((matrix, j) => {
    const push = new Float64Array(z.length);
    applyMatrix(matrix, z, push);
    return push.map((value, i) => value + B.data[i * N.length + j]);
  });
}

export type Ending = 'home' | 'trapped' | 'moving' | 'diverged';

export function* reducedLoop(
  { controls: bounds }: Model,
  system: Bilinear,
  restControl: Vector,
  feedback: ReducedFeedback,
  start: Vector,
  { middles }: Clock,
): Slices<{ controls: Matrix; ending: Ending }> {
  const wanted = (z: Vector): Vector => feedback.at(z).map((value, j) => value + restControl[j]);
  const admitted = (u: Vector): Vector => {
    const allowed = u.slice();
    admit(bounds, allowed);
    return allowed;
  };
  const control = (z: Vector): Vector => admitted(wanted(z)).map((value, j) => value - restControl[j]);
  const rate = (_: number, z: Vector, out: Vector): void => {
    const v = control(z);
    applyMatrix(system.A, z, out);
    pushes(system, z).forEach((push, j) => addScaled(out, v[j], push));
  };
  const jacobian = (_: number, z: Vector): Jacobian => {
    const [u, right] = [wanted(z), feedback.slopes(z)];
    const allowed = admitted(u);
    allowed.forEach((value, j) => value !== u[j] && rowOf(right, j).fill(0));
    const M = steered(
      system,
      allowed.map((value, j) => value - restControl[j]),
    );
    // Ones first, so that the pattern is always the full one.
    const sparse = { ...toSparse({ ...M, data: M.data.map(() => 1) }), values: M.data };
    return { sparse, lowRank: { left: fromRows(pushes(system, z)), right } };
  };
  const run = new Integration({ rate, jacobian }, start, 0, { tolerance: 1e-5, maxSteps: 5000 });
  const controls = zeros(middles.length, restControl.length);
  const z = start.slice();
  for (const [k, t] of middles.entries()) {
    while (run.time < t) {
      if (run.step(middles.at(-1)!)) return { controls, ending: 'diverged' };
      yield;
    }
    run.interpolate(t, z);
    rowOf(controls, k).set(control(z));
  }
  if (norm(z) <= HOME * norm(start)) return { controls, ending: 'home' };
  const speed = z.slice();
  rate(0, z, speed);
  return { controls, ending: norm(speed) * middles.at(-1)! < HOME * norm(z) ? 'trapped' : 'moving' };
}

const weightsOf = ({ middles, lengths }: Clock, discount: number): Vector =>
  lengths.map((length, k) => length * Math.exp(-discount * middles[k]));

/** The cost of a control on the full system, by the implicit midpoint rule. `path` has the middle of each interval. */
export function* replay(
  { A, N, B, Q, R, discount }: FullSystem,
  start: Vector,
  controls: Matrix,
  clock: Clock,
): Slices<{ cost: number; path: Vector[] }> {
  const lu = new BandedLu(A);
  const [y, work] = [start.slice(), start.slice()];
  const path: Vector[] = [];
  let cost = 0;
  for (const [k, weight] of weightsOf(clock, discount).entries()) {
    const [v, half, values] = [rowOf(controls, k), clock.lengths[k] / 2, A.values.slice()];
    N.forEach((matrix, j) => addScaled(values, v[j], matrix.values));
    if (!lu.factor(values, -half, 1)) return { cost: Infinity, path };
    const middle = y.slice();
    applyMatrix(B, v, work);
    addScaled(middle, half, work);
    lu.solve(middle);
    applySparse(Q, middle, work);
    cost += weight * (dot(middle, work) + quadraticForm(R, v));
    middle.forEach((value, i) => (y[i] = 2 * value - y[i]));
    path.push(middle);
    yield;
  }
  return { cost, path };
}

/** Minimises the reduced cost by the same rule, with its exact adjoint. Undefined if the descent does not settle. */
export function* openLoopOptimum(
  system: Bilinear,
  start: Vector,
  guess: Matrix,
  clock: Clock,
): Slices<Matrix | undefined> {
  const { B, Q, R, discount } = system;
  const weights = weightsOf(clock, discount);
  const m = guess.cols;
  // In these units the Hessian is near a multiple of the identity.
  const units = guess.data.map((_, k) => Math.sqrt(weights[Math.floor(k / m)] * R.data[(k % m) * (m + 1)]));
  const controlsOf = (x: Vector): Matrix => ({ ...guess, data: x.map((value, k) => value / units[k]) });
  const [work, price] = [start.slice(), new Float64Array(m)];
  const objective = (x: Vector, gradient: Vector): number => {
    const controls = controlsOf(x);
    let [z, cost] = [start, 0];
    const steps = Array.from(weights, (weight, k) => {
      const [v, half] = [rowOf(controls, k), clock.lengths[k] / 2];
      const M = shift(scale(steered(system, v), -half), 1);
      applyMatrix(B, v, work);
      const middle = solveLu(
        factorLu(M),
        z.map((value, i) => value + half * work[i]),
      );
      z = z.map((value, i) => 2 * middle[i] - value);
      cost += weight * (quadraticForm(Q, middle) + quadraticForm(R, v));
      return { v, half, M, middle };
    });
    let costate = new Float64Array(start.length);
    for (let k = steps.length - 1; k >= 0; k--) {
      const { v, half, M, middle } = steps[k];
      applyTransposed(Q, middle, work);
      const pull = solveLu(
        factorLu(transpose(M)),
        costate.map((value, i) => 2 * (value + weights[k] * work[i])),
      );
      applyMatrix(R, v, price);
      pushes(system, middle).forEach((push, j) => {
        gradient[k * m + j] = (2 * weights[k] * price[j] + half * dot(pull, push)) / units[k * m + j];
      });
      costate = costate.map((value, i) => pull[i] - value);
    }
    return cost;
  };
  let steps = 0;
  for (const { x, value, gradient } of lbfgs(
    objective,
    guess.data.map((entry, k) => entry * units[k]),
  )) {
    if (dot(gradient, gradient) <= 1e-5 * value) return controlsOf(x);
    if (++steps > MOST_DESCENT_STEPS) break;
    yield;
  }
  return undefined;
}
