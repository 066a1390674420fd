/** One step of the problem, on numbers and on truncated polynomials. An ODE takes an explicit Runge–Kutta step with u held. */
import type { Model, Vector } from '../../model/model';
import { formulasOf } from '../../model/symbolic';
import { addScaled } from '../../numerics/dense';
import type { Polynomial } from '../../numerics/polynomial/algebra';
import type { Monomials } from '../../numerics/polynomial/monomials';
import { CLASSICAL, type Tableau } from '../trajectory/runge-kutta';
import { expandIn } from './rest';

export interface Stage {
  /** What the next step is discounted by. */
  factor: number;
  at(x: Vector, u: Vector, t?: number): { next: Vector; cost: number };
  /** The next state, and after it the cost. */
  about(space: Monomials, x: Polynomial[], u: Polynomial[], degree: number, t?: number): Polynomial[];
}

export function stageOf(model: Model, step: number, { b, c }: Tableau = CLASSICAL): Stage {
  const { stateCount: n, discrete, horizon } = model;
  const { dynamics, runningCost } = formulasOf(model);
  const exprs = [...dynamics, runningCost];

  /** `rates` gives those of the states and of the cost, each as an array. */
  function advance(
    x: Float64Array[],
    t: number,
    rates: (x: Float64Array[], t: number) => Float64Array[],
  ): Float64Array[] {
    if (discrete) return rates(x, t);
    const end = [...x.map((p) => p.slice()), new Float64Array(x[0].length)];
    let point = x;
    b.forEach((weight, k) => {
      const slopes = rates(point, t + step * c[k]);
      const discounted = Math.exp(-horizon.discount * step * c[k]);
      slopes.forEach((slope, i) => addScaled(end[i], step * weight * (i < n ? 1 : discounted), slope));
      const ahead = step * (c[k + 1] ?? 0);
      point = x.map((p, i) => p.map((value, j) => value + ahead * slopes[i][j]));
    });
    return end;
  }

  const cells = (values: ArrayLike<number>): Vector[] =>
    Array.from(values, (value) => Float64Array.of(value));
  const [state, rate] = [new Float64Array(n), new Float64Array(n + 1)];
  const velocity = rate.subarray(0, n);
  return {
    factor: Math.exp(-horizon.discount * step),
    at(x, u, t = 0) {
      const end = advance(cells(x), t, (point, time) => {
        point.forEach((cell, i) => (state[i] = cell[0]));
        model.dynamics(state, u, time, velocity);
        rate[n] = model.runningCost(state, u, time);
        return cells(rate);
      });
      return { next: x.map((_, i) => end[i][0]), cost: end[n][0] };
    },
    about: (space, x, u, degree, t = 0) =>
      advance(
        x.map((p) => p.subarray(0, space.start[degree + 1])),
        t,
        (point, time) => expandIn(space, exprs, point, u, degree, time),
      ),
  };
}
