/** The real Schur form and the eigenvalues. */
import { copy, rowOf, transpose } from './dense';
import type { Matrix } from './matrix-types';
import { openWorkspace } from './wasm/workspace';

/** A = basisᵀ · T · basis. T is upper triangular but for a 2 × 2 block per pair of complex eigenvalues. */
export interface Schur {
  T: Matrix;
  /** The Schur vectors, as rows. */
  basis: Matrix;
}

export interface Complex {
  re: number;
  im: number;
}

/** T is NaN if A is not finite. */
export function realSchur(A: Matrix): Schur {
  const space = openWorkspace();
  const [t, basis] = [space.put(A.data), space.reserve(A.data.length)];
  if (!space.kernels.triangularise(A.rows, t, basis)) space.look(t, A.data.length).fill(NaN);
  return { T: space.take(t, A.rows), basis: space.take(basis, A.rows) };
}

/** In no particular order; NaN if A is not finite. */
export function eigenvalues(A: Matrix): Complex[] {
  const space = openWorkspace();
  const t = space.put(A.data);
  const found = space.kernels.triangularise(A.rows, t, 0);
  const T = { rows: A.rows, cols: A.rows, data: space.look(t, A.data.length) };
  if (!found) T.data.fill(NaN);
  const values: Complex[] = [];
  for (const block of diagonalBlocks(T)) values.push(...blockEigenvalues(T, block));
  return values;
}

export interface DiagonalBlock {
  at: number;
  size: number;
}

export function diagonalBlocks({ rows: n, data }: Matrix): DiagonalBlock[] {
  const blocks: DiagonalBlock[] = [];
  for (let at = 0; at < n; at += blocks.at(-1)!.size) {
    blocks.push({ at, size: at + 1 < n && data[(at + 1) * n + at] !== 0 ? 2 : 1 });
  }
  return blocks;
}

export function blockEigenvalues({ rows: n, data }: Matrix, { at, size }: DiagonalBlock): Complex[] {
  const corner = at * n + at;
  if (size === 1) return [{ re: data[corner], im: 0 }];
  const re = (data[corner] + data[corner + n + 1]) / 2;
  const im = Math.sqrt(Math.max(0, -((data[corner] - re) ** 2) - data[corner + 1] * data[corner + n]));
  return [
    { re, im },
    { re, im: -im },
  ];
}

/** The change of basis that turns (x, y), in coordinates i and i + 1, onto coordinate i. */
export function rotate({ T, basis }: Schur, i: number, x: number, y: number): void {
  const length = Math.hypot(x, y);
  if (length === 0) return;
  const [cos, sin, n] = [x / length, y / length, T.rows];
  const turn = (data: Float64Array, first: number, gap: number, stride: number): void => {
    for (let k = 0, at = first; k < n; k++, at += stride) {
      const kept = data[at];
      data[at] = cos * kept + sin * data[at + gap];
      data[at + gap] = cos * data[at + gap] - sin * kept;
    }
  };
  turn(T.data, i * n, n, 1);
  turn(T.data, i, 1, n);
  turn(basis.data, i * n, n, 1);
}

/** The Schur form of Aᵀ from that of A: reversing the basis makes the transposed T upper triangular again. */
export function transposeSchur({ T, basis }: Schur): Schur {
  const reversed = copy(basis);
  for (let i = 0; i < T.rows; i++) reversed.data.set(rowOf(basis, T.rows - 1 - i), i * T.rows);
  return { T: { ...T, data: transpose(T).data.reverse() }, basis: reversed };
}

export function asSchur(A: Matrix | Schur): Schur {
  return 'basis' in A ? A : realSchur(A);
}
