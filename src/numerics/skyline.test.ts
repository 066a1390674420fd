import { expect, test } from 'vitest';
import { Skyline } from './skyline';

/** 2 + shift on the diagonal and −1 beside it, round a circle. */
function ring(n, shift) {
  const M = new Skyline(Int32Array.from({ length: n }, (_, i) => (i === n - 1 ? 0 : Math.max(0, i - 1))));
  M.rowBase.forEach((base, i) => (M.values[base + i] = 2 + shift));
  for (let i = 1; i < n; i++) M.values[M.rowBase[i] + i - 1] = -1;
  M.values[M.rowBase[n - 1]] = -1;
  return M;
}

test('a wave on a ring is divided by its eigenvalue', () => {
  const [n, angle] = [9, (4 * Math.PI) / 9];
  const M = ring(n, 0.5);
  const x = Float64Array.from({ length: n }, (_, i) => Math.cos(angle * i));
  expect(M.factor()).toBe(true);
  M.solve(x);
  x.forEach((entry, i) => expect(entry).toBeCloseTo(Math.cos(angle * i) / (2.5 - 2 * Math.cos(angle)), 13));
});

test('an indefinite matrix is refused', () => expect(ring(9, -0.1).factor()).toBe(false));
