/** SY + YT = C for quasi-triangular S and T, by recursive halving (Jonsson and Kågström, 2002). */
import { factorLu, solveLu } from './elimination';
import { get, increase, release, reserve, set } from './memory';
import { addProduct } from './product';
import { clear, copy } from './vector';

/** Where to cut without parting a 2 × 2 block; 0 for a single block. */
function cut(size: i32, t: i32, stride: i32): i32 {
  const middle = size >> 1;
  if (middle === 0 || get(t + middle * stride + middle - 1) === 0) return middle;
  return size === 2 ? 0 : middle + 1;
}

/** At most four unknowns, written out entry by entry. */
function solveBlock(rows: i32, cols: i32, s: i32, m: i32, t: i32, n: i32, y: i32): void {
  const size = rows * cols;
  if (size === 1) {
    set(y, get(y) / (get(s) + get(t)));
    return;
  }
  const system = reserve(24);
  const right = system + 16;
  const pivots = system + 20;
  clear(size * size, system);
  for (let i = 0; i < rows; i++) {
    copy(cols, right + i * cols, y + i * n);
    for (let j = 0; j < cols; j++) {
      const equation = system + (i * cols + j) * size;
      for (let k = 0; k < rows; k++) increase(equation + k * cols + j, get(s + i * m + k));
      for (let k = 0; k < cols; k++) increase(equation + i * cols + k, get(t + k * n + j));
    }
  }
  factorLu(size, system, size, pivots);
  solveLu(size, 1, system, pivots, right);
  for (let i = 0; i < rows; i++) copy(cols, y + i * n, right + i * cols);
  release(system);
}

/** C, at y, becomes Y. The stride of S is m; that of T and Y is n. */
export function solveSylvester(rows: i32, cols: i32, s: i32, m: i32, t: i32, n: i32, y: i32): void {
  const above = cut(rows, s, m);
  const left = cut(cols, t, n);
  if (above > 0 && above >= left) {
    solveSylvester(rows - above, cols, s + above * m + above, m, t, n, y + above * n);
    addProduct(above, rows - above, cols, -1, s + above, m, 1, y + above * n, n, 1, y, n, false);
    solveSylvester(above, cols, s, m, t, n, y);
  } else if (left > 0) {
    solveSylvester(rows, left, s, m, t, n, y);
    addProduct(rows, left, cols - left, -1, y, n, 1, t + left, n, 1, y + left, n, false);
    solveSylvester(rows, cols - left, s, m, t + left * n + left, n, y + left);
  } else solveBlock(rows, cols, s, m, t, n, y);
}
