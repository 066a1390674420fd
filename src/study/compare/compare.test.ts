import { describe, expect, test } from 'vitest';
import { odeScenario } from '../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../tests/support/solve';
import { loadExample } from '../../catalog/examples';
import { METHODS } from '../../methods/registry';
import { solveScenario } from '../report';
import { simulate } from '../simulate';
import { finish } from '../work';
import { planComparison } from './candidates';
import { compareAll } from './compare';
import { valueDifference, valueSlice } from './difference';
import { gapFigure } from './gap-figure';
import { rankRows } from './gaps';
import { bestGuide, guideSolution } from './guide';
import { measureRun, runCandidate } from './row';
import { successMap } from './success-map';

const API = 'accelerated-policy-iteration';
const integrator = odeScenario(['u'], 'x^2 + u^2', [1]);

describe('the plan', () => {
  test('accounts for every method, and keeps the options of the scenario', async () => {
    const { candidates, unfit } = planComparison(await loadExample('van-der-pol'));
    expect([...candidates, ...unfit].map(({ method }) => method).sort()).toEqual(
      METHODS.map(({ id }) => id).sort(),
    );
    expect(candidates[0].scenario.runs[0].options).toMatchObject({ nodes: 161, controls: 32 });
  });

  test('makes too much memory a failed row, and a misspelt option an error', async () => {
    const scenario = await loadExample('dubins');
    const withOptions = (options) => planComparison({ ...scenario, runs: [{ method: API, options }] });
    const { row } = await finish(runCandidate(withOptions({ nodes: 900 }).candidates[0]));
    expect(row).toMatchObject({ status: 'failed', error: expect.stringMatching(/memory/) });
    expect(() => withOptions({ node: 9 })).toThrow(/^runs\[0\].options.node: /);
  });
});

test('on a linear-quadratic problem the best cost is the Riccati value, and doing nothing has no rank', async () => {
  const comparison = await finish(compareAll(integrator));
  const { rows } = structuredClone(comparison);
  const standings = rankRows(rows, 0, false);
  const of = (id) => rows.findIndex(({ method }) => method === id);
  expect(rows[standings.findIndex(({ rank }) => rank === 1)].starts[0].cost).toBeCloseTo(1, 3);
  expect(rows[of('lqr')].starts[0].stabilised).toBe(true);
  expect(rows[of('lqr')].controlSeconds).toBeGreaterThan(0);
  expect(rows[of('uncontrolled')].starts[0].stabilised).toBe(false);
  expect(standings[of('uncontrolled')]).toMatchObject({ rank: null, atLeast: true });
  expect(gapFigure(rows, 0, false).series).toHaveLength(standings.filter(({ rank }) => rank).length);
});

test('a report has gaps only beside an open-loop run', async () => {
  const bounded = odeScenario(['u'], 'x^2 + u^2', [1], { horizon: { kind: 'finite', time: 1 } }, 1, {
    method: 'uncontrolled',
  });
  expect((await solveScenario(bounded)).runs[0].starts[0]).not.toHaveProperty('gap');
  const { runs } = await solveScenario({ ...bounded, runs: [...bounded.runs, { method: 'pontryagin' }] });
  expect(runs[0].starts[0].gap).toBeCloseTo(1 / Math.tanh(1) - 1, 3);
});

describe('the pendulum', async () => {
  const scenario = await loadExample('pendulum');
  const runs = [await finishedRun(scenario, API, { nodes: 81 }), await finishedRun(scenario, 'lqr')];
  const rows = await Promise.all(runs.map((run, index) => finish(measureRun(run, index))));

  test('is stabilised by the grid, and not by LQR', () => {
    expect(rows.map(({ starts }) => starts[0].stabilised)).toEqual([true, false]);
  });

  test('is swung up and held by a guide made of plain data', () => {
    const { model, starts, duration } = runs[0].setting;
    const guide = guideSolution(runs[0].setting, structuredClone(bestGuide(rows, false)));
    const { outcome, finalState } = simulate(model, guide.forStart(starts[0]), starts[0], duration);
    expect(outcome).toBe('settled');
    expect(Math.hypot(...finalState)).toBeLessThan(1e-3);
  });
});

test('a guide pays what its closed loop paid, on a plant where a blind replay would run away', async () => {
  const run = await finishedRun(odeScenario(['2*x + u'], 'x^2 + u^2', [1]), 'lqr');
  const { model, starts, duration } = run.setting;
  const guide = guideSolution(run.setting, bestGuide([await finish(measureRun(run, 0))], false));
  expect(relativeError(simulate(model, guide, starts[0], duration).cost, 2 + Math.sqrt(5))).toBeLessThan(
    1e-3,
  );
});

test("LQR holds x' = x³ + u exactly where |x| < 1", async () => {
  const run = await finishedRun(odeScenario(['x^3 + u'], 'x^2 + u^2', [0.5]), 'lqr');
  const { figure, successShare } = await finish(successMap(run, { samples: 15 }));
  expect(Array.from(figure.series[0].x, (x) => Number(x.toFixed(1)))).toEqual([-0.7, 0, 0.7]);
  expect(successShare).toBe(3 / 15);
});

test('the difference of two value functions is taken at the same states', async () => {
  const slices = [];
  for (const cost of ['4*x^2 + u^2', 'x^2 + u^2']) {
    slices.push(
      await finish(valueSlice(await finishedRun(odeScenario(['u'], cost, [1]), 'lqr'), { samples: 11 })),
    );
  }
  const [{ x, y }] = valueDifference(slices[0], slices[1]).figure.series;
  x.forEach((state, k) => expect(y[k]).toBeCloseTo(state ** 2, 8));
  expect(() => valueDifference(slices[0], { ...slices[1], time: 1 })).toThrow(/different states/);
});
