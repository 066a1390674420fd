/** Whole row-major matrices. */
import { get, increase, set } from './memory';
import { clear } from './vector';

export function shift(n: i32, a: i32, amount: f64): void {
  for (let i = 0; i < n; i++) increase(a + i * n + i, amount);
}

export function setIdentity(n: i32, a: i32): void {
  clear(n * n, a);
  shift(n, a, 1);
}

export function transpose(rows: i32, cols: i32, a: i32, target: i32): void {
  for (let top = 0; top < rows; top += 16) {
    const bottom = min(rows, top + 16);
    for (let j = 0; j < cols; j++)
      for (let i = top; i < bottom; i++) set(target + j * rows + i, get(a + i * cols + j));
  }
}

/** Copies the upper triangle onto the lower. */
export function mirror(n: i32, a: i32): void {
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) set(a + i * n + j, get(a + j * n + i));
}

export function symmetrise(n: i32, a: i32): void {
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const mean = (get(a + i * n + j) + get(a + j * n + i)) / 2;
      set(a + i * n + j, mean);
      set(a + j * n + i, mean);
    }
  }
}
