import type { Matrix } from './matrix-types';
import { svd } from './svd';

/**
 * Eigenvalues in descending order and orthonormal eigenvectors of a small symmetric matrix, accurate relative
 * to its norm. A shift makes the matrix positive definite, and then they are its singular values and vectors.
 */
export function symmetricEigen({ rows, data }: Matrix): { values: number[]; vectors: Float64Array[] } {
  const shift = 2 * Math.sqrt(data.reduce((total, value) => total + value * value, 0)) || 1;
  const columns = Array.from({ length: rows }, (_, j) => {
    const column = data.slice(j * rows, (j + 1) * rows);
    column[j] += shift;
    return column;
  });
  const { values, left } = svd(columns);
  return { values: values.map((value) => value - shift), vectors: left };
}
