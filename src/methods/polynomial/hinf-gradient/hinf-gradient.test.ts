import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { linspace } from '../../../numerics/axis';
import { norm } from '../../../numerics/dense';
import { restOf } from '../rest';
import { payoff } from './payoff';
import { Players } from './players';

const [scalar, plane] = await Promise.all(['saddle-scalar', 'saddle-plane'].map(loadExample));
const PUBLISHED = [-1.0011, -0.4532, -0.8197, 1.199, -2.1017, 0.0825, 3.0317, -6.6278, 11.2674, -5.5801];
// In the order x1, x2, x1², x1x2, x2², x1²x2, x1x2², x1²x2².
const EXACT = [
  [-1, 0, 0, 0, 0, 0, -3, 0],
  [0, -6, 0, 0, 0, -9, 0, 0],
  [0.5, 2, 0, 0, 0, 3, 1.5, 0],
].flat();

function costOf(scenario, weights, stepping) {
  const { model, starts } = modelOf(scenario);
  const players = new Players(model, restOf(model), scenario.runs[0].options, 1);
  const how = { scheme: 'adams', quadrature: 'fourth-order', ...stepping };
  return payoff(players, how, starts.slice(0, 1), Float64Array.from(weights), true);
}

const weightsOf = ({ metrics }) =>
  Object.entries(metrics).flatMap(([name, value]) => (/^[vq]\d/.test(name) ? [value] : []));

describe.each(['adams', 'euler'])('with %s steps the gradient is that of the discrete cost', (scheme) => {
  test.each([
    ['Example 1', scalar, PUBLISHED.map((weight) => 0.8 * weight), 3],
    ['Example 2', plane, EXACT.map((weight) => 0.7 * weight - 0.1), 0.3],
  ])('%s', (_, scenario, weights, time) => {
    const at = (point) => costOf(scenario, point, { scheme, time, steps: 300 });
    const { gradient } = at(weights);
    const error = gradient.map(
      (slope, k) =>
        slope - (at(weights.with(k, weights[k] + 1e-5)).J - at(weights.with(k, weights[k] - 1e-5)).J) / 2e-5,
    );
    expect(norm(error)).toBeLessThan(1e-6 * norm(gradient));
  });
});

test('the published weights of Example 1 cost 0.80063 by the rectangle rule', () => {
  const { J } = costOf(scalar, PUBLISHED, { quadrature: 'rectangle', time: 20, steps: 20_000 });
  expect(Math.abs(J - 0.80063)).toBeLessThan(2e-5);
});

test('Example 1 finds the published laws', async () => {
  const found = weightsOf(await solveWith(scalar, 'hinf-gradient', scalar.runs[0].options));
  expect(Math.abs(found[0] + 1.001)).toBeLessThan(0.002);
  expect(Math.abs(found[5] - 0.0825)).toBeLessThan(0.002);
  expect(Math.abs(found[6] - 3.03)).toBeLessThan(0.03);
  for (const first of [0, 5]) {
    for (const x of linspace(0, 0.8, 17)) {
      const terms = [0, 1, 2, 3, 4].map((k) => (found[first + k] - PUBLISHED[first + k]) * x ** (2 * k + 1));
      expect(Math.abs(terms.reduce((a, b) => a + b))).toBeLessThan(2e-3);
    }
  }
});

test('the exact weights of Example 2 are a stationary point of cost 6', () => {
  const { J, gradient } = costOf(plane, EXACT, { time: 3, steps: 3000 });
  expect(Math.abs(J - 6)).toBeLessThan(5e-4);
  expect(norm(gradient)).toBeLessThan(2e-4);
});

test('six starts recover all 24 weights of Example 2', { tags: ['long'] }, async () => {
  const options = { ...plane.runs[0].options, time: 2, step: 0.001, maxIterations: 20, tolerance: 1e-7 };
  const found = weightsOf(await solveWith(plane, 'hinf-gradient', options));
  EXACT.forEach((weight, k) => expect(Math.abs(found[k] - weight)).toBeLessThan(0.03));
});

describe('typed games', () => {
  const game = (gamma) =>
    odeScenario(
      ['x^3 - x + u + w'],
      `x^2 + u^2 - ${gamma}^2*w^2`,
      [0.9],
      {
        states: [{ name: 'x', min: -2, max: 2 }],
        disturbances: [{ name: 'w' }],
      },
      15,
    );

  test('default options meet the integral of the Isaacs equation', async () => {
    const share = 1 - 1 / 2 ** 2;
    const slope = (x) => (2 * (x ** 3 - x + Math.hypot(x ** 3 - x, Math.sqrt(share) * x))) / share;
    const value = linspace(0.0005, 0.8995, 900).reduce((total, x) => total + 0.001 * slope(x), 0);
    const { converged, starts } = await solveWith(game(2), 'hinf-gradient');
    expect(converged).toBe(true);
    expect(relativeError(starts[0].cost, value)).toBeLessThan(2e-3);
  });

  test('a price below the linear threshold is said', async () => {
    await expect(solveWith(game(0.6), 'hinf-gradient')).rejects.toThrow(/no value.*Raise its price/);
  });
});
