import { addScaled, copy, fromRows, multiply, rowOf } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';

const DOMINANCE = 1.05;
const MOST_SWAPS = 200;

/** The rows that elimination with row pivoting takes. */
function pivotRows(Q: Matrix): number[] {
  const rest = copy(Q);
  return Array.from({ length: Q.cols }, (_, j) => {
    let best = 0;
    for (let i = 1; i < Q.rows; i++)
      if (Math.abs(rest.data[i * Q.cols + j]) > Math.abs(rest.data[best * Q.cols + j])) best = i;
    const pivot = rowOf(rest, best).slice();
    for (let i = 0; i < Q.rows; i++) addScaled(rowOf(rest, i), -rest.data[i * Q.cols + j] / pivot[j], pivot);
    return best;
  });
}

/**
 * Rows of a tall Q of full rank that span nearly the largest volume (Goreinov and others, 2010), and the C with
 * Q = C · Q[rows]. No entry of C exceeds 1.05.
 */
export function maxvol(Q: Matrix): { rows: number[]; C: Matrix } {
  const rows = pivotRows(Q);
  const C = multiply(Q, invert(fromRows(rows.map((i) => rowOf(Q, i)))));
  for (let swap = 0; swap < MOST_SWAPS; swap++) {
    let largest = 0;
    for (let k = 1; k < C.data.length; k++) if (Math.abs(C.data[k]) > Math.abs(C.data[largest])) largest = k;
    const pivot = C.data[largest];
    if (!(Math.abs(pivot) > DOMINANCE)) break;
    const [row, j] = [Math.floor(largest / C.cols), largest % C.cols];
    const change = rowOf(C, row).slice();
    change[j] -= 1;
    for (let i = 0; i < C.rows; i++) addScaled(rowOf(C, i), -C.data[i * C.cols + j] / pivot, change);
    rows[j] = row;
  }
  return { rows, C };
}
