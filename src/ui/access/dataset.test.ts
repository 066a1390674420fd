import { expect, test } from 'vitest';
import { rowsOf, summarise } from './dataset';

test('a curve is told by its ends and its range, without its gaps', () => {
  const curve = { name: 'LQR', across: 't', up: 'x', x: [0, 1, 2, 3], y: [1, -2, 0.5, NaN] };
  expect(summarise(curve)).toBe('LQR: from x = 1 at t = 0 to x = 0.5 at t = 2, staying between −2 and 1.');
  expect(rowsOf(curve).count).toBe(3);
});

test('a field is told by its extremes and by how much of it is missing', () => {
  const field = { x: [0, 1, 2], y: [10, 20], values: Float64Array.of(4, 5, Infinity, 6, 3, NaN) };
  const sheet = { name: 'V', across: 'x', up: 'y', field };
  expect(summarise(sheet)).toBe(
    'V over x and y: least 3 at (1, 20), greatest 6 at (0, 20). It is infinite or unknown at 33% of the points.',
  );
  expect(rowsOf(sheet).row(3)).toEqual([0, 20, 6]);
});
