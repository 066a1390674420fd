/** X = L diag(d) Lᵀ throughout, so that no n × n matrix is formed. */
import {
  add,
  applyMatrix,
  applyTransposed,
  fromBlocks,
  maxNorm,
  multiply,
  multiplyTransposed,
  rowOf,
  scale,
  submatrix,
  transpose,
} from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { multiplySparse } from '../../../numerics/sparse';
import { Adi } from './adi';
import { type Coefficients, remembered, type Storage } from './equation';
import { compressedSum, diagonalised, type Factored, factoredSplit, timesDiagonal } from './factored';

const factorOf = remembered(factoredSplit);

const couplingOf = ({ B, N }: Coefficients, { L, d }: Factored): Matrix =>
  d.length > 0 ? add(multiply(timesDiagonal(L, d), multiplyTransposed(L, B)), N) : N;

const gain = (at: Coefficients, X: Factored): Matrix => leftDivide(at.R, transpose(couplingOf(at, X)));

function rate(at: Coefficients, X: Factored): Factored {
  const cost = factorOf(at.Q);
  const blocks = [cost.L, X.L, multiplySparse(at.A, X.L, { transposed: true }), couplingOf(at, X)];
  const { Q: basis, R } = thinQr(fromBlocks([blocks]));
  let left = 0;
  const [C, L, AL, G] = blocks.map(({ cols }) => submatrix(R, 0, (left += cols) - cols, R.rows, cols));
  const factors = [timesDiagonal(C, cost.d), scale(timesDiagonal(L, X.d), 2), scale(G, -1)];
  const partners = [C, AL, transpose(leftDivide(at.R, transpose(G)))];
  // Taking the symmetric part turns 2XA into XA + AᵀX.
  return diagonalised(
    basis,
    multiply(fromBlocks([factors]), transpose(fromBlocks([partners]))),
    maxNorm(cost.d),
  );
}

export const lowRankStorage: Storage<Factored> = {
  fromSplit: factorOf,
  combine(...terms) {
    const parts = terms.map(([weight, { L, d }]) => ({ L, d: d.map((entry) => weight * entry) }));
    if (parts.length === 1) return parts[0];
    return compressedSum(parts, 0.01 * Math.max(...parts.map(({ d }) => maxNorm(d))));
  },
  apply({ L, d }, v, out) {
    const inner = new Float64Array(d.length);
    applyTransposed(L, v, inner);
    applyMatrix(
      L,
      inner.map((entry, k) => entry * d[k]),
      out,
    );
  },
  entry: ({ L, d }, i, j) =>
    rowOf(L, i).reduce((sum, entry, k) => sum + entry * d[k] * L.data[j * L.cols + k], 0),
  bytes: ({ L }) => L.data.byteLength,
  gain,
  rate,
  lyapunov(at, X, factor) {
    const adi = new Adi(at.A, at.B, gain(at, X), factor);
    const shifts = adi.wachspress();
    return (W) => adi.solve(W, shifts, 0.01 * maxNorm(X.d));
  },
};
