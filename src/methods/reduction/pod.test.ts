import { expect, test } from 'vitest';
import { dot } from '../../numerics/dense';
import { pod } from './pod';
import { Subspace } from './subspace';

const weights = Float64Array.from({ length: 30 }, (_, i) => 0.02 + 0.001 * i);
const snapshots = Array.from({ length: 50 }, (_, k) =>
  weights.map((_weight, i) => Math.exp(-((i / 10 - k / 25) ** 2))),
);
const inner = (a, b) =>
  dot(
    a,
    b.map((value, i) => value * weights[i]),
  );

test('the modes are orthonormal under the weights', () => {
  const { modes } = pod(snapshots, weights, 4);
  modes.forEach((a, p) => modes.forEach((b, q) => expect(inner(a, b)).toBeCloseTo(Number(p === q), 10)));
});

test('the squared projection errors add up to the singular values left out', () => {
  const { modes, singularValues, energyLost } = pod(snapshots, weights, 3);
  const subspace = new Subspace(new Float64Array(30), modes, weights);
  const energy = snapshots.reduce((total, x) => total + inner(x, x), 0);
  const missed = snapshots.reduce((total, x) => total + subspace.distanceTo(x) ** 2, 0);
  const leftOut = singularValues.slice(3).reduce((total, value) => total + value ** 2, 0);
  expect(Math.abs(missed - leftOut)).toBeLessThan(1e-8 * energy);
  expect(energyLost).toBeCloseTo(missed / energy, 10);
});

test('there are no more modes than the rank', () => {
  expect(pod([snapshots[0], snapshots[9], snapshots[0]], weights, 3).modes).toHaveLength(2);
  expect(() => pod([new Float64Array(30)], weights, 1)).toThrow(/never moves/);
});
