import { addScaled, dot, identity, norm, rowOf, submatrix, transpose } from './dense';
import type { Matrix } from './matrix-types';

export interface Qr {
  Q: Matrix;
  R: Matrix;
}

export interface PivotedQr extends Qr {
  order: Int32Array;
  rank: number;
}

function factor(A: Matrix, tolerance?: number): PivotedQr {
  const W = transpose(A);
  const order = Int32Array.from({ length: A.cols }, (_, j) => j);
  const reflectors: Float64Array[] = [];
  const reflect = (v: Float64Array, x: Float64Array): void => addScaled(x, -dot(v, x), v);
  let floor = 0;
  for (let k = 0; k < Math.min(A.rows, A.cols); k++) {
    const tail = (j: number): Float64Array => rowOf(W, order[j]).subarray(k);
    if (tolerance !== undefined) {
      const norms = Array.from(order, (_, j) => (j < k ? -1 : norm(tail(j))));
      const best = Math.max(k, norms.indexOf(Math.max(...norms)));
      if (k === 0) floor = tolerance * norms[best];
      if (norms[best] <= floor) break;
      [order[k], order[best]] = [order[best], order[k]];
    }
    const v = tail(k).slice();
    v[0] += (v[0] < 0 ? -1 : 1) * norm(v);
    const size = norm(v) / Math.SQRT2 || 1;
    reflectors.push(v.map((value) => value / size));
    for (let j = k; j < A.cols; j++) reflect(reflectors[k], tail(j));
    tail(k).fill(0, 1);
  }
  const rank = reflectors.length;
  const Qt = { rows: rank, cols: A.rows, data: new Float64Array(rank * A.rows) };
  for (let j = 0; j < rank; j++) {
    rowOf(Qt, j).set(rowOf(identity(rank), j));
    for (let k = j; k >= 0; k--) reflect(reflectors[k], rowOf(Qt, j).subarray(k));
  }
  return { Q: transpose(Qt), R: transpose(submatrix(W, 0, 0, A.cols, rank)), order, rank };
}

export function thinQr(A: Matrix): Qr {
  const { Q, R } = factor(A);
  return { Q, R };
}

export function pivotedQr(A: Matrix, tolerance: number = 1e-14): PivotedQr {
  return factor(A, tolerance);
}
