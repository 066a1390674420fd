/** The state equation on n × n inner nodes. A field is an array with x1 running fastest; no n² × n² matrix is formed. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { addScaled, multiply, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';

/** Of x > 0, by Stirling's series far enough out. */
function logGamma(x: number): number {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  return (
    (x - 0.5) * Math.log(x) -
    x +
    Math.log(2 * Math.PI) / 2 +
    1 / (12 * x) -
    1 / (360 * x ** 3) +
    1 / (1260 * x ** 5)
  );
}

/** The fractional centred differences of Ortigueira (2006), times a factor. */
export function rieszMatrix(order: number, n: number, factor: number): Matrix {
  const g = [factor * Math.exp(logGamma(order + 1) - 2 * logGamma(order / 2 + 1))];
  for (let k = 0; k < n; k++) g.push((g[k] * (k - order / 2)) / (k + 1 + order / 2));
  return { rows: n, cols: n, data: zeros(n).data.map((_, k) => g[Math.abs(Math.floor(k / n) - (k % n))]) };
}

export class Equation {
  readonly n: number;
  readonly ticks: Vector[];
  readonly cell: number;
  /** Per axis, K / h^order, and the Riesz matrix with that factor. */
  readonly stiffness: number[];
  readonly riesz: Matrix[];
  /** Per axis, b / 2h. */
  readonly wind: Vector[];
  readonly target: Vector;
  private readonly reaction: Vector;
  private readonly power: number;

  constructor(data: TemplateData, n: number) {
    this.n = n;
    const steps = ['L1', 'L2'].map((name) => data.number(name, 1) / (n + 1));
    const ticks = (this.ticks = steps.map((h) => linspace(h, n * h, n)));
    const sample = (name: string): Vector => {
      const at = data.formula(name);
      return zeros(n).data.map((_, k) => at(ticks[0][k % n], ticks[1][Math.floor(k / n)]));
    };
    const orders = [data.number('alpha'), data.number('beta')];
    this.cell = steps[0] * steps[1];
    this.stiffness = orders.map((order, axis) => data.number(`K${axis + 1}`, 1) / steps[axis] ** order);
    this.riesz = orders.map((order, axis) => rieszMatrix(order, n, this.stiffness[axis]));
    this.wind = steps.map((h, axis) => sample(`b${axis + 1}`).map((value) => value / (2 * h)));
    this.target = sample('target');
    this.reaction = sample('reaction');
    this.power = data.number('power', 1);
  }

  square = (data: Vector): Matrix => ({ rows: this.n, cols: this.n, data });

  /** The derivative of that order of c yᶻ. */
  reactionAt(y: Vector, order: 0 | 1 | 2): Vector {
    const { power } = this;
    const factor = [1, power, power * (power - 1)][order];
    return y.map((value, k) => factor && factor * this.reaction[k] * value ** (power - order));
  }

  /** (A + diag(diagonal)) y, or with Aᵀ. */
  apply(y: Vector, diagonal: Vector | undefined, transposed: boolean, out: Vector): void {
    const { n, riesz, wind } = this;
    out.set(multiply(this.square(y), riesz[0]).data);
    addScaled(out, 1, multiply(riesz[1], this.square(y)).data);
    wind.forEach((b, axis) => {
      const stride = axis ? n : 1;
      for (let low = 0; low + stride < y.length; low++) {
        if (axis === 0 && low % n === n - 1) continue;
        const high = low + stride;
        out[low] += (transposed ? -b[high] : b[low]) * y[high];
        out[high] += (transposed ? b[low] : -b[high]) * y[low];
      }
    });
    if (diagonal) for (let k = 0; k < y.length; k++) out[k] += diagonal[k] * y[k];
  }

  /** Adds a multiple of a column of A, or of Aᵀ. */
  addColumn(node: number, factor: number, transposed: boolean, out: Vector): void {
    const { n, riesz, wind } = this;
    const places = [node % n, Math.floor(node / n)];
    places.forEach((place, axis) => {
      const stride = axis ? n : 1;
      for (let k = 0; k < n; k++)
        out[node + (k - place) * stride] += factor * riesz[axis].data[place * n + k];
      for (const side of [-1, 1].filter((step) => place + step >= 0 && place + step < n)) {
        const other = node + side * stride;
        out[other] += factor * side * (transposed ? wind[axis][node] : -wind[axis][other]);
      }
    });
  }
}
