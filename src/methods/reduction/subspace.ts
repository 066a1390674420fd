import { addScaled, dot } from '../../numerics/dense';
import type { Vector } from '../../model/model';

/** The states centre + Σ wₖ·modes[k], with modes that are orthonormal in the model's inner product, unless `duals` are given. */
export class Subspace {
  readonly centre: Vector;
  readonly modes: Vector[];
  private readonly weights: Vector;
  /** The rows that give a state's coordinates: by default the modes times the weights. */
  readonly duals: Vector[];

  constructor(centre: Vector, modes: Vector[], weights: Vector, duals?: Vector[]) {
    this.centre = centre;
    this.modes = modes;
    this.weights = weights;
    this.duals = duals ?? modes.map((mode) => mode.map((value, i) => value * weights[i]));
  }

  get dimension(): number {
    return this.modes.length;
  }

  /** The coordinates of x's projection. */
  project(x: Vector, w: Vector = new Float64Array(this.dimension)): Vector {
    const { centre, duals } = this;
    for (let k = 0; k < duals.length; k++) {
      const dual = duals[k];
      let total = 0;
      for (let i = 0; i < x.length; i++) total += dual[i] * (x[i] - centre[i]);
      w[k] = total;
    }
    return w;
  }

  /** The same for a velocity, which is not measured from the centre. */
  projectRate(rate: Vector, out: Vector): void {
    for (let k = 0; k < this.duals.length; k++) out[k] = dot(this.duals[k], rate);
  }

  lift(w: Vector, x: Vector = new Float64Array(this.centre.length)): Vector {
    x.set(this.centre);
    for (let k = 0; k < this.modes.length; k++) addScaled(x, w[k], this.modes[k]);
    return x;
  }

  distanceTo(x: Vector): number {
    return distance(this.weights, x, this.lift(this.project(x)));
  }
}

export function distance(weights: Vector, from: Vector, to: Vector): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i] * (to[i] - from[i]) ** 2;
  return Math.sqrt(total);
}
