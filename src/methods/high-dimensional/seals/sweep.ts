/** One sweep of alternating least squares on |AF − G|², in which every inner product is a product of short ones. */
import type { Vector } from '../../../model/model';
import { dot, fromRows, multiply, norm, submatrix, transpose, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { applySparse, forEachEntry } from '../../../numerics/sparse';
import { NormalEquations } from './normal-equations';
import type { Operator } from './operator';
import type { Separated } from './separated';

/** G − A·known, the right side for a correction to `known`. The squared norm cannot be had cheaply afterwards. */
export interface Remainder {
  known: Separated;
  square: number;
}

export interface Swept {
  /** With factors of unit length. */
  terms: Separated;
  /** |AF − remainder|². */
  square: number;
  /** The largest of the sweep. If it is infinite, the other fields mean nothing. */
  condition: number;
}

/** The fit of one set of terms. The columns of its arrays are the terms of G, of A·known, and of A·F. */
interface Layout {
  /** How many functions are known, and how many are being fitted. */
  known: number;
  rank: number;
  /** Per axis, the vector that each column takes. */
  vectorOf: Int32Array[];
  /** Row (i, a) of the pairs runs to the last column of term i; symmetry gives the rest. */
  rowEnd: Int32Array;
  size: number;
}

export class Sweeper {
  private readonly operator: Operator;
  private readonly right: Separated;
  private readonly regularisation: number;
  private readonly equations: NormalEquations[];
  /** Aₚ times a factor, for all p. */
  private readonly images = new WeakMap<Vector, Vector[]>();
  private room = new Float64Array(0);

  constructor(operator: Operator, right: Separated, regularisation: number) {
    this.operator = operator;
    this.right = right;
    this.regularisation = regularisation;
    this.equations = operator.matrices.map((matrices) => new NormalEquations(matrices));
  }

  /** The remainder of an empty sum. */
  whole(): Remainder {
    const products = this.right.flatMap((a) =>
      this.right.map((b) =>
        a.factors.reduce((all, own, k) => all * dot(own, b.factors[k]), a.weight * b.weight),
      ),
    );
    return { known: [], square: products.reduce((a, b) => a + b) };
  }

  bytes(known: number, rank: number): number {
    const { terms, matrices } = this.operator;
    return (
      8 *
      matrices.length *
      terms.length *
      rank *
      (this.right.length + terms.length * (known + (rank + 1) / 2))
    );
  }

  /** Yields after each axis. */
  *sweep(remainder: Remainder, start: Separated): Generator<void, Swept, void> {
    const d = this.equations.length;
    const terms = start.map(({ weight, factors }) => ({ weight, factors: [...factors] }));
    const all = [...remainder.known, ...terms];
    const layout = this.layOut(remainder.known.length, terms.length);
    const { size } = layout;
    if (this.room.length < d * size) this.room = new Float64Array(Math.ceil(1.2 * d * size));
    // Array k holds the product over the axes after k, until its turn; the last, which is all ones, gathers those done.
    const after = (k: number): Vector => this.room.subarray(k * size, (k + 1) * size);
    const before = after(d - 1).fill(1);
    for (let k = d - 1; k > 0; k--) {
      this.multiplyIn(layout, k, all, after(k), after(k - 1));
      yield;
    }
    let condition = 0;
    for (let k = 0; k < d; k++) {
      const others = after(k);
      if (k > 0 && k < d - 1) for (let at = 0; at < size; at++) others[at] *= before[at];
      condition = Math.max(condition, this.refit(layout, k, all, others));
      if (condition === Infinity) return { terms: start, square: NaN, condition };
      this.multiplyIn(layout, k, all, before, before);
      yield;
    }
    return { terms, condition, square: Math.max(0, remainder.square + this.change(layout, all, before)) };
  }

  private layOut(known: number, rank: number): Layout {
    const { terms, matrices } = this.operator;
    const given = this.right.length;
    const vectorOf = matrices.map(({ length }, k) => {
      const vectors = new Int32Array(given + (known + rank) * terms.length);
      for (let column = 0; column < given; column++) vectors[column] = column;
      for (let i = 0, column = given; i < known + rank; i++)
        for (const { slots } of terms) vectors[column++] = given + i * length + slots[k];
      return vectors;
    });
    const rowEnd = Int32Array.from(
      { length: rank * terms.length },
      (_, row) => given + (known + 1 + Math.floor(row / terms.length)) * terms.length,
    );
    return { known, rank, vectorOf, rowEnd, size: rowEnd.reduce((a, b) => a + b) };
  }

  /** The vectors of G on one axis, then each matrix times each function's factor. */
  private vectors(k: number, all: Separated): Vector[] {
    const images = all.flatMap(({ factors }) => {
      const factor = factors[k];
      if (!this.images.has(factor)) {
        const list = this.operator.matrices[k].map((A) => {
          const image = new Float64Array(factor.length);
          applySparse(A, factor, image);
          return image;
        });
        this.images.set(factor, list);
      }
      return this.images.get(factor)!;
    });
    return [...this.right.map(({ factors }) => factors[k]), ...images];
  }

  /** Multiplies each pair of columns by its inner product on axis k. */
  private multiplyIn(
    { rank, vectorOf, rowEnd }: Layout,
    k: number,
    all: Separated,
    from: Vector,
    to: Vector,
  ): void {
    const vectors = this.vectors(k, all);
    const first = vectors.length - rank * this.operator.matrices[k].length;
    const gram = multiply(fromRows(vectors.slice(first)), transpose(fromRows(vectors))).data;
    const index = vectorOf[k];
    const firstColumn = index.length - rowEnd.length;
    for (let row = 0, at = 0; row < rowEnd.length; row++) {
      const base = (index[firstColumn + row] - first) * vectors.length;
      for (let column = 0, end = rowEnd[row]; column < end; column++, at++)
        to[at] = from[at] * gram[base + index[column]];
    }
  }

  /** The weight of each column in AF − remainder, with the given weights for the functions. */
  private columnWeights(weights: number[]): Vector {
    return Float64Array.from([
      ...this.right.map(({ weight }) => -weight),
      ...weights.flatMap((own) => this.operator.terms.map(({ weight }) => weight * own)),
    ]);
  }

  /** Replaces the factors of axis k and the weights by the best ones, and returns the condition number. */
  private refit(
    { known, rank, vectorOf, rowEnd }: Layout,
    k: number,
    all: Separated,
    others: Vector,
  ): number {
    const matrices = this.operator.matrices[k];
    const [count, n, index] = [matrices.length, matrices[0].rows, vectorOf[k]];
    const weights = this.columnWeights(all.map(({ weight }, i) => (i < known ? weight : 1)));
    const first = this.right.length + known * count;
    const sums = zeros(rank * count, first + rank * count);
    const { data, cols } = sums;
    const firstColumn = index.length - rowEnd.length;
    for (let row = 0, at = 0; row < rowEnd.length; row++) {
      const [base, weight] = [(index[firstColumn + row] - first) * cols, weights[firstColumn + row]];
      for (let column = 0, end = rowEnd[row]; column < end; column++, at++)
        data[base + index[column]] += weight * weights[column] * others[at];
    }

    const pulls = multiply(
      submatrix(sums, 0, 0, sums.rows, first),
      fromRows(this.vectors(k, all.slice(0, known))),
    );
    const solution = new Float64Array(n * rank);
    for (let i = 0; i < rank; i++)
      matrices.forEach((A, p) =>
        forEachEntry(A, (row, column, value) => {
          solution[column * rank + i] -= value * pulls.data[(i * count + p) * n + row];
        }),
      );
    const condition = this.equations[k].solve(
      couplingsOf(sums, rank, count),
      rank,
      this.regularisation,
      solution,
    );
    for (let i = 0; i < rank; i++) {
      const term = all[known + i];
      const factor = term.factors[k].map((_, node) => solution[node * rank + i]);
      term.weight = norm(factor);
      if (term.weight > 0) term.factors[k] = factor.map((entry) => entry / term.weight);
    }
    return condition;
  }

  /** |AF|² − 2⟨AF, remainder⟩, from the inner products of all pairs of columns. */
  private change({ rowEnd }: Layout, all: Separated, products: Vector): number {
    const weights = this.columnWeights(all.map(({ weight }) => weight));
    const firstColumn = weights.length - rowEnd.length;
    let total = 0;
    for (let row = 0, at = 0; row < rowEnd.length; row++) {
      const own = rowEnd[row] - this.operator.terms.length;
      let sum = 0;
      for (let column = 0; column < rowEnd[row]; column++, at++)
        sum += (column < own ? 2 : 1) * weights[column] * products[at];
      total += weights[firstColumn + row] * sum;
    }
    return total;
  }
}

/** Rearranges the last columns of `sums`, (ip, jq) for j ≤ i, into the whole matrix (pq, ij). */
function couplingsOf({ data, rows, cols }: Matrix, rank: number, count: number): Matrix {
  const couplings = zeros(count * count, rank * rank);
  for (let i = 0; i < rank; i++)
    for (let j = 0; j <= i; j++)
      for (let p = 0; p < count; p++)
        for (let q = 0; q < count; q++) {
          const value = data[(i * count + p) * cols + cols - rows + j * count + q];
          couplings.data[((p * count + q) * rank + i) * rank + j] = value;
          couplings.data[((q * count + p) * rank + j) * rank + i] = value;
        }
  return couplings;
}
