/** Modes by the energy criterion. They are orthonormal rows. */
import { fromBlocks, fromRows, maxNorm, rowOf, submatrix, transpose } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import { svd } from '../../../numerics/svd';
import { beyond } from './stepping';

const NOISE = 1e-10;

/** `count` leading directions of the rows, or the fewest that hold this share of their energy; never past their rank. */
export function leadingModes(rows: Matrix, energy: number, count?: number): Matrix {
  const { values, left } = svd(
    Array.from({ length: rows.rows }, (_, k) => rowOf(rows, k)),
    NOISE,
  );
  const total = values.reduce((sum, value) => sum + value ** 2, 0);
  let kept = 0;
  for (let held = 0; kept < values.length && held < energy * total; kept++) held += values[kept] ** 2;
  return fromRows(left.slice(0, count ?? kept));
}

/** The modes, followed by the leading directions of what they miss of these rows. */
export function enriched(modes: Matrix, rows: Matrix, energy: number, count?: number): Matrix {
  const missed = beyond(rows, modes);
  if (maxNorm(missed.data) <= NOISE * maxNorm(rows.data)) return modes;
  const added = leadingModes(missed, energy, count);
  const room = Math.min(added.rows, modes.cols - modes.rows);
  return transpose(thinQr(transpose(fromBlocks([[modes], [submatrix(added, 0, 0, room, modes.cols)]]))).Q);
}
