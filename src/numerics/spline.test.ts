import { expect, test } from 'vitest';
import { Grid } from './grid';
import { Random } from './random';
import { SparseGrid, sparseGridSize } from './sparse-grid';
import { CubicSpline } from './spline';

const axis = (min, max, periodic = false) => ({ name: 'x', min, max, periodic });

function fitted(interpolant, dimension, f) {
  const values = Float64Array.from({ length: interpolant.size }, (_, node) =>
    f(interpolant.point(node, new Float64Array(dimension))),
  );
  const coefficients = interpolant.fit(values);
  return { values, at: (x) => interpolant.evaluate(coefficients, Float64Array.from(x)) };
}

test.each([[[4]], [[5]], [[12, 4]], [[5, 6, 7]], [[4, 5, 4, 6]]])(
  'a spline on %j nodes is exact for cubics, beyond the grid too',
  (nodes) => {
    const cubic = (x) => x.reduce((product, entry, k) => product * (entry ** 3 - k * entry + 0.5), 1);
    const { at } = fitted(
      new CubicSpline(
        new Grid(
          nodes.map(() => axis(-1, 2)),
          nodes,
        ),
      ),
      nodes.length,
      cubic,
    );
    const random = new Random(1);
    for (let trial = 0; trial < 20; trial++) {
      const x = nodes.map(() => 4 * random.uniform() - 1.5);
      expect(at(x)).toBeCloseTo(cubic(x), 8);
    }
  },
);

test('a periodic spline has order 4, across the seam too', () => {
  const [coarse, fine] = [17, 33].map((nodes) => {
    const { at } = fitted(new CubicSpline(new Grid([axis(0, 2 * Math.PI, true)], [nodes])), 1, ([x]) =>
      Math.sin(x + 1),
    );
    return Math.max(
      ...Array.from({ length: 500 }, (_, i) => Math.abs(at([i / 30 - 5]) - Math.sin(i / 30 - 4))),
    );
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(4, 0);
});

test('sparse grids of two axes have (n - 1)2ⁿ + 1 nodes', () => {
  expect([6, 8, 9].map((level) => sparseGridSize(2, level))).toEqual([321, 1793, 4097]);
});

test.each(['hats', 'splines'].flatMap((basis) => [1, 2, 3].map((dimension) => [basis, dimension])))(
  'sparse %s on %i axes meet random data at every node, and continue a plane',
  (basis, dimension) => {
    const grid = new SparseGrid(Array(dimension).fill(axis(-1, 3)), 5, basis);
    expect(grid.size).toBe(sparseGridSize(dimension, 5));
    const random = new Random(2);
    const { values, at } = fitted(grid, dimension, () => random.uniform());
    values.forEach((value, node) =>
      expect(at(grid.point(node, new Float64Array(dimension)))).toBeCloseTo(value, 10),
    );
    const plane = (x) => x.reduce((sum, entry, k) => sum + (k + 1) * entry, 1);
    const outside = [3.5, -1.2, 0.3].slice(0, dimension);
    expect(fitted(grid, dimension, plane).at(outside)).toBeCloseTo(plane(outside), 10);
  },
);
