/**
 * The infinite-horizon regulator. With x and u measured from the equilibrium, V = xᵀPx + 2sᵀx + c and
 * u = −Kx − k. A discount λ enters the Riccati equation as A − λ/2, or in discrete time as e^(−λ/2) (A, B).
 */
import { brief } from '../../model/describe';
import { linearise, type Linearisation } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { costScale } from '../../model/rest-step';
import { factorCholesky } from '../../numerics/cholesky';
import {
  add,
  dot,
  fromBlocks,
  maxNorm,
  multiply,
  quadraticForm,
  scale,
  shift,
  transpose,
  zeros,
} from '../../numerics/dense';
import { leftDivide } from '../../numerics/lu';
import type { Matrix } from '../../numerics/matrix-types';
import { solveRiccati, type RiccatiFailure, type RiccatiSolution } from '../../numerics/riccati/algebraic';
import type { Work } from '../../numerics/riccati/equation';
import type { Complex } from '../../numerics/schur';
import { toDense } from '../../numerics/sparse';
import { SolverFailure } from '../solution';
import { controlWeightNeed, expansionPoint, requireUsable } from './applicability';
import { displace, type LinearLaw } from './linear-law';

export interface Regulator {
  law: LinearLaw;
  value(x: Vector): number;
  /** The P, s and c of that value. */
  P: Matrix;
  s: Vector;
  c: number;
  /** What the closed loop pays per unit of time for ever, without discount. Unless 0, the value is infinite. */
  lastingCost: number;
  /** Of the linearised closed loop itself, not shifted by the discount; least stable first. */
  poles: Complex[];
  residual: number;
  linearisation: Linearisation;
}

const UNBOUNDED =
  'The Riccati equation has no stabilising solution that minimises the cost. Usually Q is indefinite, so ' +
  'that the cost has no lower bound, or a mode is all but out of reach of the control. Check the signs in ' +
  'the running cost, or try a finite horizon.';

const column = (data: Vector): Matrix => ({ rows: data.length, cols: 1, data });

export function* designRegulator(model: Model): Work<Regulator> {
  const equilibrium = expansionPoint(model);
  const linearisation = linearise(model, equilibrium);
  requireUsable(model, linearisation);
  const { B, R, N } = linearisation;
  const [A, Q] = [toDense(linearisation.A), toDense(linearisation.Q)];
  const { discrete } = model;
  const halfRate = model.horizon.discount / 2;
  const discounted = discrete
    ? { A: scale(A, Math.exp(-halfRate)), B: scale(B, Math.exp(-halfRate)) }
    : { A: shift(A, -halfRate), B };
  const riccati = yield* solveRiccati({ ...discounted, Q, R, N }, { discrete });
  if (!riccati.solved) throw new SolverFailure(explainFailure(model, riccati));

  const { s, k, c, lastingCost } = affineTerms(model, linearisation, A, riccati);
  const law = { states: model.states, equilibrium, gain: fromBlocks([[riccati.gain, k]]) };
  const P = riccati.X;
  const z = new Float64Array(model.stateCount + 1);
  return {
    law,
    value: (x) => quadraticForm(P, displace(law, x, z)) + 2 * dot(s.data, z) + c,
    P,
    s: s.data,
    c,
    lastingCost,
    poles: riccati.poles.map((pole) => undiscounted(model, pole)),
    residual: riccati.residual,
    linearisation,
  };
}

function affineTerms(
  model: Model,
  linear: Linearisation,
  A: Matrix,
  { X: P, gain: K }: RiccatiSolution,
): { s: Matrix; k: Matrix; c: number; lastingCost: number } {
  const { discrete } = model;
  const { discount } = model.horizon;
  const { B, R, constant } = linear;
  const [d, q, r] = [linear.drift, linear.q, linear.r].map(column);
  const Bt = transpose(B);
  const factor = discrete ? Math.exp(-discount) : 1;
  const weight = discrete ? add(R, multiply(multiply(Bt, P), B), factor) : R;
  if (!factorCholesky(weight)) throw new SolverFailure(UNBOUNDED);

  let [s, k] = [zeros(B.rows, 1), zeros(B.cols, 1)];
  let restLevel = 0;
  const Pd = multiply(P, d);
  if ([d, q, r].some(({ data }) => maxNorm(data) > 0)) {
    const closed = add(A, multiply(B, K), -1);
    const closedT = transpose(closed);
    const slope = add(q, multiply(transpose(K), r), -1);
    s = discrete
      ? leftDivide(shift(scale(closedT, -factor), 1), add(slope, multiply(closedT, Pd), factor))
      : leftDivide(shift(scale(closedT, -1), discount), add(slope, Pd));
    k = leftDivide(weight, add(r, multiply(Bt, discrete ? add(s, Pd) : s), factor));
    if (discount === 0) {
      const rest = leftDivide(shift(closed, discrete ? -1 : 0), add(multiply(B, k), d, -1)).data;
      restLevel = quadraticForm(P, rest) + 2 * dot(s.data, rest);
    }
  }
  const driftCost = factor * (2 * dot(s.data, d.data) + (discrete ? dot(d.data, Pd.data) : 0));
  const saving = quadraticForm(weight, k.data);
  return {
    s,
    k,
    ...valueConstant(model, { constant, driftCost, saving, restLevel, costScale: costScale(linear) }),
  };
}

/** `restLevel` is V without its constant where the closed loop comes to rest. */
export function valueConstant(
  { discrete, horizon: { discount } }: Model,
  terms: Record<'constant' | 'driftCost' | 'saving' | 'restLevel' | 'costScale', number>,
): { c: number; lastingCost: number } {
  const { constant, driftCost, saving } = terms;
  const rate = constant + driftCost - saving;
  if (discount > 0) return { c: rate / (discrete ? -Math.expm1(-discount) : discount), lastingCost: 0 };
  // Without a discount, V is 0 where the closed loop comes to rest, provided that resting there is free.
  const rounding = 1e-9 * (Math.abs(constant) + Math.abs(driftCost) + saving) + 1e-13 * terms.costScale;
  const free = Math.abs(rate) <= rounding;
  return { c: free ? -terms.restLevel : rate * Infinity, lastingCost: free ? 0 : rate };
}

function undiscounted({ discrete, horizon: { discount } }: Model, { re, im }: Complex): Complex {
  const factor = Math.exp(discount / 2);
  return discrete ? { re: re * factor, im: im * factor } : { re: re + discount / 2, im };
}

export function describeMode({ re, im }: Complex): string {
  const real = Math.abs(re) < 1e-9 * Math.max(1, Math.abs(im)) ? '0' : brief(re);
  return im === 0 ? real : `${real} ± ${brief(Math.abs(im))}i`;
}

export function explainFailure(model: Model, failure: RiccatiFailure): string {
  if (!('mode' in failure))
    return failure.reason === 'control-weight' ? `LQR ${controlWeightNeed(model)}.` : UNBOUNDED;
  const mode = `the mode with eigenvalue ${describeMode(undiscounted(model, failure.mode))}`;
  if (failure.reason === 'unseen-mode') {
    return (
      `There is no stabilising solution: ${mode} lies on the boundary of stability and the cost does not see ` +
      'it, so ever weaker damping is ever cheaper. Put a weight on every state, or change the discount.'
    );
  }
  const system = model.traits.dynamicsDegree <= 1 ? 'The system' : 'The linearisation at the equilibrium';
  return (
    `${system} is not stabilisable: ${mode} does not decay, and the control cannot move it. Let a control ` +
    'act on that mode, or try a larger discount or a finite horizon.'
  );
}
