/** The cost as a function of the control alone. Sums are plain; the cell's area is put in when J is reported. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { clamp } from '../../../numerics/axis';
import { addScaled, norm } from '../../../numerics/dense';
import { bicgstab } from '../../../numerics/krylov/bicgstab';
import type { Equation } from './equation';
import type { Preconditioner } from './preconditioners';

const MOST_NEWTON_STEPS = 40;
const STATE_TOLERANCE = 1e-11;

export interface Prices {
  lambda: number;
  eta: number;
  lower: number;
  upper: number;
}

export const pricesOf = (data: TemplateData): Prices => ({
  lambda: data.number('lambda'),
  eta: data.number('eta', 0),
  lower: data.number('lower', -Infinity),
  upper: data.number('upper', Infinity),
});

export const bestControl = (p: number, { lambda, eta, lower, upper }: Prices): number =>
  Math.abs(p) <= eta ? 0 : clamp((Math.sign(p) * eta - p) / lambda, lower, upper);

export class ReducedProblem {
  readonly equation: Equation;
  readonly prices: Prices;
  /** The state and the adjoint of the last control. */
  y: Vector;
  p: Vector;
  /** The iterations of each linear solve so far. */
  readonly inner: number[] = [];
  private readonly preconditioner?: Preconditioner;

  constructor(equation: Equation, prices: Prices, preconditioner?: Preconditioner) {
    this.equation = equation;
    this.prices = prices;
    this.preconditioner = preconditioner;
    this.y = new Float64Array(equation.n ** 2);
    this.p = this.y.slice();
  }

  /** With the Jacobian at the state y, or its transpose. NaN if that fails. */
  solveLinear(y: Vector, right: Vector, transposed: boolean, tolerance: number, start?: Vector): Vector {
    const diagonal = this.equation.reactionAt(y, 1);
    const { x, iterations, residual } = bicgstab(
      (v, out) => this.equation.apply(v, diagonal, transposed, out),
      right,
      {
        tolerance,
        start,
        precondition: this.preconditioner?.(diagonal, transposed),
      },
    );
    this.inner.push(iterations);
    return residual <= Math.max(tolerance, 1e-8) ? x : x.fill(NaN);
  }

  /** A y + c yᶻ − u. */
  imbalance(y: Vector, u: Vector): Vector {
    const out = y.slice();
    this.equation.apply(y, undefined, false, out);
    addScaled(out, 1, this.equation.reactionAt(y, 0));
    addScaled(out, -1, u);
    return out;
  }

  /** NaN if the state equation cannot be solved. */
  cost(u: Vector): number {
    const { lambda, eta } = this.prices;
    const goal = STATE_TOLERANCE * norm(u);
    const y = goal > 0 ? this.y.slice() : u.slice();
    for (let step = 0; ; step++) {
      const left = this.imbalance(y, u);
      if (norm(left) <= goal) break;
      if (step === MOST_NEWTON_STEPS || Number.isNaN(norm(left))) return NaN;
      addScaled(y, -1, this.solveLinear(y, left, false, Math.max(1e-6, (0.3 * goal) / norm(left))));
    }
    this.y = y;
    const { target } = this.equation;
    return u.reduce(
      (sum, v, k) => sum + ((y[k] - target[k]) ** 2 + lambda * v * v) / 2 + eta * Math.abs(v),
      0,
    );
  }

  /** The gradient is that of the smooth part. */
  objective = (u: Vector, gradient: Vector): number => {
    const cost = this.cost(u);
    if (Number.isNaN(cost)) return NaN;
    const miss = this.y.map((value, k) => value - this.equation.target[k]);
    const p = this.solveLinear(this.y, miss, true, 1e-10, this.p);
    if (Number.isNaN(p[0])) return NaN;
    this.p = p;
    gradient.set(p.map((value, k) => value + this.prices.lambda * u[k]));
    return cost;
  };
}
