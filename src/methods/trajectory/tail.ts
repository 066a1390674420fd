/** A regulator that takes over where a plan of an infinite horizon ends, and the cost that it still pays. */
import { findEquilibrium } from '../../model/equilibrium';
import { expandCost } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { applyMatrix, maxNorm, scale, shift } from '../../numerics/dense';
import { toDense, toSparse } from '../../numerics/sparse';
import { usesTime } from '../riccati/applicability';
import { displace, feedbackOf } from '../riccati/linear-law';
import { designRegulator, type Regulator } from '../riccati/stationary';
import { SolverFailure } from '../solution';
import type { Ending } from './ending';
import type { Pausing } from './sweep';
import { aboutTurnpike } from './turnpike';

export interface Tail {
  ending: Ending;
  control(x: Vector, t: number, u: Vector): void;
  /** What is left to pay from x, beyond the cost of resting. */
  remainder(x: Vector): number;
  /** False where the cost had to be given weights of its own to have a regulator. */
  exact: boolean;
  /** The time in which the slowest mode of the closed loop falls by a factor e. */
  timeConstant: number;
}

/** Added to the weights of the control and the state, as shares of the largest weight. */
const EXTRA_WEIGHTS = [
  [0, 0],
  [0.02, 0],
  [0.02, 0.02],
];

function reweighted(model: Model, onControl: number, onState: number): Model {
  const costHessian: Model['derivatives']['costHessian'] = (x, u, t) => {
    const { xx, xu, uu } = model.derivatives.costHessian(x, u, t);
    return { xx: toSparse(shift(toDense(xx), onState)), xu, uu: shift(uu, onControl) };
  };
  return { ...model, derivatives: { ...model.derivatives, costHessian } };
}

/** How far towards a state the running cost is probed for its terms up to second order. */
const PROBE = 0.01;

/** The running cost under the regulator that its quadratic model misses, such as all of x⁴. */
function unmodelledCost(model: Model, law: Regulator['law']): (x: Vector) => number {
  const feedback = feedbackOf(law);
  const { state: rest, control } = law.equilibrium;
  const [z, probe, u] = [new Float64Array(rest.length + 1), rest.slice(), control.slice()];
  const atRest = model.runningCost(rest, control, 0);
  const along = (share: number): number => {
    for (let i = 0; i < probe.length; i++) probe[i] = rest[i] + share * z[i];
    feedback(probe, u);
    return model.runningCost(probe, u, 0) - atRest;
  };
  return (x) => {
    displace(law, x, z);
    const [whole, ahead, behind] = [along(1), along(PROBE), along(-PROBE)];
    const modelled = (ahead - behind) / (2 * PROBE) + (ahead + behind) / (2 * PROBE ** 2);
    return Math.min(Math.abs(whole - modelled), Math.abs(whole)) || 0;
  };
}

function tailFrom(model: Model, { law, value, P, s, poles }: Regulator, exact: boolean): Tail {
  const feedback = feedbackOf(law);
  const z = new Float64Array(P.rows + 1);
  const hessian = scale(P, 2);
  const atRest = value(law.equilibrium.state);
  const gradient = (x: Vector, _t: number, out: Vector): void => {
    applyMatrix(hessian, displace(law, x, z), out);
    for (let i = 0; i < out.length; i++) out[i] += 2 * s[i];
  };
  const [slowest] = poles;
  const decay = slowest && (model.discrete ? Math.log(Math.hypot(slowest.re, slowest.im)) : slowest.re);
  const timeConstant = slowest ? -1 / decay : 0;
  const unmodelled = exact ? unmodelledCost(model, law) : (): number => 0;
  const lasting = Math.max(timeConstant / 3, Number(model.discrete));
  return {
    ending: { kind: 'tail', cost: value, gradient, hessian: () => hessian, conditions: [] },
    control: (x, _t, u) => feedback(x, u),
    remainder: (x) => Math.max(Math.abs(value(x) - atRest), unmodelled(x) * lasting || 0),
    exact,
    timeConstant,
  };
}

/** Gives nothing where the problem has no rest point at which a regulator can hold it at a finite cost. */
export function* designTail(given: Model): Pausing<Tail | undefined> {
  if (usesTime(given)) return undefined;
  const model = aboutTurnpike(given);
  const equilibrium = findEquilibrium(model);
  if (!equilibrium) return undefined;
  const { Q, R } = expandCost(model, equilibrium);
  const largest = 2 * Math.max(maxNorm(Q.values), maxNorm(R.data)) || 1;
  for (const [onControl, onState] of EXTRA_WEIGHTS) {
    const weighted = onControl
      ? { ...reweighted(model, onControl * largest, onState * largest), equilibrium }
      : model;
    try {
      const design = designRegulator(weighted);
      let step = design.next();
      for (; !step.done; step = design.next()) yield;
      const { lastingCost } = step.value;
      if (lastingCost === 0 || model.horizon.kind !== 'infinite')
        return tailFrom(model, step.value, onControl === 0);
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
    }
  }
  return undefined;
}
