/** The least-squares problem of one axis: all its vectors at once, node first and term second, so in a band. */
import type { Vector } from '../../../model/model';
import { multiply, norm, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { Skyline } from '../../../numerics/skyline';

const INVERSE_ITERATIONS = 2;

export class NormalEquations {
  /** The pairs of nodes that some AₚᵀA_q couples, in the lower triangle. */
  private readonly pairs: [row: number, column: number][];
  /** A row per pair, which holds that entry of AₚᵀA_q for all p and q. */
  private readonly products: Matrix;
  private readonly firstNode: Int32Array;

  constructor(matrices: SparseMatrix[]) {
    const [n, count] = [matrices[0].rows, matrices.length];
    const entries = new Map<number, Vector>();
    const entry = (key: number): Vector =>
      entries.get(key) ?? entries.set(key, new Float64Array(count * count)).get(key)!;
    for (let node = 0; node < n; node++) {
      entry(node * n + node);
      matrices.forEach((A, p) =>
        matrices.forEach((B, q) => {
          for (let a = A.rowStart[node]; a < A.rowStart[node + 1]; a++)
            for (let b = B.rowStart[node]; b < B.rowStart[node + 1] && B.column[b] <= A.column[a]; b++)
              entry(A.column[a] * n + B.column[b])[p * count + q] += A.values[a] * B.values[b];
        }),
      );
    }
    this.pairs = [...entries.keys()].map((key) => [Math.floor(key / n), key % n]);
    this.products = zeros(entries.size, count * count);
    [...entries.values()].forEach((row, at) => this.products.data.set(row, at * row.length));
    this.firstNode = new Int32Array(n).fill(n);
    for (const [row, column] of this.pairs) this.firstNode[row] = Math.min(this.firstNode[row], column);
  }

  /**
   * Block (i, j) is the sum of AₚᵀA_q times entry (pq, ij) of `couplings`. Replaces `right` by the solution, and
   * returns an estimate of the condition number from below, which is infinite if there is no solution.
   */
  solve(couplings: Matrix, rank: number, regularisation: number, right: Vector): number {
    const { firstNode, pairs } = this;
    const M = new Skyline(Int32Array.from(right, (_, row) => firstNode[Math.floor(row / rank)] * rank));
    const { values, rowBase } = M;
    const blocks = multiply(this.products, couplings).data;
    pairs.forEach(([row, column], at) => {
      for (let i = 0; i < rank; i++) {
        const [to, from] = [rowBase[row * rank + i] + column * rank, (at * rank + i) * rank];
        for (let j = row === column ? i : rank - 1; j >= 0; j--) values[to + j] = blocks[from + j];
      }
    });
    let largest = 0;
    for (let i = 0; i < right.length; i++)
      largest = Math.max(largest, (values[rowBase[i] + i] += regularisation));
    if (!M.factor()) return Infinity;
    M.solve(right);

    const probe = right.map((_, i) => 1 + Math.sin(i * i));
    let growth = norm(probe);
    for (let round = 0; round < INVERSE_ITERATIONS; round++) {
      for (let i = 0; i < probe.length; i++) probe[i] /= growth;
      M.solve(probe);
      growth = norm(probe);
    }
    return Number.isFinite(growth) ? largest * growth : Infinity;
  }
}
