import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { dot } from './dense';
import { svd } from './svd';

const columnsOf = (rows, cols, entry) =>
  Array.from({ length: cols }, (_, j) => Float64Array.from({ length: rows }, (_row, i) => entry(i, j)));

test.each([
  [9, 5],
  [5, 9],
])('a %i by %i matrix has the values of another library, and is rebuilt', (rows, cols) => {
  const columns = columnsOf(rows, cols, (i, j) => Math.sin(1 + i * i + 3 * i * j + j * j * j));
  const { values, left, right } = svd(columns);
  const oracle = new SingularValueDecomposition(new Matrix(columns.map((column) => [...column])), {
    autoTranspose: true,
  });
  expect(values).toHaveLength(5);
  values.forEach((value, k) => expect(value).toBeCloseTo(oracle.diagonal[k], 12));
  columns.forEach((column, j) =>
    column.forEach((entry, i) => {
      expect(values.reduce((total, value, k) => total + value * left[k][i] * right[k][j], 0)).toBeCloseTo(
        entry,
        12,
      );
    }),
  );
});

test('the vectors of an ill-conditioned matrix are orthonormal', () => {
  const { left, right } = svd(columnsOf(40, 30, (i, j) => 1 / (i + j + 1)));
  for (const vectors of [left, right]) {
    vectors.forEach((a, p) => vectors.forEach((b, q) => expect(dot(a, b)).toBeCloseTo(Number(p === q), 12)));
  }
});

test('only the rank is returned', () => {
  expect(
    svd(
      columnsOf(8, 6, (i, j) => i + 2 * j),
      1e-12,
    ).values,
  ).toHaveLength(2);
  expect(svd(columnsOf(3, 3, () => 0)).values).toEqual([]);
  expect(svd([]).values).toEqual([]);
});
