import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { loadExample } from '../../../catalog/examples';
import { Study } from '../../../study/study';
import { certifiedSteps } from './figures';

async function solved(scenario, change = {}) {
  const [{ method, options }] = scenario.runs;
  const [run] = new Study({ ...scenario, runs: [{ method, options: { ...options, ...change } }] }).runs;
  await run.start();
  run.advance(Infinity);
  expect(run.solution.converged).toBe(true);
  return run;
}

test('Test 1 of the thesis: three modes and two points steer as the mesh does', async () => {
  const { metrics, figures } = (await solved(await loadExample('pod-mpc-unbounded-paper'))).solution;
  const { x } = figures.find(({ title }) => title === 'Modes').series.at(-1);
  [0.55, 0.36].forEach((place, k) => expect(Math.abs(x[k] - place)).toBeLessThan(0.011));
  expect(metrics.schemeCost / 0.001141).toBeCloseTo(1, 2);
  expect(metrics.distanceToFull).toBeLessThan(1e-3);
  expect(metrics.largestError).toBeCloseTo(3e-3, 3);
});

test('Test 2: the larger model agrees with the mesh, and its rank is reported', async () => {
  const scenario = { ...(await loadExample('pod-mpc-bounded')), duration: 0.2 };
  const { metrics, warnings } = (await solved(scenario, { modes: 20, points: 30, tolerance: 1e-10 }))
    .solution;
  expect(metrics.distanceToFull).toBeLessThan(1e-5);
  expect(warnings.join()).toMatch(/snapshots have rank.*nonlinear term has rank/);
});

test('Test 2: a start with 30% noise that the snapshots never saw ends as the clean one', async () => {
  const run = await solved({ ...(await loadExample('pod-mpc-bounded')), duration: 0.5 }, { compare: false });
  const clean = run.fly(0);
  const start = Array.from(clean.states.subarray(0, 49), (y, i) => y * (1 + 0.3 * Math.sin(i * i * 7)));
  expect(Math.abs(run.fly(start).cost / clean.cost - 1)).toBeLessThan(0.15);
});

test('an error in the predictions lengthens the certified horizon', async () => {
  const horizons = async (id) => {
    const { model, starts } = modelOf(await loadExample(id));
    return [0, 1e-3, 1e-2].map((error) => certifiedSteps(model, starts, 0.01, error));
  };
  expect(await horizons('mpc-unbounded-paper')).toEqual([10, 10, 12]);
  expect(await horizons('mpc-weak-diffusion-paper')).toEqual([30, 30, 31]);
});

test.each([
  ['one control', { name: 'u', min: -2, max: 2 }, 'integral(y^2) + 0.2*u^2'],
  ['a distributed control', { name: 'u', distributed: true, min: -1, max: 1 }, 'integral(y^2 + 0.05*u^2)'],
])('a typed Burgers problem with %s pays within 3% of Pontryagin', async (_, control, runningCost) => {
  const edge = { kind: 'dirichlet', value: '0' };
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 13 }],
    edges: { x: [edge, edge] },
    controls: [control],
    dynamics: '0.1*y_xx - y*y_x + sin(y) + u*(x < 0.6)',
    runningCost,
    horizon: { kind: 'infinite' },
  };
  const costBy = async (method) =>
    (await solved({ version: 1, problem, runs: [{ method }], starts: ['sin(pi*x)'], duration: 3 })).fly(0)
      .cost;
  expect(Math.abs((await costBy('pod-mpc')) / (await costBy('pontryagin')) - 1)).toBeLessThan(0.03);
});
