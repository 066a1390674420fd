import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { dot, maxNorm } from '../../../numerics/dense';
import { Passes } from './passes';

const ID = 'delay-descent';
const stateOf = async (id, options) => (await finishedRun(await loadExample(id), ID, options)).state();
const until = (time, fields = {}) => ({ horizon: { kind: 'finite', time }, ...fields });

// With 97 steps no lag is a whole number of them.
test.each(
  ['delay-linear', 'delay-bilinear', 'delay-reactor', 'delay-reactor-target'].flatMap((id) => [
    [id, 120],
    [id, 97],
  ]),
)('on %s with %d steps the gradient matches differences', async (id, steps) => {
  const { model, starts } = modelOf(await loadExample(id));
  const passes = new Passes(model, starts[0], steps);
  const controls = new Float64Array((steps + 1) * model.controlCount).map((_, k) => Math.sin(k * k));
  const [direction, gradient] = [controls.map((_, k) => 1 + Math.cos(k ** 3)), controls.map(() => 0)];
  passes.forward(controls);
  passes.backward(
    starts[0].map(() => 0),
    gradient,
  );
  const [up, down] = [1e-4, -1e-4].map((h) =>
    passes.forward(controls.map((value, k) => value + h * direction[k])),
  );
  expect(relativeError((up - down) / 2e-4, dot(gradient, direction))).toBeLessThan(1e-6);
});

test.each([
  ['delay-linear', 500, 26.98435276, 26.98748461, 0.381, 16_000, 1e-3],
  ['delay-bilinear', 300, 2.76449401, 2.76159073, 0.0129, 19_200, 1e-4],
  ['delay-reactor', 400, 0.021409431, 0.02133289, 8.93e-5, 1600, 3e-5],
])('%s has the known costs', async (id, steps, coarse, published, paperError, fine, tolerance) => {
  for (const optimiser of ['l-bfgs', 'conjugate-gradients', 'descent'])
    expect(relativeError((await stateOf(id, { steps, optimiser })).metrics.J, coarse)).toBeLessThan(1e-7);
  expect(
    relativeError((await stateOf(id, { steps, convention: 'paper' })).metrics.J - published, paperError),
  ).toBeLessThan(0.02);
  const { metrics, iteration } = await stateOf(id, { steps: fine });
  expect(Math.abs(metrics.J - published)).toBeLessThan(tolerance);
  expect(iteration).toBeLessThanOrEqual(30);
  const [half, quarter] = [await stateOf(id, { steps: 4 * steps }), await stateOf(id, { steps: 8 * steps })];
  const twice = (await stateOf(id, { steps: 2 * steps })).metrics.J;
  expect(relativeError((twice - half.metrics.J) / (half.metrics.J - quarter.metrics.J), 2)).toBeLessThan(
    0.15,
  );
});

test('the reactor comes to rest within its bounds, when it is really flown', async () => {
  const run = await finishedRun(await loadExample('delay-reactor-target'), ID, { steps: 200 });
  const { cost, finalState, controls, outcome } = run.fly(0);
  expect([run.state().status, outcome]).toEqual(['converged', 'horizon']);
  expect(cost).toBeGreaterThan(0.0115);
  expect(cost).toBeLessThan(0.0121);
  expect(maxNorm(finalState)).toBeLessThan(1e-4);
  expect(maxNorm(controls)).toBeLessThanOrEqual(500);
});

test('a flight with a delay follows the method of steps', async () => {
  const scenario = odeScenario(['-delay(x, 1) + u'], 'u^2', [1], until(2, { history: { x: '1 + t' } }), 2);
  // x = 1 − t²/2 up to t = 1.
  expect((await finishedRun(scenario, 'uncontrolled')).fly(0).finalState[0]).toBeCloseTo(0.5 - 5 / 6, 6);
});

test('a late control costs the wait, and then what the Riccati equation says', async () => {
  const run = await finishedRun(odeScenario(['delay(u, 1/sqrt(2))'], 'x^2 + u^2', [1], until(2), 2), ID);
  const [exact, { cost, value, valueError }] = [Math.SQRT1_2 + Math.tanh(2 - Math.SQRT1_2), run.fly(0)];
  expect(relativeError(cost, exact)).toBeLessThan(1e-5);
  expect(Math.abs(value - exact)).toBeLessThan(1.5 * valueError);
});

test('without a delay it agrees with Pontryagin, bounds, discount and reward included', async () => {
  const fields = {
    sense: 'maximize',
    controls: [{ name: 'u', min: -0.5, max: 2 }],
    horizon: { kind: 'finite', time: 3, discount: 0.3, terminalCost: '-x^2' },
  };
  const scenario = odeScenario(['y', '-sin(x) + u'], '-x^2 - 0.1*u^2', [1, 1], fields, 3);
  const [own, best] = [await finishedRun(scenario, ID), await finishedRun(scenario, 'pontryagin')];
  expect(relativeError(own.fly(0).cost, best.fly(0).cost)).toBeLessThan(2e-4);
});

test('other methods refuse a delay, a moving lag is refused, and x(t - 1) gets a remark', async () => {
  const posed = (dynamics) => odeScenario([dynamics], 'x^2 + u^2', [1], until(2), 2);
  expect((await finishedRun(posed('delay(x, 1) + u'), 'lqr')).state().error).toMatch(/without delays/);
  expect(() => modelOf(posed('delay(x, t) + u'))).toThrow(/must be a constant/);
  expect(() => modelOf(posed('delay(x + 1, 1) + u'))).toThrow(/Write delay\(x, 1\)/);
  expect(modelOf(posed('x(t - 1) + u')).model.warnings[0]).toMatch(/write delay\(x, 1\)/);
});
