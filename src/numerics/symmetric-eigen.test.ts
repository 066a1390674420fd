import { expect, test } from 'vitest';
import { applyMatrix, fromRows, norm } from './dense';
import { symmetricEigen } from './symmetric-eigen';

test('an indefinite, singular matrix has its known eigenpairs', () => {
  const A = fromRows([
    [0, 1, 0],
    [1, 0, 1],
    [0, 1, 0],
  ]);
  const { values, vectors } = symmetricEigen(A);
  const image = new Float64Array(3);
  [Math.SQRT2, 0, -Math.SQRT2].forEach((expected, k) => {
    expect(values[k]).toBeCloseTo(expected, 13);
    expect(norm(vectors[k])).toBeCloseTo(1, 13);
    applyMatrix(A, vectors[k], image);
    expect(norm(image.map((value, i) => value - expected * vectors[k][i]))).toBeLessThan(1e-13);
  });
});
