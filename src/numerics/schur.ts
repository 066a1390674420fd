/** The real Schur form, by Householder reduction and Francis's double-shift QR iteration. */
import { addScaled, copy, identity, maxNorm, norm, rowOf, transpose } from './dense';
import type { Matrix } from './matrix-types';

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

/** A similarity transform in progress. Without a basis only the eigenvalues are kept right. */
type Reduction = { T: Matrix; basis?: Matrix };

export function realSchur(A: Matrix): Schur {
  const schur = { T: copy(A), basis: identity(A.rows) };
  triangularise(schur);
  return schur;
}

/** In no particular order; NaN if A is not finite. */
export function eigenvalues(A: Matrix): Complex[] {
  const T = copy(A);
  triangularise({ T });
  return diagonalBlocks(T).flatMap((block) => blockEigenvalues(T, block));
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
export function rotate({ T, basis }: Reduction, i: number, x: number, y: number): void {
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
  if (basis) turn(basis.data, i * n, n, 1);
}

/** Turns x into v, so that I − v vᵀ maps the old x onto the first axis. False when it lies there already. */
function makeReflector(x: Float64Array): boolean {
  if (x.every((value, i) => i === 0 || value === 0)) return false;
  const largest = maxNorm(x);
  for (let i = 0; i < x.length; i++) x[i] /= largest;
  const length = norm(x);
  x[0] += x[0] < 0 ? -length : length;
  const divisor = Math.sqrt(length * Math.abs(x[0]));
  for (let i = 0; i < x.length; i++) x[i] /= divisor;
  return true;
}

function reflectRows(M: Matrix, v: Float64Array, first: number): void {
  const sums = new Float64Array(M.cols);
  v.forEach((entry, i) => addScaled(sums, entry, rowOf(M, first + i)));
  v.forEach((entry, i) => addScaled(rowOf(M, first + i), -entry, sums));
}

function toHessenberg({ T, basis }: Reduction): void {
  const { rows: n, data } = T;
  for (let k = 1; k < n - 1; k++) {
    const v = Float64Array.from({ length: n - k }, (_, i) => data[(k + i) * n + k - 1]);
    if (!makeReflector(v)) continue;
    reflectRows(T, v, k);
    if (basis) reflectRows(basis, v, k);
    for (let row = 0; row < n; row++) {
      let sum = 0;
      for (let j = 0; j < v.length; j++) sum += data[row * n + k + j] * v[j];
      for (let j = 0; j < v.length; j++) data[row * n + k + j] -= sum * v[j];
    }
    for (let i = k + 1; i < n; i++) data[i * n + k - 1] = 0;
  }
}

/** Reflects `count` triples, whose entries are `gap` apart. */
function reflectTriples(
  data: Float64Array,
  v: Float64Array,
  first: number,
  gap: number,
  stride: number,
  count: number,
): void {
  const a = v[0];
  const b = v[1];
  const c = v[2];
  for (let k = 0, at = first; k < count; k++, at += stride) {
    const sum = a * data[at] + b * data[at + gap] + c * data[at + 2 * gap];
    data[at] -= sum * a;
    data[at + gap] -= sum * b;
    data[at + 2 * gap] -= sum * c;
  }
}

/** Chases one bulge down the unreduced block from row `low` to row `high`. */
function francisSweep(reduction: Reduction, low: number, high: number, exceptional: boolean): void {
  const { T, basis } = reduction;
  const { rows: n, data } = T;
  const entry = (i: number, j: number): number => data[i * n + j];
  // The shifts are the eigenvalues of the trailing block, taken relative to the top entry against cancellation.
  const kick = exceptional ? Math.abs(entry(high, high - 1)) + Math.abs(entry(high - 1, high - 2)) : 0;
  const upper = entry(high - 1, high - 1) + 0.7 * kick - entry(low, low);
  const lower = entry(high, high) + 0.8 * kick - entry(low, low);
  const below = entry(low + 1, low);
  const v = Float64Array.of(
    (upper * lower - entry(high - 1, high) * entry(high, high - 1)) / below + entry(low, low + 1),
    entry(low + 1, low + 1) - entry(low, low) - upper - lower,
    entry(low + 2, low + 1),
  );
  const [top, right] = basis ? [0, n] : [low, high + 1];
  for (let k = low; k < high - 1; k++) {
    if (k > low) for (let i = 0; i < 3; i++) v[i] = entry(k + i, k - 1);
    if (!makeReflector(v)) continue;
    const left = Math.max(low, k - 1);
    reflectTriples(data, v, k * n + left, n, 1, right - left);
    reflectTriples(data, v, top * n + k, 1, n, Math.min(high, k + 3) + 1 - top);
    if (basis) reflectTriples(basis.data, v, k * n, n, 1, n);
    if (k > low) data[(k + 1) * n + k - 1] = data[(k + 2) * n + k - 1] = 0;
  }
  rotate(reduction, high - 1, entry(high - 1, high - 2), entry(high, high - 2));
  data[high * n + high - 2] = 0;
}

function splitRealPair(reduction: Reduction, at: number): void {
  const { rows: n, data } = reduction.T;
  const corner = at * n + at;
  const halfGap = (data[corner] - data[corner + n + 1]) / 2;
  const discriminant = halfGap ** 2 + data[corner + 1] * data[corner + n];
  if (discriminant < 0) return;
  rotate(reduction, at, halfGap + (halfGap < 0 ? -1 : 1) * Math.sqrt(discriminant), data[corner + n]);
  data[corner + n] = 0;
}

function triangularise(reduction: Reduction): void {
  const { rows: n, data } = reduction.T;
  toHessenberg(reduction);
  const size = maxNorm(data);
  let sweeps = 0;
  for (let high = n - 1; high > 0;) {
    if (!Number.isFinite(size) || sweeps > 300) return void data.fill(NaN);
    let low = high;
    for (; low > 0; low--) {
      const neighbours = Math.abs(data[low * n + low]) + Math.abs(data[(low - 1) * n + low - 1]);
      // Tiny neighbours ask for more than rounding allows; after many sweeps the matrix's own size decides.
      const reference = sweeps > 30 ? size : neighbours || size;
      if (Math.abs(data[low * n + low - 1]) <= Number.EPSILON * reference) break;
    }
    if (low > 0) data[low * n + low - 1] = 0;
    if (high - low >= 2) {
      francisSweep(reduction, low, high, ++sweeps % 10 === 0);
    } else {
      if (low < high) splitRealPair(reduction, low);
      high = low - 1;
      sweeps = 0;
    }
  }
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
