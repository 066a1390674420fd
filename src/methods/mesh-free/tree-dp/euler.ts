/** One time step of a model, and the cost of a sequence of them. */
import type { Model, Vector } from '../../../model/model';
import { clamp, confine } from '../../../numerics/axis';
import { BandedLu } from '../../../numerics/banded-lu';
import { allFinite, maxNorm } from '../../../numerics/dense';

const NEWTON = { steps: 30, tolerance: 1e-9, slow: 0.25 };

/** Where a step ends: in the box, on an edge that ends the run, or nowhere. */
export type Landing = 'inside' | 'outside' | 'broken';

export class Euler {
  readonly model: Model;
  readonly step: number;
  /** Over one step. */
  readonly decay: number;
  private readonly rate: Vector;
  private readonly periodic: number[];
  private readonly implicit?: { factors: BandedLu; jacobian: Vector; linear: boolean };
  private factored = false;

  constructor(model: Model, step: number, implicit: boolean) {
    const { traits, horizon, states } = model;
    this.model = model;
    this.step = step;
    this.decay = Math.exp(-horizon.discount * step);
    this.rate = new Float64Array(model.stateCount);
    this.periodic = states.flatMap(({ periodic }, i) => (periodic ? [i] : []));
    if (!implicit) return;
    const pattern = model.derivatives.statePattern();
    this.implicit = {
      factors: new BandedLu(pattern),
      jacobian: new Float64Array(pattern.column.length),
      linear: traits.dynamicsDegree <= 1 && !traits.dynamicsUseTime,
    };
  }

  advance(x: Vector, u: Vector, t: number, next: Vector): Landing {
    const { model, rate, step } = this;
    if (model.discrete) model.dynamics(x, u, t, next);
    else if (!this.implicit) {
      model.dynamics(x, u, t, rate);
      for (let i = 0; i < x.length; i++) next[i] = x[i] + step * rate[i];
    } else if (!this.solve(x, u, t + step, next)) return 'broken';
    if (!allFinite(next)) return 'broken';
    for (const i of this.periodic) next[i] = confine(model.states[i], next[i]);
    return model.boundary.kind !== 'window' && this.isOutside(next) ? 'outside' : 'inside';
  }

  isOutside(x: Vector): boolean {
    return this.model.states.some(({ min, max }, i) => {
      const rounding = 1e-12 * (max - min);
      return x[i] < min - rounding || x[i] > max + rounding;
    });
  }

  /** Of the step from x to `next`, discounted to t. One that leaves the box is cut where it crosses the edge. */
  cost(x: Vector, u: Vector, t: number, next: Vector, landing: Landing): number {
    if (landing === 'broken') return NaN;
    const { model, step } = this;
    const running = step * model.runningCost(x, u, t);
    if (landing === 'inside') return running;
    const { boundary, states, discrete, horizon } = model;
    if (boundary.kind !== 'value') return Infinity;
    let share = 1;
    for (const [i, { min, max }] of discrete ? [] : states.entries()) {
      const edge = clamp(next[i], min, max);
      if (edge !== next[i]) share = Math.min(share, Math.max(0, (edge - x[i]) / (next[i] - x[i])));
    }
    const place = next.map((entry, i) => x[i] + share * (entry - x[i]));
    return (
      share * running + Math.exp(-horizon.discount * share * step) * boundary.cost(place, t + share * step)
    );
  }

  /** The states and the cost under one control per step, with no merging. */
  replay(start: Vector, controls: Vector[]): { states: Vector[]; cost: number } {
    const { model, step, decay } = this;
    const states = [start];
    let [cost, discount] = [0, 1];
    for (const [n, u] of controls.entries()) {
      const next = new Float64Array(start.length);
      const landing = this.advance(states[n], u, n * step, next);
      if (landing === 'broken') return { states, cost: Infinity };
      cost += discount * this.cost(states[n], u, n * step, next, landing);
      states.push(next);
      if (landing === 'outside') return { states, cost };
      discount *= decay;
    }
    return {
      states,
      cost: cost + discount * model.terminalCost(states[controls.length], model.horizon.time),
    };
  }

  /** Newton's method on z = x + Δt f(z, u, t). It keeps its factors, between calls too, while they serve. */
  private solve(x: Vector, u: Vector, t: number, z: Vector): boolean {
    const { model, rate, step } = this;
    const { factors, jacobian, linear } = this.implicit!;
    let inherited = this.factored;
    z.set(x);
    for (let k = 0, last = Infinity; k < NEWTON.steps; k++) {
      if (!this.factored) {
        model.derivatives.stateJacobian(z, u, t, jacobian);
        this.factored = factors.factor(jacobian, -step, 1);
        if (!this.factored) return false;
      }
      model.dynamics(z, u, t, rate);
      for (let i = 0; i < x.length; i++) rate[i] = x[i] + step * rate[i] - z[i];
      factors.solve(rate);
      for (let i = 0; i < x.length; i++) z[i] += rate[i];
      if (linear) return true;
      const change = maxNorm(rate);
      if (change <= NEWTON.tolerance * maxNorm(z)) return true;
      this.factored = change < NEWTON.slow * last;
      last = change;
      if (this.factored || !inherited) continue;
      // Factors from another node may have thrown the iterate towards another root.
      z.set(x);
      [inherited, last] = [false, Infinity];
    }
    return false;
  }
}
