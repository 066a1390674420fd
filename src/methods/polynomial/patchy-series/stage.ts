/** One step of the problem, on numbers and on truncated polynomials. An ODE takes a Runge–Kutta step with u held. */
import type { Model, Vector } from '../../../model/model';
import { formulasOf } from '../../../model/symbolic';
import { addScaled } from '../../../numerics/dense';
import type { Polynomial } from '../../../numerics/polynomial/algebra';
import type { Monomials } from '../../../numerics/polynomial/monomials';
import { CLASSICAL } from '../../trajectory/runge-kutta';
import { expandIn } from '../rest';

export interface Stage {
  /** What the next step is discounted by. */
  factor: number;
  at(x: Vector, u: Vector): { next: Vector; cost: number };
  /** The next state, and after it the cost. */
  about(space: Monomials, x: Polynomial[], u: Polynomial[], degree: number): Polynomial[];
}

export function stageOf(model: Model, step: number): Stage {
  const { stateCount: n, discrete, horizon } = model;
  const { dynamics, runningCost } = formulasOf(model);
  const exprs = [...dynamics, runningCost];

  /** `rates` gives those of the states and of the cost, each as an array. */
  function advance(x: Float64Array[], rates: (x: Float64Array[]) => Float64Array[]): Float64Array[] {
    if (discrete) return rates(x);
    const end = [...x.map((p) => p.slice()), new Float64Array(x[0].length)];
    let point = x;
    CLASSICAL.b.forEach((weight, k) => {
      const slopes = rates(point);
      const discounted = Math.exp(-horizon.discount * step * CLASSICAL.c[k]);
      slopes.forEach((slope, i) => addScaled(end[i], step * weight * (i < n ? 1 : discounted), slope));
      const ahead = step * (CLASSICAL.c[k + 1] ?? 0);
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
    at(x, u) {
      const end = advance(cells(x), (point) => {
        point.forEach((cell, i) => (state[i] = cell[0]));
        model.dynamics(state, u, 0, velocity);
        rate[n] = model.runningCost(state, u, 0);
        return cells(rate);
      });
      return { next: x.map((_, i) => end[i][0]), cost: end[n][0] };
    },
    about: (space, x, u, degree) =>
      advance(
        x.map((p) => p.subarray(0, space.start[degree + 1])),
        (point) => expandIn(space, exprs, point, u, degree),
      ),
  };
}
