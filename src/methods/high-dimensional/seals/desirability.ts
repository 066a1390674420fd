/** Ψ and its gradient between the nodes, from a cubic spline through each factor. */
import type { Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { Grid } from '../../../numerics/grid';
import { CubicSpline } from '../../../numerics/spline';
import type { Separated } from './separated';

export class Desirability {
  private readonly grid: Grid;
  private readonly weights: Vector;
  /** Per axis, the B-spline coefficients, those of all terms side by side. */
  private readonly coefficients: Vector[];
  /** Per axis and term: the factor, and its slope times all factors before it. */
  private readonly values: Vector;
  private readonly slopes: Vector;
  private readonly products: Vector;

  constructor(grid: Grid, terms: Separated) {
    const rank = terms.length;
    this.grid = grid;
    this.weights = Float64Array.from(terms, ({ weight }) => weight);
    this.coefficients = grid.axes.map((axis, k) => {
      const nodes = grid.counts[k] + Number(axis.periodic);
      const spline = new CubicSpline(new Grid([axis], [nodes]));
      const all = new Float64Array((nodes + 2) * rank);
      terms.forEach(({ factors }, i) =>
        spline.fit(factors[k]).forEach((c, node) => (all[node * rank + i] = c)),
      );
      return all;
    });
    this.values = new Float64Array(grid.dimension * rank);
    this.slopes = this.values.slice();
    this.products = new Float64Array(rank);
  }

  /** Outside the box, at the nearest point of it. */
  at(x: Vector, gradient?: Vector): number {
    const { grid, values, slopes, products } = this;
    const rank = products.length;
    products.set(this.weights);
    for (let k = 0; k < grid.dimension; k++) {
      const axis = grid.axes[k];
      const c = this.coefficients[k];
      const h = grid.spacing[k];
      const position = (confine(axis, x[k]) - axis.min) / h;
      const cell = Math.min(position | 0, c.length / rank - 4);
      const t = position - cell;
      for (let i = 0, at = cell * rank; i < rank; i++, at++) {
        const left = c[at];
        const own = c[at + rank];
        const right = c[at + 2 * rank];
        const slope = (right - left) / 2;
        const bend = left - 2 * own + right;
        const twist = c[at + 3 * rank] - left - 3 * (right - own);
        const value = own + bend / 6 + t * (slope + t * (bend / 2 + (t * twist) / 6));
        values[k * rank + i] = value;
        slopes[k * rank + i] = (products[i] * (slope + t * (bend + (t * twist) / 2))) / h;
        products[i] *= value;
      }
    }
    let total = 0;
    for (let i = 0; i < rank; i++) total += products[i];
    if (!gradient) return total;
    products.fill(1);
    for (let k = grid.dimension - 1; k >= 0; k--) {
      let sum = 0;
      for (let i = 0; i < rank; i++) {
        sum += slopes[k * rank + i] * products[i];
        products[i] *= values[k * rank + i];
      }
      gradient[k] = sum;
    }
    return total;
  }
}
