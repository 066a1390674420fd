import { describe, expect, test } from 'vitest';
import { odeScenario, odeSetting } from '../../../tests/support/problems';
import { finishedRun } from '../../../tests/support/solve';
import { loadExample } from '../../catalog/examples';
import { defaultChart } from '../chart';
import { finish } from '../work';
import { minimiserOver } from './least-control';
import { residualMap, residualOf } from './residual';
import { trueErrorMap } from './true-error';

const API = 'accelerated-policy-iteration';
const mapOf = async (scenario, method, options = {}, request = { samples: 15 }) =>
  finish(residualMap(await finishedRun(scenario, method, options), request));
const residualAt = (setting, value, x) =>
  residualOf(setting.model, { value }, defaultChart(setting))(Float64Array.from(x), 0);

describe('the minimum over u', () => {
  const axis = (min = -Infinity, max = Infinity, periodic = false) => ({ name: 'u', min, max, periodic });
  test.each([
    ['far away', { axes: [axis()] }, ([u]) => (u - 500) ** 2 + 1, 1],
    ['at a bound', { axes: [axis(0, Infinity)] }, ([u]) => (u + 1) ** 2, 1],
    ['in the deeper valley', { axes: [axis(-3, 3)] }, ([u]) => Math.min(u * u, 9 * (u - 2.3) ** 2 - 1), -1],
    ['at a kink', { axes: [axis(-1, 1)] }, ([u]) => Math.abs(u - 0.123), 0],
    ['across a seam', { axes: [axis(-Math.PI, Math.PI, true)] }, ([u]) => Math.cos(u + 0.05), -1],
    ['of coupled controls', { axes: [axis(), axis()] }, ([a, b]) => a * a + b * b + 1.5 * a * b + a, -4 / 7],
    [
      'on a ball',
      { axes: [axis(), axis()], set: { kind: 'ball', radius: 2, center: [0, 0] } },
      ([a, b]) => 5 * a + 12 * b,
      -26,
    ],
    ['on a list', { axes: [axis()], set: { kind: 'list', vectors: [[-1], [2]] } }, ([u]) => u * u, 1],
  ])('%s', (_, space, objective, least) => expect(minimiserOver(space)(objective)).toBeCloseTo(least, 4));

  test('may not exist', () => expect(minimiserOver({ axes: [axis()] })(([u]) => u)).toBe(-Infinity));
});

describe('the residual', () => {
  const lq = (fields) => odeScenario(['y', 'x/2 - y/2 + u'], 'x^2 + y^2 + u^2', [1, 0], fields);
  test.each([
    ['no discount', {}],
    ['a discount', { horizon: { kind: 'infinite', discount: 0.7 } }],
    ['discrete time', { time: 'discrete', horizon: { kind: 'infinite', discount: 0.2 } }],
    [
      'a finite number of steps',
      { time: 'discrete', horizon: { kind: 'finite', time: 3, terminalCost: 'x^2' } },
    ],
    ['a reward', { sense: 'maximize', runningCost: '-x^2 - y^2 - u^2' }],
  ])('of LQR vanishes with %s', async (_, fields) => {
    const { sizes, costScale } = await mapOf(lq(fields), 'lqr');
    expect(sizes.count).toBe(225);
    expect(sizes.max).toBeLessThan(1e-7 * costScale);
  });

  test.each([0, 0.7, 2])('of LQR is small at t = %f of a finite horizon', async (time) => {
    const scenario = lq({ horizon: { kind: 'finite', time: 2, terminalCost: 'x^2', discount: 0.3 } });
    const { sizes, costScale } = await mapOf(scenario, 'lqr', {}, { samples: 7, time });
    expect(sizes.max).toBeLessThan(0.02 * costScale);
  });

  test('of LQR vanishes on a linear PDE', async () => {
    const { sizes, costScale } = await mapOf(await loadExample('heat'), 'lqr');
    expect(sizes.max).toBeLessThan(1e-6 * costScale);
  });

  test('shows a bound that LQR ignores as (|x| − 1)²', async () => {
    const scenario = odeScenario(['u'], 'x^2 + u^2', [1], { controls: [{ name: 'u', min: -1, max: 1 }] });
    const [{ x, y }] = (await mapOf(scenario, 'lqr')).figure.series;
    x.forEach((state, k) => expect(y[k]).toBeCloseTo(Math.max(Math.abs(state) - 1, 0) ** 2, 7));
  });

  test('has the terms of noise and of an opponent', () => {
    const noisy = odeSetting(['u'], 'x^2 + u^2', [1], { noise: [['0.5']] });
    expect(residualAt(noisy, ([x]) => x * x, [2])).toBeCloseTo(0.25, 6);
    const game = odeSetting(['u + w'], 'x^2 + u^2 - 4*w^2', [1], { disturbances: [{ name: 'w' }] });
    expect(residualAt(game, ([x]) => x * x, [2])).toBeCloseTo(1, 6);
  });

  test('of a distance is 0, blank in the target, and 1 on its kink', () => {
    const setting = odeSetting(['u'], '1', [0], {
      controls: [{ name: 'u', min: -1, max: 1 }],
      horizon: { kind: 'target', target: 'abs(x) >= 2' },
    });
    const at = (x) => residualAt(setting, ([state]) => Math.max(2 - Math.abs(state), 0), [x]);
    expect(at(1)).toBeCloseTo(0, 8);
    expect([at(3), at(0)]).toEqual([NaN, 1]);
  });

  test('of a grid solution halves with the spacing', async () => {
    const scenario = await loadExample('van-der-pol');
    const medians = [];
    for (const nodes of [41, 81])
      medians.push((await mapOf(scenario, API, { nodes }, { samples: 31 })).sizes.median);
    expect(medians[0] / medians[1]).toBeGreaterThan(1.6);
    expect(medians[0] / medians[1]).toBeLessThan(2.5);
  });

  test('is refused without a value function, or for axes that are not there', async () => {
    await expect(mapOf(lq(), 'uncontrolled')).rejects.toThrow(/^run: .*no value function/);
    await expect(mapOf(lq(), 'lqr', {}, { axes: [0, 2] })).rejects.toThrow(/^axes: /);
  });
});

test('the true error is the one that the grid reports, and needs an exact value', async () => {
  const run = await finishedRun(await loadExample('kink'), API, { nodes: 81 });
  expect((await finish(trueErrorMap(run, { samples: 81 }))).sizes.max).toBeCloseTo(
    run.solution.metrics.maxError,
    10,
  );
  const other = await finishedRun(await loadExample('double-integrator'), 'lqr');
  await expect(finish(trueErrorMap(other))).rejects.toThrow(/^problem.exactValue: /);
});

test('with noise, the ripples of the scheme’s random walk make no spike', async () => {
  // Differences over one cell would find a residual of 2 in the middle, twice the running cost.
  const { sizes } = await mapOf(await loadExample('noisy-escape'), API, {}, {});
  expect(sizes.max).toBeLessThan(0.02);
});
