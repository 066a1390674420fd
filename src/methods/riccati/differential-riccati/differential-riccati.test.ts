import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { nearestToOrigin } from '../../../model/equilibrium';
import { unsplit } from '../../../model/split-matrix';
import { add, frobeniusNorm, fromRows, identity, scale, zeros } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import { toSparse } from '../../../numerics/sparse';
import { denseStorage } from '../differential/dense';
import { factoredSplit } from '../differential/factored';
import { march } from '../differential/march';
import { SCHEMES } from '../differential/schemes';
import { wachspressShifts } from '../differential/shifts';
import { coefficientsOf, terminalForm } from './coefficients';
import { hasLowRankData } from './structure';

const ID = 'differential-riccati';
const finite = (time, more = {}) => ({ horizon: { kind: 'finite', time, ...more } });

async function solutionOf(id, options, parameters = {}) {
  const scenario = await loadExample(id);
  Object.assign(scenario.problem.parameters ?? {}, parameters);
  const run = await finishedRun(scenario, ID, options);
  expect(run.state().error).toBeUndefined();
  return run.solution;
}

const closedForm = (s) => (3 * Math.tanh(3 * s) + 1) / (1 + Math.tanh(3 * s) / 3);

describe('the examples of Mena (2007)', () => {
  test.each(SCHEMES)(
    '1: %s reaches the algebraic solution',
    async (scheme) => {
      const { metrics } = await solutionOf('dre-two-states', { scheme, step: 0.01 }, { T: 20 });
      for (const [name, entry] of Object.entries({ X11: 9, X12: 6, X22: 4 })) {
        expect(Math.abs(metrics[name] - (1 + Math.SQRT2) * entry)).toBeLessThan(1e-6);
      }
    },
    30_000,
  );

  test.each([
    [{ scheme: 'bdf1' }, [-9.283e-2, -9.53e-3, -9.546e-4]],
    [{ scheme: 'bdf2' }, [2.021e-2, 1.993e-4, 1.959e-6]],
    [{ scheme: 'bdf3' }, [2.199e-3, 1.09e-6, 1.104e-9]],
    [{ scheme: 'ros1' }, [-7.625e-2, -9.37e-3, -9.53e-4]],
    [{ scheme: 'ros2' }, [-4.048e-2, -1.078e-3, -1.245e-5]],
    [{ scheme: 'ros2', gamma: 1 }, [-4.651e-3, -1.545e-4, -1.744e-6]],
  ])('2: the errors of %o', async (options, errors) => {
    for (const [k, step] of [0.1, 0.01, 0.001].entries()) {
      const { metrics } = await solutionOf('dre-orders', { ...options, step });
      expect(relativeError(metrics.X11 - closedForm(0.5), errors[k])).toBeLessThan(0.02);
    }
  });

  test('2: the adaptive Rosenbrock scheme takes about 280 steps', async () => {
    const options = { scheme: 'ros12', step: 0.1, tolerance: 1e-4, errorScale: 'absolute' };
    const { iterations, metrics } = await solutionOf('dre-orders', options, { T: 1 });
    expect(Math.abs(iterations - 280)).toBeLessThan(5);
    expect(Math.abs(metrics.X11 - closedForm(1))).toBeLessThan(1e-4);
  });

  test('3: the errors of four schemes on the rod with 100 states', () => {
    const [n, N] = [100, 101];
    const band = (middle, side) =>
      fromRows(
        Array.from({ length: n }, (_, i) =>
          Array.from({ length: n }, (_, j) => [middle, side][Math.abs(i - j)] ?? 0),
        ),
      );
    const hatArea = (z) => (z < 0 ? Math.max(0, 1 + z) ** 2 / 2 : 1 - Math.max(0, 1 - z) ** 2 / 2);
    const b = Array.from({ length: n }, (_, i) => (hatArea(0.3 * N - i - 1) - hatArea(0.2 * N - i - 1)) / N);
    const mass = scale(band(4, 1), 1 / (6 * N));
    const at = {
      A: toSparse(leftDivide(mass, scale(band(2, -1), -0.01 * N))),
      B: leftDivide(mass, fromRows(b.map((entry) => [entry]))),
      Q: unsplit(toSparse(fromRows(b.map((left) => b.map((right) => left * right))))),
      R: identity(1),
      N: zeros(n, 1),
    };
    const equation = { storage: denseStorage, order: n, leading: n, varies: false, at: () => at };
    const end = (stepping) => [...march(equation, { s: 0, X: zeros(n) }, 1, stepping)].findLast(Boolean).X;
    const exact = end({ scheme: 'bdf123', step: 0.1, allowed: () => 2e-10 });
    expect(
      relativeError(
        b.reduce((sum, _, i) => sum + exact.data[i * (n + 1)], 0),
        3.17194e-4,
      ),
    ).toBeLessThan(3e-5);
    for (const [scheme, error] of Object.entries({
      bdf1: 1.13e-2,
      ros1: 1.13e-2,
      bdf2: 5.3e-4,
      ros2: 1.72e-3,
    })) {
      const X = end({ scheme, step: 0.05, start: 'lower-order' });
      expect(relativeError(frobeniusNorm(add(X, exact, -1)) / frobeniusNorm(exact), error)).toBeLessThan(0.1);
    }
  }, 60_000);

  test.each([
    ['ros1', 0.600987],
    ['ros2', 0.602337],
  ])(
    'the plate in low rank by %s',
    async (scheme, trace) => {
      const { metrics } = await solutionOf('dre-plate', { scheme, step: 0.005 });
      expect(Math.abs(metrics.trace - trace)).toBeLessThan(1e-5);
      expect(metrics.rank).toBeLessThanOrEqual(20);
    },
    60_000,
  );

  test('real shifts serve the plate in a wind as well as dense storage does', async () => {
    const scenario = await loadExample('dre-convection');
    for (const axis of scenario.problem.space) axis.nodes = 10;
    const solved = (storage) => solveWith(scenario, ID, { scheme: 'ros1', step: 0.005, storage });
    const [low, dense] = [await solved('low-rank'), await solved('dense')];
    expect(relativeError(low.metrics.gainNorm, dense.metrics.gainNorm)).toBeLessThan(1e-6);
  });

  test('Wachspress shifts', () => {
    const expected = [902.49, 472.23, 197.77, 79.353, 31.623, 12.602, 5.0565, 2.1176, 1.1081];
    const shifts = wachspressShifts(1, 1000, 1e-4);
    expect(shifts).toHaveLength(9);
    shifts.forEach((p, j) => expect(relativeError(-p, expected[j])).toBeLessThan(1e-4));
  });
});

describe('typed problems', () => {
  const problems = {
    'tracking, a cross term and a discount': odeScenario(
      ['y', '-x + u + 1'],
      '(x - sin(t))^2 + u^2 + 0.5*x*u + 100',
      [1, 0],
      finite(4, { discount: 0.3, terminalCost: '(y - 1)^2' }),
    ),
    'coefficients that vary': odeScenario(['sin(3*t)*x + (1 + t)*u'], 'x^2 + exp(-t)*u^2', [2], finite(2)),
    'a reward': odeScenario(['x + u'], '-x^2 - u^2 + x', [1], { ...finite(3), sense: 'maximize' }),
    'a cheap control': odeScenario(
      ['y', 'u'],
      'x^2 + 0.0001*u^2',
      [1, 0],
      finite(2, { terminalCost: '100*x^2' }),
    ),
  };
  const variants = [{}, { scheme: 'ros12' }, { storage: 'low-rank', tolerance: 1e-6 }];
  test.each(Object.keys(problems).flatMap((name) => variants.map((options) => [name, options])))(
    '%s, with %o, agrees with LQR',
    async (name, options) => {
      const [{ value, cost }] = (await solveWith(problems[name], ID, options)).starts;
      const [reference] = (await solveWith(problems[name], 'lqr')).starts;
      expect(relativeError(value, reference.value)).toBeLessThan(1e-3);
      expect(relativeError(cost, reference.value)).toBeLessThan(1e-4);
    },
  );

  test('a cost that couples 10,000 states is never multiplied out', async () => {
    const scenario = await loadExample('dre-plate');
    for (const axis of scenario.problem.space) axis.nodes = 102;
    scenario.problem.runningCost = '(integral(y) - 1)^2 + u^2';
    scenario.problem.horizon.terminalCost = 'integral(y)^2';
    const { model } = modelOf(scenario);
    const point = nearestToOrigin(model);
    expect(hasLowRankData(model)).toBe(true);
    // Each weight has one eigenvalue: the sum of the squared cell areas, and of the squared target.
    const areas = 1e4 / 101 ** 4;
    const [running, terminal] = [coefficientsOf(model, point)(0).Q, terminalForm(model, point)].map(
      factoredSplit,
    );
    expect([...running.d]).toEqual([expect.closeTo(1 + areas, 10)]);
    expect([...terminal.d]).toEqual([expect.closeTo(areas, 12)]);
  }, 60_000);

  test('low-rank storage takes an indefinite cost', async () => {
    const saddle = odeScenario(['y', 'u - y'], 'x*y - 0.1*y^2 + u^2', [1, 1], finite(1));
    const [{ value }] = (await solveWith(saddle, ID, { storage: 'low-rank' })).starts;
    expect(relativeError(value, (await solveWith(saddle, 'lqr')).starts[0].value)).toBeLessThan(1e-4);
  });

  test('a control that is cut off at t = 1 is found to jump', async () => {
    const { metrics, starts } = await solveWith(
      odeScenario(['(t < 1)*u'], 'x^2 + u^2', [1], finite(1.5)),
      ID,
    );
    expect(metrics.jumps).toBe(1);
    expect(starts[0].value).toBeCloseTo(Math.tanh(1 + Math.atanh(0.5)), 4);
    expect(starts[0].cost).toBeCloseTo(starts[0].value, 4);
  });

  test.each(SCHEMES)('%s does not step over a pole', async (scheme) => {
    const escaping = odeScenario(['u'], 'u^2 - x^2', [1], finite(3));
    await expect(solveWith(escaping, ID, { scheme })).rejects.toThrow(/escape to infinity/);
  });

  test('long fixed steps are said to be rough', async () => {
    const { warnings } = await solveWith(await loadExample('dre-orders'), ID, {
      scheme: 'bdf1',
      step: 0.125,
    });
    expect(warnings.join()).toMatch(/off by about/);
  });
});
