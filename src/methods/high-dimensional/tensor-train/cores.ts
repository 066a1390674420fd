/** The algebra of a train's cores, each a left × size × right array whose last index runs fastest. */
import { multiply, rowsOf, submatrix, transpose } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { thinSvd } from '../../../numerics/svd';

export interface Core {
  left: number;
  size: number;
  right: number;
  data: Float64Array;
}

export const tall = ({ left, size, right, data }: Core): Matrix => ({ rows: left * size, cols: right, data });
const wide = ({ left, size, right, data }: Core): Matrix => ({ rows: left, cols: size * right, data });

export const fromTall = ({ rows, cols, data }: Matrix, size: number): Core => ({
  left: rows / size,
  size,
  right: cols,
  data,
});

/** Each of these applies M to one of the three indices. */
export const onLeft = (M: Matrix, core: Core): Core => ({
  ...core,
  left: M.rows,
  data: multiply(M, wide(core)).data,
});
export const onRight = (M: Matrix, core: Core): Core =>
  fromTall(multiply(tall(core), transpose(M)), core.size);
export function onMiddle(M: Matrix, core: Core): Core {
  const data = new Float64Array(core.data.length);
  rowsOf(wide(core)).forEach((slab, a) =>
    data.set(multiply(M, { rows: core.size, cols: core.right, data: slab }).data, a * slab.length),
  );
  return { ...core, data };
}

/** The same train, read from its other end. */
export function reversed(cores: readonly Core[]): Core[] {
  return cores.toReversed().map(({ left, size, right, data: old }) => {
    const data = new Float64Array(old.length);
    for (let a = 0, at = 0; a < left; a++)
      for (let i = 0; i < size; i++)
        for (let b = 0; b < right; b++) data[(b * size + i) * left + a] = old[at++];
    return { left: right, size, right: left, data };
  });
}

/** The fewest leading left singular vectors that leave out at most `tolerance` of A, in the Frobenius norm. */
export function leadingSpace(A: Matrix, tolerance: number, most: number): Matrix {
  const { U, values } = thinSvd(A);
  if (U.cols === 0) return { rows: A.rows, cols: 1, data: new Float64Array(A.rows).fill(1, 0, 1) };
  let allowance = (tolerance * Math.hypot(...values)) ** 2;
  let rank = U.cols;
  while (rank > 1 && (allowance -= values[rank - 1] ** 2) > 0) rank--;
  return submatrix(U, 0, 0, U.rows, Math.min(rank, most));
}

/** Replaces each core by an orthonormal basis of its columns, and hands the rest on to the next. */
function swept(given: readonly Core[], basisOf: (A: Matrix) => Matrix): Core[] {
  const cores = [...given];
  for (let k = 0; k + 1 < cores.length; k++) {
    const Q = basisOf(tall(cores[k]));
    cores[k + 1] = onLeft(multiply(transpose(Q), tall(cores[k])), cores[k + 1]);
    cores[k] = fromTall(Q, cores[k].size);
  }
  return cores;
}

/** The lowest ranks within the relative `tolerance`: Oseledets's rounding. */
export function rounded(cores: readonly Core[], tolerance: number, most: number): Core[] {
  const orthogonal = reversed(swept(reversed(cores), (A) => thinQr(A).Q));
  return swept(orthogonal, (A) => leadingSpace(A, tolerance / Math.sqrt(cores.length), most));
}

export const ranksOf = (cores: readonly Core[]): number[] => [1, ...cores.map(({ right }) => right)];
