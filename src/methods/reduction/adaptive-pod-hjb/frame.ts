/** One window's coordinates: a clock that starts at its cut, and its modes about 0 or about the guessed path. */
import type { Model, Vector } from '../../../model/model';
import { addScaled } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { galerkin } from '../galerkin';
import type { Path } from '../pilot';
import { joined } from '../space-time';
import { Subspace } from '../subspace';
import type { Span } from './partition';
import { type Clock, follow, stepAt } from './stepping';

/** The model for d = x − centre(t), on the window's clock. `drift` is the centre's velocity. */
function moving(
  model: Model,
  from: number,
  length: number,
  centre: (t: number) => Vector,
  drift?: (t: number) => Vector,
): Model {
  const { derivatives, traits } = model;
  const state = new Float64Array(model.stateCount);
  const at = (d: Vector, t: number): Vector => {
    state.set(centre(t));
    addScaled(state, 1, d);
    return state;
  };
  return {
    ...model,
    horizon: { ...model.horizon, time: length },
    traits: drift ? { ...traits, dynamicsUseTime: true, costUsesTime: true } : traits,
    dynamics(d, u, t, out) {
      model.dynamics(at(d, t), u, from + t, out);
      if (drift) addScaled(out, -1, drift(t));
    },
    runningCost: (d, u, t) => model.runningCost(at(d, t), u, from + t),
    terminalCost: (d, t) => model.terminalCost(at(d, t), from + t),
    derivatives: {
      statePattern: () => derivatives.statePattern(),
      stateJacobian: (d, u, t, out) => derivatives.stateJacobian(at(d, t), u, from + t, out),
      controlJacobian: (d, u, t, out) => derivatives.controlJacobian(at(d, t), u, from + t, out),
      costGradient: (d, u, t, ...outs) => derivatives.costGradient(at(d, t), u, from + t, ...outs),
      costHessian: (d, u, t) => derivatives.costHessian(at(d, t), u, from + t),
      terminalGradient: (d, t, out) => derivatives.terminalGradient(at(d, t), from + t, out),
      terminalHessian: (d, t) => derivatives.terminalHessian(at(d, t), from + t),
    },
  };
}

/** A reduced path, lifted, and how far it is from solving the full equation, in L¹ over space and time. */
export interface Simulation {
  path: Path;
  residual: number;
}

/** Its methods take the problem's times. Only `reduced` runs on the window's clock. */
export class Frame {
  readonly span: Span;
  readonly clock: Clock;
  readonly from: number;
  readonly to: number;
  /** The window's part of the guessed path. */
  readonly guess: Path;
  readonly subspace: Subspace;
  readonly reduced: Model;
  private readonly full: Model;
  private readonly centre: (t: number) => Vector;

  constructor(model: Model, guess: Path, span: Span, byEuler: boolean, followsGuess: boolean) {
    const { first, last, basis } = span;
    const times = guess.times.slice(first, last + 1);
    const [states, controls] = [guess.states.slice(first, last + 1), guess.controls.slice(first, last)];
    const [from, to] = [times[0], times[times.length - 1]];
    const origin = new Float64Array(model.stateCount);
    this.span = span;
    this.clock = { times, byEuler };
    [this.from, this.to] = [from, to];
    this.guess = { times, states, controls };
    this.centre = followsGuess ? joined(times, states) : () => origin;
    const velocity = origin.slice();
    let latest = NaN;
    const drift = (t: number): Vector => {
      if (t !== latest)
        model.dynamics(this.centre(from + t), controls[stepAt(times, from + t)], from + t, velocity);
      latest = t;
      return velocity;
    };
    this.full = moving(
      model,
      from,
      to - from,
      (t) => this.centre(from + t),
      followsGuess ? drift : undefined,
    );
    this.subspace = new Subspace(origin, basis.modes, model.weights);
    this.reduced = galerkin(this.full, this.subspace);
  }

  project(x: Vector, t: number): Vector {
    return this.subspace.project(this.offset(x, t));
  }

  lift(w: Vector, t: number): Vector {
    const x = this.subspace.lift(w);
    addScaled(x, 1, this.centre(t));
    return x;
  }

  /** The size of what the modes cannot see. */
  unseen(x: Vector, t: number): number {
    return this.subspace.distanceTo(this.offset(x, t));
  }

  /** The reduced model under the given controls, one for each step. */
  *simulate(start: Vector, controls: Vector[]): Solver<Simulation> {
    const { from, clock, subspace, full } = this;
    const times = clock.times.map((t) => t - from);
    const replay = (_w: Vector, t: number, u: Vector): void => u.set(controls[stepAt(times, t)]);
    const path = yield* follow(
      this.reduced,
      this.project(start, from),
      { ...clock, times },
      replay,
      'residual',
    );
    const rate = start.slice();
    let residual = path.states.length < times.length ? Infinity : 0;
    path.controls.forEach((u, k) => {
      full.dynamics(subspace.lift(path.states[k]), u, times[k], rate);
      const kept = subspace.lift(subspace.project(rate));
      const missed = full.weights.reduce((sum, weight, i) => sum + weight * Math.abs(rate[i] - kept[i]), 0);
      residual += (times[k + 1] - times[k]) * missed;
    });
    const states = path.states.map((w, k) => this.lift(w, clock.times[k]));
    return { path: { ...path, times: clock.times, states }, residual };
  }

  private offset(x: Vector, t: number): Vector {
    const centre = this.centre(t);
    return x.map((value, i) => value - centre[i]);
  }
}
