import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { affineProblem } from '../galerkin/problem';
import { linearThreshold } from './gamma';

const ID = 'galerkin-isaacs';
const game = (dynamics, cost, start) =>
  odeScenario(dynamics, cost, start, {
    states: dynamics.map((_, i) => ({ name: 'xy'[i], min: -1, max: 1 })),
    disturbances: [{ name: 'w' }],
  });
async function metricsOf(id, change = {}) {
  const scenario = await loadExample(id);
  return (await solveWith(scenario, ID, { ...scenario.runs[0].options, ...change })).metrics;
}

describe('the tests of Kalise, Kundu and Kunisch', () => {
  test.each([
    [2, 1.4035, 0.5846],
    [4, 0.8184, 0.3172],
    [6, 0.0224, 0.0101],
    [8, 6.97e-4, 3.55e-4],
  ])('the errors in one dimension at degree %i', async (degree, ofValue, ofFeedback) => {
    const scenario = await loadExample('isaacs-line');
    const { metrics } = await solveWith(scenario, ID, { ...scenario.runs[0].options, degree });
    expect(relativeError(metrics.l2Error, ofValue)).toBeLessThan(0.04);
    expect(relativeError(metrics.feedbackL2Error, ofFeedback)).toBeLessThan(0.04);
  });

  test('and at degree 10', async () => expect((await metricsOf('isaacs-line')).l2Error).toBeLessThan(1.6e-5));

  test.each([
    ['w*(0.5 < x < 0.8) + u', 0.3956],
    ['w*(-1 < x < -0.5) + u*(0.5 < x < 0.8)', 0.8078],
    ['w + u*(0.5 < x < 0.8)', 2.868],
  ])('the linear threshold of Burgers’ equation with %s', async (inputs, threshold) => {
    const scenario = await loadExample('isaacs-burgers-paper');
    scenario.problem.dynamics = `0.2*y_xx - y*y_x + ${inputs}`;
    expect(relativeError(linearThreshold(affineProblem(modelOf(scenario).model)), threshold)).toBeLessThan(
      0.002,
    );
  });

  test('the robust feedback withstands most of the worst disturbance', async () => {
    const { robustStateCost, plainStateCost } = await metricsOf('isaacs-zeldovich');
    expect(relativeError(robustStateCost, 0.682)).toBeLessThan(0.02);
    expect(plainStateCost).toBeGreaterThan(5);
  });

  test('and a reaction that the model lacks', async () => {
    const { robustCost, plainFinalMax } = await metricsOf('isaacs-uncertain-reaction');
    expect(relativeError(robustCost, 1.848)).toBeLessThan(0.02);
    expect(plainFinalMax).toBeGreaterThan(0.15);
  });
});

test.each(['simultaneous', 'nested'])('%s loops solve a linear game with a cross term', async (loops) => {
  // With R = [1, ½; ½, −4] the Riccati equation is 2P + 1 − (16/17)P² = 0.
  const scenario = game(['x + u + w'], 'x^2 + u^2 + u*w - 4*w^2', [1]);
  const { starts } = await solveWith(scenario, ID, { loops, degree: 4, search: false, start: 'discount' });
  const P = (17 / 16) * (1 + Math.sqrt(1 + 16 / 17));
  expect(starts[0].value).toBeCloseTo(P, 8);
  expect(relativeError(starts[0].cost, P)).toBeLessThan(1e-3);
});

test('the search finds the γ* of a linear game', async () => {
  const { metrics } = await solveWith(game(['-x + u + w'], 'x^2 + u^2 - 4*w^2', [1]), ID);
  expect(metrics.linearGamma).toBeCloseTo(Math.SQRT1_2, 5);
  expect(relativeError(metrics.leastGamma, Math.SQRT1_2)).toBeLessThan(0.006);
});

test('a dear disturbance leaves the HJB equation', async () => {
  const options = { degree: 6, box: 1, region: false };
  const robust = await solveWith(game(['y', 'sin(x) + u + w'], 'x^2 + y^2 + u^2 - 1e12*w^2', [0.5, 0]), ID, {
    ...options,
    search: false,
  });
  const plain = await solveWith(
    odeScenario(['y', 'sin(x) + u'], 'x^2 + y^2 + u^2', [0.5, 0]),
    'galerkin',
    options,
  );
  expect(relativeError(robust.starts[0].value, plain.starts[0].value)).toBeLessThan(1e-6);
});

test('a typed game with an uncertain rate has the V of its closed form', async () => {
  // V' solves x² − x³V' − (1 − x²/4)V'²/4 = 0.
  const slope = (x) => (2 * x * (Math.sqrt(x ** 4 + 1 - (x * x) / 4) - x * x)) / (1 - (x * x) / 4);
  const exact = Array.from({ length: 800 }, (_, k) => slope((k + 0.5) / 1000) / 1000).reduce((a, b) => a + b);
  const { starts, converged } = await solveWith(game(['-x^3 + u + x*w'], 'x^2 + u^2 - 4*w^2', [0.8]), ID);
  expect(converged).toBe(true);
  expect(relativeError(starts[0].value, exact)).toBeLessThan(2e-3);
  expect(relativeError(starts[0].cost, exact)).toBeLessThan(2e-3);
});

test('a γ below the threshold, and a disturbance without a price, are said', async () => {
  const errorOf = async (cost) => (await finishedRun(game(['x + u + w'], cost, [1]), ID)).state().error;
  expect(await errorOf('x^2 + u^2 - 0.25*w^2')).toMatch(/γ = 0.5 is below 1\b/);
  expect(await errorOf('x^2 + u^2')).toMatch(/needs a price/);
});
