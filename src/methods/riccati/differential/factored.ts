/** Symmetric matrices of low rank, which may be indefinite. */
import type { Vector } from '../../../model/model';
import {
  fromBlocks,
  fromRows,
  maxNorm,
  multiply,
  multiplyTransposed,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { Random } from '../../../numerics/random';
import { multiplySparse } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';

/** L diag(d) Lᵀ. Once compressed, L has orthonormal columns and d holds the eigenvalues. */
export interface Factored {
  L: Matrix;
  d: Vector;
}

/** Eigenvalues below this share of the largest are dropped. */
export const NEGLIGIBLE = 1e-12;

export const nothing = (order: number): Factored => ({ L: zeros(order, 0), d: new Float64Array(0) });

export function timesDiagonal(L: Matrix, d: Vector): Matrix {
  const data = L.data.slice();
  for (let at = 0; at < data.length; at += L.cols) for (let k = 0; k < L.cols; k++) data[at + k] *= d[k];
  return { ...L, data };
}

/** basis · core · basisᵀ by its eigenvalues, without those that are negligible beside the largest or `size`. */
export function diagonalised(basis: Matrix, core: Matrix, size: number = 0): Factored {
  if (!(maxNorm(core.data) < Infinity)) return { L: basis, d: new Float64Array(basis.cols).fill(NaN) };
  const { values, vectors } = symmetricEigen(symmetrise(core));
  const floor = NEGLIGIBLE * Math.max(size, ...values.map(Math.abs));
  const kept = values.flatMap((value, k) => (Math.abs(value) > floor ? [k] : []));
  if (kept.length === 0) return nothing(basis.rows);
  return {
    L: multiply(basis, transpose(fromRows(kept.map((k) => vectors[k])))),
    d: Float64Array.from(kept, (k) => values[k]),
  };
}

export function compressedSum(parts: Factored[], size: number = 0): Factored {
  const present = parts.filter(({ d }) => d.length > 0);
  if (present.length === 0) return parts[0];
  const { Q, R } = thinQr(fromBlocks([present.map(({ L }) => L)]));
  const d = Float64Array.from(present.flatMap((part) => Array.from(part.d)));
  return diagonalised(Q, multiply(timesDiagonal(R, d), transpose(R)), size);
}

/** From its action on random vectors, of which there are more until some are to spare, or `most` is passed. */
export function factorSymmetric(X: SparseMatrix, most: number = X.rows): Factored {
  const random = new Random(0);
  for (let count = Math.min(8, X.rows); ; count = Math.min(2 * count, X.rows)) {
    const probes = zeros(X.rows, count);
    probes.data.forEach((_, at) => (probes.data[at] = random.normal()));
    const { Q } = thinQr(multiplySparse(X, probes));
    const factored = diagonalised(Q, multiplyTransposed(Q, multiplySparse(X, Q)));
    if (factored.d.length <= count - 3 || count >= most) return factored;
  }
}
