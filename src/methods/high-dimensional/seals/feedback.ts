/** V = −λ ln Ψ and u = λR⁻¹Bᵀ∇Ψ/Ψ, where Ψ stands above the solver's error. */
import { compileVector } from '../../../model/compile';
import type { Model } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import type { Estimate } from '../../solution';
import type { Floors } from './accuracy';
import type { Desirability } from './desirability';
import type { Equation } from './equation';

/** A grid cannot resolve a steeper ln Ψ than this per cell; the bound keeps u finite at an edge where Ψ = 0. */
const STEEPEST = 4;

export type Feedback = Required<Pick<Estimate, 'value' | 'control'>>;

export function feedbackMaker(
  model: Model,
  { lambda, offset, gains, cheapest }: Equation,
  grid: Grid,
): (psi: Desirability, floors: Floors) => Feedback {
  const { stateCount: n, controlCount: m } = model;
  const [gainsAt, cheapestAt] = [gains.flat(), cheapest].map((list) => compileVector('x', list));
  const [gain, gradient] = [new Float64Array(n * m), new Float64Array(n)];
  return (psi, { floor, leastDivisor }) => ({
    value(x) {
      if (model.targetMargin && model.targetMargin(x) <= 0) return model.terminalCost(x, 0);
      const desirability = psi.at(x);
      return desirability > floor && grid.contains(x) ? offset - lambda * Math.log(desirability) : NaN;
    },
    control(x, _t, u) {
      const desirability = Math.max(leastDivisor, psi.at(x, gradient));
      gainsAt(x, gain);
      cheapestAt(x, u);
      for (let k = 0; k < n; k++) {
        const steepest = STEEPEST / grid.spacing[k];
        const slope = clamp(gradient[k] / desirability, -steepest, steepest);
        for (let j = 0; j < m; j++) u[j] += gain[k * m + j] * slope;
      }
    },
  });
}
