import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { solved } from '../../../../tests/support/templates';
import { loadExample } from '../../../catalog/examples';
import { add, fromRows, identity, maxNorm, multiply, scale, shift, transpose } from '../../../numerics/dense';
import { Filter } from './filter';

const ID = 'minimum-energy';
const NONE = new Float64Array(0);
const PAPER = {
  step: 0.01,
  scheme: 'euler',
  forgetting: 0.999,
  firstWeight: 1,
  processVariance: 100,
  measurementWeight: 0.01,
};
const expectNear = (found, wanted, tolerance) =>
  wanted.forEach((value, i) => expect(Math.abs(found[`estimate${i + 1}`] - value)).toBeLessThan(tolerance));

test('degree 1 is the extended Kalman filter', async () => {
  const { model } = modelOf(await loadExample('estimate-lorenz'));
  const filter = new Filter(model, { ...PAPER, degree: 1, forgetting: 1 }, Float64Array.of(1, -1, 2));
  let [x, S] = [[1, -1, 2], identity(3)];
  const H = fromRows([[1, 1, 0]]);
  for (let k = 0; k < 200; k++) {
    const [[a, b, c], y] = [x, 10 * Math.sin(0.07 * k)];
    const F = shift(
      scale(
        fromRows([
          [-10, 10, 0],
          [28 - c, -1, -a],
          [b, a, -8 / 3],
        ]),
        0.01,
      ),
      1,
    );
    x = [a + 0.1 * (b - a), b + 0.01 * (a * (28 - c) - b), c + 0.01 * (a * b - (8 / 3) * c)];
    S = shift(multiply(multiply(F, S), transpose(F)), 100);
    const gain = scale(multiply(S, transpose(H)), 1 / (multiply(multiply(H, S), transpose(H)).data[0] + 100));
    const surprise = y - x[0] - x[1];
    [x, S] = [
      x.map((value, i) => value + gain.data[i] * surprise),
      add(S, multiply(multiply(gain, H), S), -1),
    ];
    filter.predict(NONE, 0);
    filter.assimilate(Float64Array.of(y), 0);
  }
  expect(maxNorm(filter.estimate.map((value, i) => value - x[i]))).toBeLessThan(1e-9);
});

test('on a linear system the higher terms stay 0', () => {
  const { model } = modelOf(
    odeScenario(['y', '-x - 0.1*y + u + sin(t)'], 'u^2', [1, 0], { outputs: [{ value: 'x', noise: 0.1 }] }),
  );
  const [plain, high] = [1, 3].map(
    (degree) => new Filter(model, { ...PAPER, processVariance: 0.01, degree }, Float64Array.of(1, 0)),
  );
  for (let k = 0; k < 50; k++) {
    for (const filter of [plain, high]) {
      filter.predict(Float64Array.of(0.3), 0.01 * k);
      filter.assimilate(Float64Array.of(Math.cos(k)), 0);
    }
  }
  expect(maxNorm(high.energy.subarray(high.space.start[3]))).toBeLessThan(1e-12);
  expect(high.estimate[1]).toBeCloseTo(plain.estimate[1], 12);
});

test('degree 3 finds the end of the path of least energy, and degree 1 misses it', async () => {
  const scenario = await loadExample('estimate-degrees');
  const found = await solved(scenario, scenario.runs[0].options);
  expectNear(found, [-11.96901002, -9.23913652, 34.34518857], 1e-6);
  expect(found.batchDistance3).toBeLessThan(1e-6);
  expect(relativeError(found.batchDistance1, 1.7e-4)).toBeLessThan(0.1);
});

test('on Lorenz, degree 3 has the published error, and degree 1 ties with it', async () => {
  const { meanError, kalmanError } = await solved(loadExample('estimate-lorenz-paper'), PAPER);
  expect(relativeError(meanError, 0.2946)).toBeLessThan(0.1);
  expect(Math.abs(kalmanError - 0.31)).toBeLessThan(0.02);
});

test.each([
  [1, [17.61682, 27.71158, 29.60723]],
  [3, [17.62237, 27.70575, 29.60304]],
])('from a wrong guess, degree %d has the known estimate', async (degree, wanted) => {
  const scenario = { ...(await loadExample('estimate-lorenz')), duration: 0.5 };
  expectNear(
    await solved(scenario, { ...PAPER, degree, sensorNoise: false, offset: [0.9, -1.1, 1.9] }),
    wanted,
    1e-4,
  );
});

test.each([undefined, 'sdre'])(
  'in front of the feedback %s, a good sensor pays nearly what the whole state does',
  async (feedback) => {
    const problem = [['y', 'x^3 + u'], 'x^2 + y^2 + u^2', [0.6, 0]];
    const whole = (await finishedRun(odeScenario(...problem, {}, 8), feedback ?? 'lqr')).fly(0).cost;
    const scenario = odeScenario(...problem, { outputs: [{ value: 'x + 0.2*x^3', noise: 1e-4 }] }, 8);
    const run = await finishedRun(scenario, ID, feedback ? { feedback, degree: 1 } : {});
    expect(run.state().metrics.meanError).toBeLessThan(0.01);
    expect(relativeError(run.fly(0, 2).cost, whole)).toBeLessThan(0.02);
  },
);

test('a filter that locks on to a mirror image says so', async () => {
  const scenario = odeScenario(
    ['y', '-x + u'],
    'u^2',
    [1, 0],
    { outputs: [{ value: 'x^2', noise: 0.01 }] },
    3,
  );
  const run = await finishedRun(scenario, ID, { feedback: 'none', degree: 1, offset: [-2, 0] });
  expect(run.state().warnings.join()).toMatch(/far more than the filter believes/);
});
