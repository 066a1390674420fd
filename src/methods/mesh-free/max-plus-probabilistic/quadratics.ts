/** A quadratic in x is a symmetric matrix Z with q = yᵀZy, where y = (x, 1). */
import type { Vector } from '../../../model/model';
import {
  applyMatrix,
  fromRows,
  multiply,
  multiplyTransposed,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { coefficientCount } from './options';

/** The form in new variables, where the old ones are `map` times the new. */
export const pullBack = (Z: Matrix, map: Matrix): Matrix => multiplyTransposed(map, multiply(Z, map));

export function valueOf({ rows, data }: Matrix, x: Vector): number {
  const n = rows - 1;
  let sum = data[data.length - 1];
  for (let i = 0; i < n; i++) {
    let row = 2 * data[i * rows + n];
    for (let j = 0; j < n; j++) row += data[i * rows + j] * x[j];
    sum += row * x[i];
  }
  return sum;
}

/** The factors of the lower triangle of Z in q(x), row by row. */
function writeMonomials(x: Vector, out: Vector): Vector {
  let k = 0;
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < i; j++) out[k++] = 2 * x[i] * x[j];
    out[k++] = x[i] * x[i];
  }
  for (let j = 0; j < x.length; j++) out[k++] = 2 * x[j];
  out[k] = 1;
  return out;
}

/** Least squares on fixed points: one pseudo-inverse serves all fits. */
export function quadraticFitter(points: Vector[]): (values: Vector) => Matrix {
  const n = points[0].length;
  const coefficients = new Float64Array(coefficientCount(n));
  const { Q, R } = thinQr(fromRows(points.map((x) => writeMonomials(x, coefficients.slice()))));
  const pseudoInverse = leftDivide(R, transpose(Q));
  return (values) => {
    applyMatrix(pseudoInverse, values, coefficients);
    const Z = zeros(n + 1);
    for (let i = 0, k = 0; i <= n; i++)
      for (let j = 0; j <= i; j++) Z.data[i * (n + 1) + j] = Z.data[j * (n + 1) + i] = coefficients[k++];
    return Z;
  };
}

/** The payoff at one time. */
export interface Level {
  at(x: Vector): number;
}

export class UpperEnvelope implements Level {
  readonly members: Matrix[];
  /** The index of the largest member at the last point. */
  winner = 0;
  private readonly table: Vector;
  private readonly monomials: Vector;

  constructor(members: Matrix[]) {
    this.members = members;
    this.monomials = new Float64Array(coefficientCount(members[0].rows - 1));
    this.table = new Float64Array(members.length * this.monomials.length);
    let k = 0;
    for (const { rows, data } of members)
      for (let i = 0; i < rows; i++) for (let j = 0; j <= i; j++) this.table[k++] = data[i * rows + j];
  }

  at(x: Vector): number {
    const { table } = this;
    const monomials = writeMonomials(x, this.monomials);
    const width = monomials.length;
    const [first, second] = [monomials[0], monomials[1]];
    let largest = -Infinity;
    let winner = 0;
    for (let start = 0; start < table.length; start += width) {
      let value = table[start] * first + table[start + 1] * second + table[start + width - 1];
      for (let k = 2; k < width - 1; k++) value += table[start + k] * monomials[k];
      if (value > largest) {
        largest = value;
        winner = start;
      }
    }
    this.winner = winner / width;
    return largest;
  }
}
