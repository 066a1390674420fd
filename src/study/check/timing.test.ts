import { expect, test } from 'vitest';
import { finish } from '../work';
import { timeRuns } from './timing';

const chain = (...runs) => ({
  version: 1,
  problem: {
    kind: 'ode',
    states: [{ name: 'x', count: 'N', min: -1, max: 1 }],
    controls: [{ name: 'u' }],
    parameters: { N: { value: 1, min: 1, max: 3 } },
    dynamics: ['u - x[i]'],
    runningCost: 'sum(j, x[j]^2) + u^2',
    horizon: { kind: 'infinite' },
  },
  starts: [[0.5]],
  runs,
});
const curvesOf = async (scenario, request = {}) =>
  (await finish(timeRuns(scenario, { parameter: 'N', limit: 3600, ...request }))).curves;
const settings = (points) => points.map(({ setting }) => setting);

test('a curve ends where its method refuses, and the others go on', async () => {
  const scenario = chain({ method: 'policy-iteration', options: { nodes: 11 } }, { method: 'lqr' });
  const [grid, lqr] = await curvesOf(scenario, { values: [6, 1, 5] });
  expect([grid.points, grid.gaps, lqr.points].map(settings)).toEqual([[1], [5], [1, 5, 6]]);
  expect(grid.gaps[0].reason).toMatch(/4 states/);
});

test('a count is timed at whole numbers', async () => {
  const [{ points, gaps }] = await curvesOf(chain({ method: 'lqr' }));
  expect([settings(points), gaps]).toEqual([[1, 2, 3], []]);
});

test('a solve that does not converge has no time', async () => {
  const stunted = chain({ method: 'value-iteration', options: { nodes: 11, maxIterations: 1 } });
  const [{ points, gaps }] = await curvesOf(stunted, { values: [1] });
  expect([points, gaps]).toEqual([[], [{ setting: 1, reason: 'does not converge' }]]);
});

test('a solve past the limit ends its curve', async () => {
  const slow = chain({ method: 'value-iteration', options: { nodes: 41 } });
  const [{ gaps }] = await curvesOf(slow, { values: [3, 4], limit: 1e-6 });
  expect(gaps).toEqual([{ setting: 3, reason: expect.stringMatching(/^takes over/) }]);
});

test('a method that needs a finite horizon gets one, and its name says so', async () => {
  const also = 'neural-policy-iteration layers=1 width=8 points=100 maxIterations=12 acceptedError=1';
  const [, curve] = await curvesOf(chain({ method: 'lqr' }), { values: [1], horizon: 0.5, also });
  expect([curve.name, settings(curve.points)]).toEqual(['Neural policy iteration (horizon 0.5)', [1]]);
});

test('an unknown parameter or option is refused by name', async () => {
  await expect(curvesOf(chain({ method: 'lqr' }), { parameter: 'M' })).rejects.toThrow(/no parameter "M"/);
  await expect(curvesOf(chain({ method: 'lqr' }), { also: 'galerkin degre=4' })).rejects.toThrow(
    /^also: degre: .*"degree"/,
  );
});
