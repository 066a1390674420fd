/** Symmetric matrices of low rank, which may be indefinite. */
import type { Vector } from '../../../model/model';
import { factorSplit, type SplitMatrix, unsplit, writeRow } from '../../../model/split-matrix';
import {
  fromBlocks,
  fromRows,
  maxNorm,
  multiply,
  norm,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { forEachEntry } from '../../../numerics/sparse';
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

/** abᵀ + baᵀ as a difference of two squares. */
function factoredPair([a, b]: [Vector, Vector]): Factored {
  const [left, right] = [norm(a), norm(b)];
  if (left * right === 0) return nothing(a.length);
  const columns = [1, -1].map((sign) => a.map((entry, i) => entry / left + (sign * b[i]) / right));
  return {
    L: transpose(fromRows(columns)),
    d: Float64Array.of(0.5, -0.5).map((half) => half * left * right),
  };
}

/** An indefinite matrix has no Cholesky factor, and is summed row by row instead. */
function factoredSparse(local: SparseMatrix): Factored[] {
  const n = local.rows;
  const C = factorSplit(unsplit(local), n);
  if (typeof C !== 'string') return [{ L: transpose(C), d: new Float64Array(C.rows).fill(1) }];
  const filled = new Set<number>();
  forEachEntry(local, (i, _, value) => value === 0 || filled.add(i));
  return Array.from(filled, (i) =>
    factoredPair([new Float64Array(n).fill(0.5, i, i + 1), writeRow(unsplit(local), i, new Float64Array(n))]),
  );
}

export const factoredSplit = ({ local, outer }: SplitMatrix): Factored =>
  compressedSum([...factoredSparse(local), ...outer.map(factoredPair)]);
