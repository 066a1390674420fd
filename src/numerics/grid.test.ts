import fc from 'fast-check';
import { expect, it } from 'vitest';
import { confineCode, interpolateCode } from '../methods/grid/stencil-code';
import { Grid } from './grid';

const line = { name: 'x', min: -1, max: 3, periodic: false };
const circle = { name: 'a', min: -Math.PI, max: Math.PI, periodic: true };
const coordinate = fc.double({ min: -9, max: 9, noNaN: true });

it('reproduces a bilinear function, and clamps outside', () => {
  const grid = new Grid([line, line], [5, 9]);
  const values = grid.tabulate(([x, y]) => 1 + 2 * x - y + x * y);
  expect(grid.interpolate(values, [0.3, 2.9])).toBeCloseTo(1 + 0.6 - 2.9 + 0.87, 12);
  expect(grid.interpolate(values, [7, -5])).toBeCloseTo(1 + 6 + 1 - 3, 12);
});

it('interpolates across the seam of a periodic axis', () => {
  const grid = new Grid([circle], [5]);
  expect(grid.size).toBe(4);
  for (const turns of [-2, 0, 3]) {
    expect(grid.interpolate([10, 0, 0, 20], [(0.75 + 2 * turns) * Math.PI])).toBeCloseTo(15, 10);
  }
});

it('agrees with the unrolled interpolation', () => {
  const grid = new Grid([line, circle, line], [4, 7, 5]);
  const values = grid.tabulate((_x, node) => Math.sin(node * node));
  const unrolled = new Function(
    'values',
    'p0',
    'p1',
    'p2',
    `${confineCode(grid)} ${interpolateCode(grid)} return interpolated;`,
  );
  const property = fc.property(fc.tuple(coordinate, coordinate, coordinate), (x) => {
    const cells = x.map((entry, k) => (entry - grid.axes[k].min) / grid.spacing[k]);
    expect(unrolled(values, ...cells)).toBeCloseTo(grid.interpolate(values, x), 10);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
