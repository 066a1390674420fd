import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { partOf } from '../../../numerics/polynomial/algebra';
import { finish } from '../../../numerics/sliced-product';
import { powerSeries } from '../series';

const seriesOf = (scenario, degree) => finish(powerSeries(modelOf(scenario).model, degree));
const expectClose = (found, wanted, tolerance) => {
  expect(found.length).toBe(wanted.length);
  wanted.forEach((value, k) => expect(Math.abs(found[k] - value)).toBeLessThan(tolerance));
};
const box = (...names) => ({ states: names.map((name) => ({ name, min: -3, max: 3 })) });

describe('the examples of Aguilar and Krener', () => {
  test('7.1 has the Taylor coefficients of its exact solution', async () => {
    const { space, value, controls } = seriesOf(await loadExample('series-hidden-linear'), 4);
    expectClose(value.subarray(space.start[3]), [0, 0, 0, 0, -0.504121153, -0.319636554, 0, 0, 0], 1e-8);
    expectClose(controls[0].subarray(space.start[2]), [0, 0, 0, 0.301578991, 0, 0, 0], 1e-8);
  });

  test('Duffing’s oscillator', async () => {
    const { space, value, controls, P } = seriesOf(await loadExample('series-duffing'), 4);
    // The paper's quadratic part is xᵀPx/2.
    expectClose(
      P.data.map((entry) => 2 * entry),
      [2.282244058, 1.421532399, 1.421532399, 1.3229595],
      1e-7,
    );
    expectClose(partOf(space, controls[0], 1), [-2.627723563, -2.461149208], 1e-7);
    expectClose(
      partOf(space, value, 4),
      [-0.539510403, -0.839311877, -0.40307287, -0.102028765, -0.010498701],
      1e-7,
    );
  });
});

test('a cubic drift has the series of its closed form', () => {
  // V' = 2x(x² + √(1 + x⁴)).
  const { value } = seriesOf(odeScenario(['x^3 + u'], 'x^2 + u^2', [0.3], box('x')), 10);
  expectClose(value, [0, 0, 1, 0, 1 / 2, 0, 1 / 6, 0, 0, 0, -1 / 40], 1e-13);
});

describe('on typed problems, V and the cost approach Pontryagin’s', () => {
  test.each([
    [
      'a control that is not affine',
      ['y', 'sin(x) + tanh(u) + 0.3*x*u'],
      'x^2 + y^2 + u^2 + u^4 + x*u^3',
      {},
    ],
    [
      'a discounted set point that is no rest point',
      ['y', '-sin(x) - y + u'],
      '(x - 0.3)^2 + 0.5*u^2',
      { horizon: { kind: 'infinite', discount: 0.5 } },
    ],
  ])('%s', async (_, dynamics, cost, fields) => {
    const scenario = odeScenario(dynamics, cost, [0.12, -0.1], { ...box('x', 'y'), ...fields }, 40);
    const best = (await finishedRun(scenario, 'pontryagin')).fly(0).cost;
    const plain = (await finishedRun(scenario, 'albrekht')).fly(0);
    expect(relativeError(plain.cost, best)).toBeLessThan(1e-4);
    const high = (await finishedRun(scenario, 'albrekht', { degree: 10, region: false })).fly(0);
    expect(relativeError(high.value, best)).toBeLessThan(2e-5);
  });
});

test('the growth model of Brock and Mirman has its known policy', async () => {
  const beta = Math.exp(-0.1);
  const fields = {
    time: 'discrete',
    sense: 'maximize',
    states: [{ name: 'x', min: 0.05, max: 1 }],
    controls: [{ name: 'u', min: 0.05, max: 0.3 }],
    horizon: { kind: 'infinite', discount: 0.1 },
  };
  const run = await finishedRun(odeScenario(['u'], 'log(x^0.3 - u)', [0.18], fields, 300), 'albrekht', {
    degree: 12,
  });
  const { control, value, cost } = run.fly(0);
  expect(control[0]).toBeCloseTo(0.3 * beta * 0.18 ** 0.3, 9);
  expect(relativeError(value, cost)).toBeLessThan(1e-6);
});

test('the regions of attraction are those of the scalar closed loops', async () => {
  const run = await finishedRun(odeScenario(['x^3 + u'], 'x^2 + u^2', [0.3], box('x')), 'albrekht');
  const [lqr, quartic] = run.state().figures.find(({ title }) => title.startsWith('Where')).series;
  // x' = x³ − x returns from |x| < 1, and with the cubic term in u the loop is x' = −x.
  expectClose(lqr.x, [-1, 1], 0.04);
  expectClose(quartic.x, [-3, 3], 1e-12);
});

test('a start beyond the series’ reach, and a kink, are said', async () => {
  const far = await finishedRun(odeScenario(['x^3 + u'], 'x^2 + u^2', [1.5], box('x')), 'albrekht');
  expect(far.state().warnings.join()).toMatch(/has not settled/);
  const kinked = await finishedRun(odeScenario(['x*abs(x) + u'], 'x^2 + u^2', [1], box('x')), 'albrekht');
  expect(kinked.state().error).toMatch(/"abs" has a kink/);
});
