import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { checkScenario } from '../src/scenario/schema';
import { solveScenario } from '../src/study/report';
import { Study } from '../src/study/study';
import { relativeError } from './support/solve';

const heat = await loadExample('heat');
const rod = (changes, starts = ['sin(pi*x)'], duration = 8) => ({
  ...heat,
  problem: { ...heat.problem, space: [{ name: 'x', min: 0, max: 1, nodes: 21 }], ...changes },
  starts,
  duration,
});
const stable = rod({ dynamics: 'nu*y_xx - 0.5*y_x + u*exp(-50*(x - 0.3)^2)' });
const allenCahn = rod({ dynamics: '0.05*y_xx + y - y^3 + u*exp(-40*(x - 0.4)^2)' });

async function solve(scenario, ...runs) {
  const report = await solveScenario(checkScenario({ ...scenario, runs }));
  return report.runs.map((run) => ({ ...run, ...run.starts?.[0] }));
}

describe('LQR on a basis', () => {
  test.each(['pod', 'balanced', 'riccati'])('of 4 %s modes pays what the full LQR does', async (basis) => {
    const [full, reduced] = await solve(
      stable,
      { method: 'lqr' },
      { method: 'lqr', reduction: { basis, modes: 4 } },
    );
    expect(reduced.metrics.modes).toBe(4);
    expect(relativeError(reduced.cost, full.cost)).toBeLessThan(1e-3);
  });

  test('of all the modes is the full LQR', async () => {
    const small = rod({ space: [{ name: 'x', min: 0, max: 1, nodes: 6 }] });
    const reduction = { basis: 'riccati', modes: 4 };
    const [full, reduced] = await solve(small, { method: 'lqr' }, { method: 'lqr', reduction });
    expect(reduced.value).toBeCloseTo(full.value, 9);
  });
});

const [best] = await solve(allenCahn, { method: 'pontryagin' });

test.each([
  ['sdre', 'riccati', {}],
  ['accelerated-policy-iteration', 'pod', { nodes: 31 }],
])('%s on two %s modes of Allen–Cahn is within a hundredth of Pontryagin', async (method, basis, options) => {
  const [paired] = await solve(allenCahn, { method, reduction: { basis, modes: 2 }, options });
  expect(paired.converged).toBe(true);
  expect(relativeError(paired.cost, best.cost)).toBeLessThan(0.01);
});

test('a box that the closed loop leaves is fitted again', async () => {
  // The pilot steers, so the free path, which grows, leaves its box.
  const [run] = await solve(rod({}, ['sin(pi*x)'], 2), { method: 'uncontrolled', reduction: { modes: 2 } });
  expect(run.metrics.boxRefits).toBe(1);
  expect(run.warnings.join()).not.toMatch(/leaves the reduced box/);
});

test('a link stores the pairing in force', () => {
  const runs = [{ method: 'accelerated-policy-iteration', reduction: {} }];
  const { scenario } = new Study({ ...stable, runs });
  expect(scenario.runs[0].reduction).toEqual({ basis: 'pod', modes: 3, margin: 0.2 });
  expect(scenario.runs[0].options.nodes).toBeDefined();
  expect(new Study(structuredClone(scenario)).scenario).toEqual(scenario);
});

test('what cannot be paired is said', async () => {
  const [twice, unstable, infinite] = await solve(
    rod({}),
    { method: 'pod-hjb', reduction: {} },
    { method: 'lqr', reduction: { basis: 'balanced' } },
    { method: 'tree-dp', reduction: { modes: 2 } },
  );
  expect(twice.error).toMatch(/reduces the problem by itself/);
  expect(unstable.error).toMatch(/decays without control/);
  expect(infinite.error).toMatch(/on 2 POD modes needs a finite horizon/);
  const tiny = rod({ space: [{ name: 'x', min: 0, max: 1, nodes: 5 }] });
  await expect(solve(tiny, { method: 'lqr', reduction: { modes: 4 } })).rejects.toThrow(
    /reduction\.modes.*3 states/,
  );
});
