import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { posed, solved, typed } from '../../../../tests/support/templates';

const FULL = { basis: 'none' };

test.each([
  [0, 1.3563, 0.979],
  [1, 0.2874, 18.865],
  [2, 0.0216, 30.478],
])('Test 1 with ε = 1e-%d passes its bounds as published', { tags: ['long'] }, async (k, violation, J) => {
  const found = await solved(posed('room-economic-paper', { k }), FULL);
  expect(relativeError(found.violation, violation)).toBeLessThan(0.04);
  expect(relativeError(found.J, J)).toBeLessThan(0.01);
  expect(found.iteration).toBeLessThanOrEqual(12);
  // At full order the bound is the residual of u = clip(Bᵀp/σ), from an adjoint of its own.
  expect(found.bound).toBeLessThan(1e-6);
});

test('Test 2 has the published errors', async () => {
  const { trackingError, finalError, J, heatingCost } = await solved(posed('room-tracking-paper'), FULL);
  expect(Math.abs(trackingError - 0.623)).toBeLessThan(0.015);
  expect(Math.abs(finalError - 0.155)).toBeLessThan(0.015);
  expect(Math.abs(J - 0.75 * heatingCost - 0.309)).toBeLessThan(0.005);
});

test.each([
  ['room-economic', 'reference'],
  ['room-economic', 'optimal'],
  ['room-tracking', 'reference'],
  ['room-tracking', 'optimal'],
])('on %s with %s snapshots the bound is above the error', async (id, basis) => {
  const { figures } = await solved(posed(id), { basis, modes: 20, compare: true });
  const [bound, error] = figures.at(-1).series;
  expect(bound.x).toEqual([5, 10, 15, 20]);
  error.y.forEach((value, k) => expect(bound.y[k]).toBeGreaterThan(value));
  expect(error.y[3]).toBeLessThan(error.y[0] / 3);
});

test.each([
  ['reference', 0.2],
  ['optimal', 0.08],
])(
  '20 modes of %s snapshots find the control of Test 1 within %d',
  { tags: ['long'] },
  async (basis, most) => {
    const options = { basis, modes: 20, compare: true };
    expect((await solved(posed('room-economic-paper', { k: 2 }), options)).controlError).toBeLessThan(most);
  },
);

const rod = (inputs) =>
  typed('room', 'economic-pod', {
    heaters: [[1, 0, 1]],
    start: 1,
    low: 0.9,
    epsilon: 0.3,
    sigma: 0.1,
    sigmaQ: 1,
    target: '1 + t',
    upper: 3,
    v1: 0.5,
    time: 1,
    steps: 100,
    nodes: 9,
    ...inputs,
  });

test('a room heated along a whole wall costs what Pontryagin finds for the rod', async () => {
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 17 }],
    edges: { x: [{ kind: 'robin', a: 1, b: -1, value: 'u' }, { kind: 'neumann' }] },
    controls: [{ name: 'u', max: 3 }],
    dynamics: 'y_xx - 0.5*y_x',
    runningCost: '(integral((y - 1 - t)^2 + min(y - 0.9, 0)^2/0.09) + 0.1*u^2)/2',
    horizon: { kind: 'finite', time: 1 },
  };
  const best = (await finishedRun({ version: 1, problem, starts: [1] }, 'pontryagin')).fly(0).cost;
  expect(relativeError((await solved(rod({}))).J, best)).toBeLessThan(0.02);
});

test('very hard bounds on both sides are still solved to optimality', async () => {
  const hard = posed('room-economic', { k: 3 }, { high: 2.6, sigma: 1e-3, nodes: 7, steps: 20 });
  const { bound } = await solved(hard, FULL);
  expect(bound).toBeLessThan(1e-2);
});

test('overlapping heaters are refused', () => {
  expect(() =>
    modelOf(
      rod({
        heaters: [
          [1, 0, 0.6],
          [1, 0.5, 1],
        ],
      }),
    ),
  ).toThrow(/inputs\.heaters: Two heaters overlap/);
});
