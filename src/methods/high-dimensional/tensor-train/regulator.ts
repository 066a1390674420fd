import type { OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { applyMatrix, copy, dot } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';
import { SdreSampler } from '../../riccati/state-dependent/sampler';
import { SolverFailure } from '../../solution';

/** The value function of the problem linearised at rest, in the displacement z from there. */
export class Regulator {
  readonly rest: OperatingPoint;
  readonly P: Matrix;
  /** The rate at which the slowest mode of its loop decays, with half the discount added. */
  readonly decay: number;
  /** The modulus of its fastest pole. */
  readonly speed: number;
  private readonly level: number;

  constructor(model: Model) {
    const sampler = new SdreSampler(model, 'integral');
    this.rest = sampler.coefficients.point;
    const frozen = sampler.freeze(this.rest.state);
    if (!frozen) {
      throw new SolverFailure(
        'The samples need a rest point that a linear feedback can hold, and the Riccati equation has no stabilising ' +
          'solution there. Run LQR to see which mode is to blame, or try a grid method.',
      );
    }
    this.P = copy(sampler.cascade.P);
    this.level = sampler.value(this.rest.state);
    const poles = eigenvalues(sampler.cascade.closedLoop(frozen));
    this.decay = -Math.max(...poles.map(({ re }) => re));
    this.speed = Math.max(...poles.map(({ re, im }) => Math.hypot(re, im)));
  }

  /** Returns the value, and writes the gradient. */
  evaluate(z: Vector, gradient: Vector): number {
    applyMatrix(this.P, z, gradient);
    const value = dot(z, gradient) + this.level;
    for (let i = 0; i < z.length; i++) gradient[i] *= 2;
    return value;
  }
}
