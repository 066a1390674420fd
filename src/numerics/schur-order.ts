import { scale, submatrix, zeros } from './dense';
import { factorLu, solveLu } from './lu';
import type { Matrix } from './matrix-types';
import { blockEigenvalues, diagonalBlocks, rotate, type Complex, type Schur } from './schur';

/** X with A X + X B = C, for blocks so small that the equation can be written out entry by entry. */
function solveSmallSylvester(A: Matrix, B: Matrix, C: Matrix): Matrix {
  const { rows, cols } = C;
  const size = rows * cols;
  const system = zeros(size);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      const equation = (i * cols + j) * size;
      for (let k = 0; k < rows; k++) system.data[equation + k * cols + j] += A.data[i * rows + k];
      for (let k = 0; k < cols; k++) system.data[equation + i * cols + k] += B.data[k * cols + j];
    }
  }
  return { rows, cols, data: solveLu(factorLu(system), C.data) };
}

/** Exchanges neighbouring diagonal blocks, by turning the second one's invariant subspace to the front. */
function swapBlocks(schur: Schur, at: number, first: number, second: number): void {
  const { T } = schur;
  const X = solveSmallSylvester(
    scale(submatrix(T, at, at, first, first), -1),
    submatrix(T, at + first, at + first, second, second),
    submatrix(T, at, at + first, first, second),
  );
  const size = first + second;
  const span = Array.from({ length: second }, (_, j) =>
    Array.from({ length: size }, (_, i) => (i < first ? X.data[i * second + j] : Number(i - first === j))),
  );
  span.forEach((column, j) => {
    for (let i = size - 2; i >= j; i--) {
      const [x, y] = [column[i], column[i + 1]];
      if (y === 0) continue;
      rotate(schur, at + i, x, y);
      const [cos, sin] = [x / Math.hypot(x, y), y / Math.hypot(x, y)];
      for (const v of span) [v[i], v[i + 1]] = [cos * v[i] + sin * v[i + 1], cos * v[i + 1] - sin * v[i]];
    }
  });
  for (let i = second; i < size; i++) T.data.fill(0, (at + i) * T.cols + at, (at + i) * T.cols + at + second);
}

/** Moves the wanted eigenvalues to the top left, in place, and returns how many there are. */
export function orderSchur(schur: Schur, wanted: (eigenvalue: Complex) => boolean): number {
  const passedSizes: number[] = [];
  let count = 0;
  for (const block of diagonalBlocks(schur.T)) {
    if (!wanted(blockEigenvalues(schur.T, block)[0])) {
      passedSizes.unshift(block.size);
      continue;
    }
    let { at } = block;
    for (const size of passedSizes) swapBlocks(schur, (at -= size), size, block.size);
    count += block.size;
  }
  return count;
}
