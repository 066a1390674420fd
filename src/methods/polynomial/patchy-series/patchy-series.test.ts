import { expect, test } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';

const patched = (scenario, options = {}) =>
  finishedRun(scenario, 'patchy-series', { region: false, ...options });
const box = (...names) => names.map((name) => ({ name, min: -3, max: 3 }));

test('the error of Example 7.1 falls with the width of the rings, as in Table 1', async () => {
  const scenario = await loadExample('series-hidden-linear');
  const errorAt = async (spacing, rings) =>
    (await patched(scenario, { core: 0.3, spacing, rings, patches: 50, longest: 100 })).state().metrics
      .cornerError;
  const [wide, narrow] = [await errorAt(0.05, 24), await errorAt(0.04, 30)];
  expect(wide).toBeLessThan(2 * 3.6e-2);
  expect(narrow).toBeLessThan(Math.min(wide, 2 * 2.13e-2));
});

test('Duffing’s oscillator has the value and the control of direct optimisation', async () => {
  const scenario = await loadExample('series-duffing');
  const { value, control } = (await patched(scenario, { core: 0.01, spacing: 0.01, longest: 0.1 })).fly(0);
  expect(Math.abs(value - 0.253494)).toBeLessThan(5e-5);
  expect(Math.abs(control[0] + 1.13362)).toBeLessThan(1e-3);
});

test.each([
  [
    'a discounted ODE with two controls, off its rest point',
    odeScenario(
      ['y + 0.3*v', 'sin(x) + u'],
      '(x - 0.3)^2 + y^2 + u^2 + v^2 + 0.1*u^4',
      [1.5, -0.5],
      {
        states: box('x', 'y'),
        controls: [{ name: 'u' }, { name: 'v' }],
        horizon: { kind: 'infinite', discount: 0.3 },
      },
      60,
    ),
  ],
  [
    'three states in steps',
    odeScenario(
      ['0.8*x + 0.2*sin(y)', '0.7*y + 0.2*z + 0.1*x^2', '0.8*z + 0.5*u'],
      'x^2 + y^2 + z^2 + u^2',
      [0.6, 0.3, 0],
      {
        states: box('x', 'y', 'z'),
        time: 'discrete',
      },
      100,
    ),
  ],
])('on %s, defaults agree with Pontryagin', async (_, scenario) => {
  const best = (await finishedRun(scenario, 'pontryagin')).fly(0).cost;
  const run = await patched(scenario);
  expect(run.state().status).toBe('converged');
  expect(relativeError(run.fly(0).value, best)).toBeLessThan(3e-3);
  expect(relativeError(run.fly(0).cost, best)).toBeLessThan(1e-3);
});

test('a ring that breaks down leaves the rings before it, and no value outside them', async () => {
  const scenario = {
    ...(await loadExample('series-three-states')),
    starts: [
      [0.1, 0, 0],
      [3, 0, 0],
    ],
  };
  const run = await patched(scenario, { core: 0.1, spacing: 0.05, rings: 30, longest: 100, tolerance: 0.05 });
  const { status, warnings } = run.state();
  expect(status).not.toBe('converged');
  expect(warnings.join()).toMatch(/Ring \d+ broke down.*Start 2 lies outside/);
  expect(relativeError(run.fly(0).value, run.fly(0).cost)).toBeLessThan(1e-3);
  expect(run.fly(1).value).toBeNull();
});
