import type { Matrix } from './matrix-types';
import { openWorkspace } from './wasm/workspace';

/**
 * Eigenvalues in descending order and orthonormal eigenvectors of a symmetric matrix, accurate relative to its
 * norm: tridiagonal form, then QR steps. The values are NaN if the matrix is not finite.
 */
export function symmetricEigen({ rows: n, data }: Matrix): { values: number[]; vectors: Float64Array[] } {
  const space = openWorkspace();
  const [a, values, vectors] = [space.put(data), space.reserve(n), space.reserve(n * n)];
  const unit = space.kernels.normalise(n * n, a);
  const found = space.kernels.symmetricEigen(n, a, values, vectors);
  const { heap } = space;
  const order = Array.from({ length: n }, (_, k) => k).sort((p, q) => heap[values + q] - heap[values + p]);
  return {
    values: order.map((k) => (found ? unit * heap[values + k] : NaN)),
    vectors: order.map((k) => heap.slice(vectors + k * n, vectors + (k + 1) * n)),
  };
}
