import type { Model, Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import { integrate } from '../../../numerics/integrate';
import { admit } from '../../../model/controls';
import type { Law } from './law';
import type { Regulator } from './regulator';
import type { TensorTrain } from './train';

/** What takes over near the rest point. */
export interface InnerBox {
  halfWidth: Vector;
  value: TensorTrain | Regulator;
}

export interface Path {
  times: number[];
  /** From rest. */
  displacements: Vector[];
  diverged: boolean;
  /** With the penalty of softened bounds; Infinity if the path blows up. */
  cost: number;
}

const PATH_TIMES = 200;
const MOST_STEPS = 4000;

const isWithin = (z: Vector, halfWidth: Vector): boolean =>
  z.every((entry, i) => Math.abs(entry) <= halfWidth[i]);

export class Feedback {
  readonly model: Model;
  readonly law: Law;
  readonly train: TensorTrain;
  readonly inner?: InnerBox;
  private readonly z: Vector;
  private readonly gradient: Vector;

  constructor(model: Model, law: Law, train: TensorTrain, inner?: InnerBox) {
    [this.model, this.law, this.train, this.inner] = [model, law, train, inner];
    [this.z, this.gradient] = [new Float64Array(model.stateCount), new Float64Array(model.stateCount)];
  }

  /** In an array that the next call overwrites. */
  displace(x: Vector): Vector {
    const { z, model, law } = this;
    for (let i = 0; i < z.length; i++) z[i] = displacement(model.states[i], law.rest.state[i], x[i]);
    return z;
  }

  value(x: Vector): number {
    const { inner } = this;
    const z = this.displace(x);
    return (inner && isWithin(z, inner.halfWidth) ? inner.value : this.train).evaluate(z, this.gradient);
  }

  control(x: Vector, u: Vector): void {
    this.value(x);
    this.law.control(x, this.gradient, u);
  }

  fly(start: Vector, duration: number): Path {
    const { model, law } = this;
    const n = start.length;
    const u = new Float64Array(model.controlCount);
    let calls = 0;
    const rate = (t: number, y: Vector, out: Vector): void => {
      const x = y.subarray(0, n);
      calls++;
      this.control(x, u);
      admit(model.controls, u);
      model.dynamics(x, u, t, out.subarray(0, n));
      out[n] = Math.exp(-model.horizon.discount * t) * law.cost(x, u);
    };
    const times = Array.from({ length: PATH_TIMES + 1 }, (_, k) => (duration * k) / PATH_TIMES);
    const { status, state, outputs } = integrate(
      { rate, quadratures: 1 },
      Float64Array.of(...start, 0),
      0,
      duration,
      {
        times,
        maxStep: duration / 50,
        stop: () => 6 * MOST_STEPS - calls,
      },
    );
    const states = outputs.map((y) => y.subarray(0, n));
    return {
      times: times.slice(0, states.length),
      displacements: states.map((x) => this.displace(x).slice()),
      diverged: status !== 'done' && status !== 'stopped',
      cost: status === 'done' ? state[n] : Infinity,
    };
  }
}
