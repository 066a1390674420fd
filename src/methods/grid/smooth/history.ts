/** V as an interpolant at each stored time, and the feedback that follows from its gradient. */
import type { Model, Vector } from '../../../model/model';
import { clamp, confine } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import type { Interpolant } from '../../../numerics/interpolant';
import type { Estimate } from '../../solution';
import { searchedHamiltonian, searchedOpponent } from './hamiltonian';

export class History {
  private readonly interpolant: Interpolant;
  private readonly degree: number;
  /** Falling, in the order in which they are computed. */
  private readonly times: number[] = [];
  private readonly slices: Float64Array[] = [];

  /** Between the stored times V is a polynomial of this degree. */
  constructor(interpolant: Interpolant, degree: number) {
    this.interpolant = interpolant;
    this.degree = degree;
  }

  /** A slice takes the place of one stored for the same time. */
  store(time: number, coefficients: Float64Array): void {
    if (this.times.at(-1) !== time) this.times.push(time);
    this.slices[this.times.length - 1] = coefficients;
  }

  at(x: Vector, t: number): number {
    const { times, slices, interpolant } = this;
    const last = times.length - 1;
    if (last === 0 || t <= times[last]) return interpolant.evaluate(slices[last], x);
    const time = Math.min(t, times[0]);
    const count = Math.min(this.degree, last) + 1;
    const interval = Math.floor((times[0] - time) / (times[0] - times[1]));
    const first = clamp(interval - ((count - 2) >> 1), 0, last + 1 - count);
    let sum = 0;
    for (let i = first; i < first + count; i++) {
      let weight = 1;
      for (let j = first; j < first + count; j++)
        if (j !== i) weight *= (time - times[j]) / (times[i] - times[j]);
      sum += weight * interpolant.evaluate(slices[i], x);
    }
    return sum;
  }
}

export type SmoothEstimate = Required<Pick<Estimate, 'value' | 'control'>> & Estimate;

/** The gradient is a central difference over `reach` cells each way, taken at the nearest point of the grid. */
export function estimateFrom(model: Model, grid: Grid, history: History, reach: number): SmoothEstimate {
  const hamiltonian = searchedHamiltonian(model);
  const [point, gradient, velocity] = [0, 1, 2].map(() => new Float64Array(grid.dimension));
  const opponent = model.disturbances && searchedOpponent(model.disturbances);
  function gradientAt(x: Vector, t: number): Vector {
    grid.axes.forEach((axis, k) => (point[k] = confine(axis, x[k])));
    grid.axes.forEach(({ min, max, periodic }, k) => {
      const [centre, nudge] = [point[k], reach * grid.spacing[k]];
      const low = periodic ? centre - nudge : Math.max(centre - nudge, min);
      const high = periodic ? centre + nudge : Math.min(centre + nudge, max);
      point[k] = high;
      const above = history.at(point, t);
      point[k] = low;
      gradient[k] = (above - history.at(point, t)) / (high - low);
      point[k] = centre;
    });
    return gradient;
  }
  return {
    value: (x, t) => (grid.contains(x) ? history.at(x, t) : NaN),
    control: (x, t, u) => void hamiltonian(x, t, gradientAt(x, t), u, velocity),
    disturbance: opponent && ((x, u, t, w) => void opponent(x, u, t, gradientAt(x, t), w, velocity)),
  };
}
