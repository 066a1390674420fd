import { expect, test } from 'vitest';
import { Grid } from '../../../numerics/grid';
import { compileLookup } from './lookup';

const grid = new Grid(
  [-1, -2].map((min) => ({ name: 'w', min, max: 1, periodic: false })),
  [5, 7],
);

test('without extrapolation it is the plain interpolant', () => {
  const values = Float32Array.from(grid.tabulate(([a, b]) => Math.sin(3 * a + b * b)));
  for (const point of [
    [0.3, -1.1],
    [1, 1],
    [-4, 0.2],
    [2, -9],
  ].map((pair) => Float64Array.from(pair))) {
    expect(compileLookup(grid, false)(values, point)).toBeCloseTo(grid.interpolate(values, point), 12);
  }
});

test('beyond the box it goes on rising, but never falling', () => {
  const values = Float32Array.from(grid.tabulate(([a]) => a));
  const lookup = compileLookup(grid, true);
  expect(lookup(values, Float64Array.of(1.25, 0))).toBeCloseTo(1.25, 12);
  expect(lookup(values, Float64Array.of(-1.25, 0))).toBeCloseTo(-1, 12);
});
