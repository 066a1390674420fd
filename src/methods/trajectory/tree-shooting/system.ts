/**
 * The linear system of one step. A subtree's unknowns lie together: those of its children, the vertex's own variables and
 * multipliers, and then the multipliers of its arcs.
 */
import type { Vector } from '../../../model/model';
import { submatrix, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import type { Local, Piece } from './glued';

export class Singular extends Error {}

export class Vertex {
  readonly piece: Piece;
  readonly depth: number;
  readonly children: Vertex[];
  /** Where the subtree, the vertex's block and its arcs begin, and where they end. */
  readonly first: number;
  readonly at: number;
  readonly arcsAt: number;
  readonly end: number;
  /** The variables that the parent's arc holds, and those that this vertex's arcs hold. */
  readonly inward: number[];
  readonly outward: number[];
  /** Per multiplier of its arcs, the child's unknown. */
  readonly below: number[];
  local: Local;
  /** B⁻¹ among `inward` followed by `outward`. */
  interface: Matrix = zeros(0);
  solves = 0;
  private block?: SparseMatrix;
  private factors?: SparseLu;

  constructor(piece: Piece, depth: number = 0, first: number = 0, inward: number[] = []) {
    [this.piece, this.depth, this.first, this.inward, this.local] = [
      piece,
      depth,
      first,
      inward,
      piece.at(piece.values),
    ];
    let next = first;
    this.children = piece.children.map((arc) => {
      const child = new Vertex(arc.piece, depth + 1, next, arc.theirs);
      next = child.end;
      return child;
    });
    this.outward = piece.children.flatMap(({ own }) => own);
    this.below = this.children.flatMap((child) => child.inward.map((index) => child.at + index));
    this.at = next;
    this.arcsAt = next + piece.values.length + this.local.defects.length;
    this.end = this.arcsAt + this.outward.length;
  }

  /** Children before their parents. */
  all(): Vertex[] {
    return [...this.children.flatMap((child) => child.all()), this];
  }

  factor(lambda: number, delta: number): void {
    const { hessian, jacobian } = this.local;
    const [size, n] = [this.arcsAt - this.at, this.piece.values.length];
    this.block = fromEntries(size, size, [
      ...hessian,
      ...jacobian.flatMap(([i, j, value]): Entry[] => [
        [n + i, j, value],
        [j, n + i, value],
      ]),
      ...Array.from({ length: size }, (_, i): Entry => [i, i, i < n ? lambda : -delta]),
    ]);
    this.factors = factorSparse(this.block);
    if (!this.factors) throw new Singular();
    const shared = [...this.inward, ...this.outward];
    const distinct = [...new Set(shared)];
    const units = zeros(size, distinct.length);
    distinct.forEach((index, k) => (units.data[index * units.cols + k] = 1));
    const [{ data }, columns] = [this.factors.solve(units), shared.map((index) => distinct.indexOf(index))];
    this.solves += distinct.length;
    this.interface = zeros(shared.length);
    shared.forEach((row, i) =>
      columns.forEach(
        (column, j) => (this.interface.data[i * shared.length + j] = data[row * units.cols + column]),
      ),
    );
  }

  /** A block of `interface`. */
  coupling(rows: 'in' | 'out', cols: 'in' | 'out'): Matrix {
    const place = (side: string): number[] =>
      side === 'in' ? [0, this.inward.length] : [this.inward.length, this.outward.length];
    const [[top, height], [left, width]] = [place(rows), place(cols)];
    return submatrix(this.interface, top, left, height, width);
  }

  /** x = B⁻¹(r − Cᵀy) on this vertex's block, for the multipliers y of its own arcs if any. Arrays begin at `base`. */
  solve(r: Vector, x: Vector, base: number, y?: Vector): void {
    const data = r.slice(this.at - base, this.arcsAt - base);
    if (y) this.outward.forEach((index, k) => (data[index] -= y[k]));
    this.solves++;
    x.set(this.factors!.solve({ rows: data.length, cols: 1, data }).data, this.at - base);
  }

  /** Per arc's row, the parent's variable minus the child's. */
  gaps(x: Vector, base: number): Vector {
    return Float64Array.from(this.outward, (index, k) => x[this.at + index - base] - x[this.below[k] - base]);
  }

  /** Adds Cᵀy of this vertex's arcs. */
  spread(y: Vector, out: Vector, base: number): void {
    this.outward.forEach((index, k) => {
      out[this.at + index - base] += y[k];
      out[this.below[k] - base] -= y[k];
    });
  }

  /** The subtree's matrix times x. Both arrays begin at `base`. */
  apply(x: Vector, out: Vector, base: number, delta: number): void {
    for (const child of this.children) child.apply(x, out, base, delta);
    applySparse(this.block!, x.subarray(this.at - base), out.subarray(this.at - base));
    const y = x.subarray(this.arcsAt - base, this.end - base);
    out.set(
      this.gaps(x, base).map((gap, k) => gap - delta * y[k]),
      this.arcsAt - base,
    );
    this.spread(y, out, base);
  }
}

/** Cp B⁻¹ Cpᵀ, plus on the diagonal what each child answers, plus D. */
export function arcMatrix(vertex: Vertex, answerOf: (child: Vertex) => Matrix, delta: number): Matrix {
  const S = vertex.coupling('out', 'out');
  let at = 0;
  for (const { rows, data } of vertex.children.map(answerOf)) {
    data.forEach(
      (value, k) =>
        (S.data[(at + Math.floor(k / rows)) * S.cols + at + (k % rows)] +=
          value + (k % (rows + 1) ? 0 : delta)),
    );
    at += rows;
  }
  return S;
}
