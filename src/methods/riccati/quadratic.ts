import type { OperatingPoint } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { finish } from '../../numerics/sliced-product';
import { SolverFailure } from '../solution';
import { whyNotLqr } from './applicability';
import { feedbackOf } from './linear-law';
import { designRegulator, type Regulator } from './stationary';

export interface QuadraticApproximation extends Pick<Regulator, 'law' | 'P' | 's' | 'c'> {
  equilibrium: OperatingPoint;
  value(x: Vector): number;
  /** Not confined to the admissible set. */
  control(x: Vector, u: Vector): void;
}

/** The infinite-horizon LQR solution, for other methods to start from; undefined where it has no finite value. */
export function quadraticApproximation(model: Model): QuadraticApproximation | undefined {
  if (model.horizon.kind !== 'infinite' || whyNotLqr(model)) return undefined;
  try {
    const { law, P, s, c, value, lastingCost } = finish(designRegulator(model));
    return lastingCost === 0
      ? { law, P, s, c, equilibrium: law.equilibrium, value, control: feedbackOf(law) }
      : undefined;
  } catch (error) {
    if (error instanceof SolverFailure) return undefined;
    throw error;
  }
}
