import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { linspace } from '../../../numerics/axis';
import { whyNot } from './applicability';
import { sweepEnvelopes, sweepGrid } from './backward';
import { fitProbabilisticOptions } from './options';
import { Scheme } from './scheme';
import { gaussRule, secondOrderWeight, upwindWeight } from './weights';

const ID = 'max-plus-probabilistic';
const vector = (...values) => Float64Array.from(values);
const noisy = (dynamics, cost, start, terminalCost, fields) =>
  odeScenario(dynamics, cost, start, { horizon: { kind: 'finite', time: 1, terminalCost }, ...fields }, 1);

function sweep(scenario, given, seed = 1) {
  const setting = { ...modelOf(scenario), seed };
  const options = fitProbabilisticOptions(setting, given);
  const scheme = new Scheme(setting.model, options, seed);
  const levels = [];
  Array.from(
    options.variant === 'grid'
      ? sweepGrid(scheme, options.nodes, levels)
      : sweepEnvelopes(setting, scheme, options, levels),
  );
  return levels;
}

const valuesOf = ([level]) => [0, 0.5, 1].map((x) => level.at(vector(x)));
const farthest = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));

test.each([0, 1, 2])('the weights of order %i have the right moments, and are not negative', (order) => {
  const { values, shares } = gaussRule(1, 7);
  const mean = (f) => values.reduce((sum, w, k) => sum + shares[k] * f(w), 0);
  const second = (w) => secondOrderWeight([vector(Math.sqrt(4 * order + 2))], order, w);
  expect(mean(second)).toBeCloseTo(0, 10);
  expect(mean((w) => second(w) * w[0] ** 2)).toBeCloseTo(4 * order + 2, 10);
  for (const g of [-0.7, 2]) expect(mean((w) => upwindWeight(vector(g), w) * w[0])).toBeCloseTo(g, 10);
  expect(Math.min(...[vector(0), ...values].map(second))).toBeGreaterThan(-1 - 1e-12);
});

describe.each([
  [
    'max-plus-two-targets',
    [-0.18384, -0.12853, -0.08494],
    [-0.1895, -0.135, -0.0924],
    [-0.192, -0.136, -0.093],
  ],
  ['max-plus-switching', [-0.08829, -0.0806, -0.07686], [-0.094, -0.087, -0.084], [-0.095, -0.088, -0.085]],
])('%s', async (id, reference, onGrid, frozen) => {
  const scenario = await loadExample(id);
  const { options } = scenario.runs[0];

  test('a frozen control stays just below the grid', () => {
    const [grid, own] = ['grid', 'frozen'].map((variant) =>
      valuesOf(sweep(scenario, { ...options, variant })),
    );
    expect(farthest(grid, onGrid)).toBeLessThan(1e-3);
    expect(farthest(own, frozen)).toBeLessThan(4e-3);
    own.forEach((value, k) => expect(value).toBeLessThan(grid[k] + 1e-3));
  });

  test('regression comes near the reference with one quadratic per path', () => {
    const runs = [1, 2, 3].map((seed) => sweep(scenario, { ...options, variant: 'regression' }, seed));
    const mean = reference.map((_, k) => runs.reduce((sum, run) => sum + valuesOf(run)[k] / 3, 0));
    expect(farthest(mean, reference)).toBeLessThan(0.03);
    expect(Math.max(...runs.flat().map(({ members }) => members.length))).toBe(200);
  });
});

test('on a tent k = 2 is right, while k = 0 blows up and says so', async () => {
  const scenario = await loadExample('max-plus-monotone');
  const options = { variant: 'grid', steps: 80 };
  expect(farthest(valuesOf(sweep(scenario, options)), [0.8411, 0.5514, 0.2377])).toBeLessThan(2e-3);
  const { solution } = await finishedRun(scenario, ID, { ...options, order: 0 });
  expect(-solution.value(vector(0), 0)).toBeGreaterThan(1);
  expect(solution.converged).toBe(false);
  expect(solution.warnings[0]).toMatch(/negative/);
});

test('sampled noise keeps a constant', () => {
  const scenario = noisy(['u'], 'u^2', [0], '3', {
    controls: [{ name: 'u' }, { name: 's', min: 0.5, max: 1 }],
    noise: [['s']],
  });
  expect(
    farthest(valuesOf(sweep(scenario, { samples: 10, paths: 10, steps: 5 })), [-3, -3, -3]),
  ).toBeLessThan(1e-10);
});

test('no pair of controls does better than the maximiser of the ratio', () => {
  const scenario = noisy(['u + v', 'v - 0.3*u'], 'u^2 + u*v + 2*v^2 + x*u', [0, 0], 'min(x^2, (y - 1)^2)', {
    controls: [{ name: 'u' }, { name: 'v' }],
    noise: [
      [0.5, 0],
      [0.2, 0.4],
    ],
  });
  const setting = modelOf(scenario);
  const [diffusion] = new Scheme(
    setting.model,
    fitProbabilisticOptions(setting, { drift: 'uncontrolled' }),
    1,
  ).diffusions[0];
  const [{ operator }] = diffusion.choices;
  const x = vector(0.8, -0.4);
  const values = diffusion.read(x, (next) => -setting.model.terminalCost(next, 1));
  const best = operator.best(x, values);
  const under = (u) => {
    operator.u.set(u);
    const { weights, payoff } = operator.frozen();
    const y = [...x, 1];
    return (
      weights.reduce((sum, weight, k) => sum + weight * values[k], 0) +
      payoff.data.reduce((sum, entry, k) => sum + entry * y[k % 3] * y[Math.floor(k / 3)], 0)
    );
  };
  expect(under([...operator.u])).toBeCloseTo(best, 12);
  const trials = Array.from(linspace(-2, 2, 41));
  expect(Math.max(...trials.flatMap((u) => trials.map((v) => under([u, v]))))).toBeLessThanOrEqual(best);
});

describe('typed problems with default options', () => {
  test('an unstable discounted regulator meets its Riccati equation', async () => {
    const horizon = { kind: 'finite', time: 1, terminalCost: 'x^2', discount: 0.3 };
    const { solution } = await finishedRun(
      noisy(['x + u'], 'x^2 + u^2', [1], '', { horizon, noise: [[0.3]] }),
      ID,
    );
    let [p, c] = [1, 0];
    for (let k = 0; k < 1e4; k++)
      [p, c] = [p + 1e-4 * (1 + 1.7 * p - p * p), c + 1e-4 * (0.09 * p - 0.3 * c)];
    expect(solution.warnings).toEqual([]);
    expect(relativeError(solution.value(vector(1), 0), p + c)).toBeLessThan(0.03);
  });

  test('a cosine reward meets the Hopf–Cole formula, within the stated error', async () => {
    const { solution } = await finishedRun(
      noisy(['u'], '-u^2/2', [1], 'cos(x)', { sense: 'maximize', noise: [[0.7]] }),
      ID,
    );
    const density = (w) => Math.exp(Math.cos(1 + 0.7 * w) / 0.49 - (w * w) / 2) / Math.sqrt(2 * Math.PI);
    const exact = 0.49 * Math.log(linspace(-8, 8, 1601).reduce((sum, w) => sum + 0.01 * density(w), 0));
    const error = Math.abs(-solution.value(vector(1), 0) - exact);
    expect(error).toBeLessThan(0.06 * exact);
    expect(error).toBeLessThan(1.5 * solution.valueError(vector(1), 0));
  });

  test('an infinite optimum and problems outside the class are named', async () => {
    const greedy = noisy(['u'], '9*x^2 - u^2', [1], '0', { sense: 'maximize', noise: [[0.3]] });
    expect((await finishedRun(greedy, ID)).state().error).toMatch(/infinite/);
    const reason = (dynamics, noise) =>
      whyNot(modelOf(noisy([dynamics], 'u^2', [0], 'x^2', { noise })).model);
    expect(reason('sin(x) + u', [[1]])).toMatch(/linear dynamics/);
    expect(reason('u', [['1 + x^2']])).toMatch(/bounded controls alone/);
  });
});
