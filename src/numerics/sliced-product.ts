/** Matrix products that hand control back every few tens of milliseconds. */
import { blockAt, zeros } from './dense';
import type { Matrix } from './matrix-types';
import { addProduct } from './product-kernel';

const MULTIPLICATIONS_PER_SLICE = 2e8;

/** With `symmetric`, the product is known to be so, and only half of it is computed. */
export function* multiplyInSlices(
  A: Matrix,
  B: Matrix,
  { symmetric = false }: { symmetric?: boolean } = {},
): Generator<undefined, Matrix, void> {
  const result = zeros(A.rows, B.cols);
  // Each slice copies B to the kernels, so slices are as tall as time allows; a symmetric half needs a few.
  const tallest = symmetric ? Math.max(64, A.rows / 4) : A.rows;
  const height =
    4 * Math.ceil(Math.max(16, Math.min(tallest, MULTIPLICATIONS_PER_SLICE / (A.cols * B.cols || 1))) / 4);
  for (let top = 0; top < A.rows; top += height) {
    const left = symmetric ? top : 0;
    const [rows, cols] = [Math.min(height, A.rows - top), B.cols - left];
    addProduct(rows, A.cols, cols, 1, blockAt(A, top, 0), blockAt(B, 0, left), blockAt(result, top, left));
    if (A.rows * A.cols * B.cols > MULTIPLICATIONS_PER_SLICE / 16) yield;
  }
  const { data, cols } = result;
  for (let i = 0; symmetric && i < cols; i++)
    for (let j = 0; j < i; j++) data[i * cols + j] = data[j * cols + i];
  return result;
}

/** Runs a generator to its end without looking at what it yields. */
export function finish<Result>(work: Generator<unknown, Result, void>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
