import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario, odeSetting, rodSetting } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { applyMatrix, maxNorm, quadraticForm } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import { Coefficients } from '../state-dependent/coefficients';
import { SdreSampler } from '../state-dependent/sampler';
import { sdre } from './method';

const vector = (...values) => Float64Array.from(values);
const gap = (a, b) => maxNorm(Float64Array.from(a, (value, i) => value - b[i]));
const samplerOf = async (id) => new SdreSampler(modelOf(await loadExample(id)).model);
const flown = async (scenario, method = 'sdre', options = {}) =>
  (await solveWith(scenario, method, options)).starts[0];

describe('the sampler', () => {
  test('meets the closed form of the cubic oscillator, in any order of states', async () => {
    const [sampler, random] = [await samplerOf('sdre-oscillator'), new Random(1)];
    for (let k = 0; k < 300; k++) {
      const x = vector(4 * random.uniform() - 2, 4 * random.uniform() - 2);
      const s = Math.sqrt(x[0] ** 4 + 1);
      const w = Math.sqrt(2 * s + 2 * x[0] ** 2 + 1);
      sampler.freeze(x);
      expect(
        gap(sampler.cascade.P.data, [(s * w) / 2, (s + x[0] ** 2) / 2, (s + x[0] ** 2) / 2, w / 2]),
      ).toBeLessThan(1e-10);
    }
    expect(gap(sampler.sample(vector(2, 2)).gradient, [133.6882, 24.55192])).toBeLessThan(1e-4);
  });

  test('gives V and its gradient for two agents', async () => {
    const { value, gradient } = (await samplerOf('sdre-flock')).sample(vector(0, 0.1, 0.2, 0.3));
    expect(gap([value, ...gradient], [0.1500834, 0.186845, 0.48636, 0.382764, 0.583261])).toBeLessThan(2e-6);
  });

  const awkward = odeSetting(
    [
      'y*exp(x - 1) + atan2(x - 1, 2 + y^2)',
      'sin(x - 1)*y - (x^3 - 1)/(2 + y^2) + max(y, -0.2) + (2 + cos(y))*u',
    ],
    '1 - cos(x - 1) + y^2 + y^4 + 0.3*sin(y)*u + (1 + y^2)*u^2',
    [0, 0],
    { equilibrium: { state: [1, 0] }, horizon: { kind: 'infinite', discount: 0.2 } },
  ).model;

  test.each(['written', 'integral'])('has the gradient of its own V (%s)', (kind) => {
    const sampler = new SdreSampler(awkward, kind);
    const slope = (dx, dy) =>
      (sampler.value(vector(1.6 + dx, 0.7 + dy)) - sampler.value(vector(1.6 - dx, 0.7 - dy))) / 2e-4;
    const { gradient } = sampler.sample(vector(1.6, 0.7));
    expect(gap(gradient, [slope(1e-4, 0), slope(0, 1e-4)])).toBeLessThan(1e-6 * maxNorm(gradient));
  });

  const rod = rodSetting('0.1*y_xx - y*y_x + y^3 + u', 'integral(y^2 + y^4) + u^2', '0', { nodes: 6 }).model;
  test.each([
    ['written', awkward, [0.8, -0.9]],
    ['written', awkward, [1e-7, 0]],
    ['integral', awkward, [0.8, 0.9]],
    ['integral', rod, [1, 0, -2, 0.5]],
    ['diagonal', rod, [1, 0, -2, 0.5]],
  ])('freezes to the same rate and cost (%s, %#)', (kind, model, entries) => {
    const [coefficients, z] = [new Coefficients(model, kind), vector(...entries)];
    const { A, Q, B, R, cross } = coefficients.at(z);
    const [x, u, rate, frozenRate] = [
      z.map((value, i) => value + coefficients.point.state[i]),
      vector(0),
      z.slice(),
      z.slice(),
    ];
    if (cross)
      applyMatrix(
        cross,
        z.map((value) => -value),
        u,
      );
    model.dynamics(x, u, 0, rate);
    applyMatrix(A, z, frozenRate);
    expect([B.cols, R.rows]).toEqual([1, 1]);
    expect(
      gap(
        rate,
        frozenRate.map((value, i) => value + (model.horizon.discount / 2) * z[i]),
      ),
    ).toBeLessThan(1e-8 * maxNorm(rate));
    expect(quadraticForm(Q, z)).toBeCloseTo(model.runningCost(x, u, 0), 9);
  });

  test('takes A(x) as the user writes it', () => {
    const rowOf = (formula) => {
      const { model } = odeSetting([formula, 'u'], 'x^2 + y^2 + u^2', [0, 0], {
        equilibrium: { state: [0, 0] },
      });
      return Array.from(new Coefficients(model, 'written').at(vector(2, 3)).A.data.subarray(0, 2));
    };
    expect(['(y - 1)*x', '-x + x*y', '(y/2 - 1)*x + (x/2)*y'].map(rowOf)).toEqual([
      [2, 0],
      [-1, 2],
      [0.5, 1],
    ]);
  });
});

describe('the closed loop', () => {
  test('of two agents pays the published cost', async () => {
    const { cost, finalState } = await flown(await loadExample('sdre-flock'));
    expect(Math.abs(cost - 0.150168)).toBeLessThan(2e-4);
    expect(Math.abs(cost - 0.1500895)).toBeLessThan(1e-6);
    expect(relativeError(maxNorm(finalState), 1.5e-8)).toBeLessThan(0.1);
  });

  test.each([
    ['gain', 0.28778],
    ['gradient', 0.2954],
  ])('of the Lorenz system under the %s law costs %d', async (law, cost) => {
    expect(
      Math.abs((await flown(await loadExample('sdre-lorenz'), 'sdre', { law })).cost - cost),
    ).toBeLessThan(1e-4);
  });

  test('is optimal for one state', async () => {
    // With x' = x³ + u, HJB gives u = −x(x² + √(x⁴ + 1)) and V(1) = (1 + √2 + asinh 1)/2.
    const { cost, control } = await flown(odeScenario(['x^3 + u'], 'x^2 + u^2', [1]));
    expect(control[0]).toBeCloseTo(-1 - Math.SQRT2, 9);
    expect(cost).toBeCloseTo((1 + Math.SQRT2 + Math.asinh(1)) / 2, 5);
  });

  test('is LQR with a cross term, a discount and a reward', async () => {
    const fields = { sense: 'maximize', horizon: { kind: 'infinite', discount: 0.5 } };
    const scenario = odeScenario(['y', 'x - 1 + u'], '3 - (x - 1)^2 - y^2 - y*u - u^2', [2, 1], fields);
    const [own, lqr] = [await flown(scenario), await flown(scenario, 'lqr')];
    expect(gap([own.value, own.control[0]], [lqr.value, lqr.control[0]])).toBeLessThan(1e-7);
  });

  const angle = [
    { name: 'x', min: '-pi', max: 'pi', periodic: true },
    { name: 'y', min: -5, max: 5 },
  ];
  test.each([
    ['a pendulum', odeScenario(['y', 'sin(x) + u'], '2*(1 - cos(x)) + y^2 + u^2', [2, 0], { states: angle })],
    [
      'a state-dependent input',
      odeScenario(['y', '-x + (1 - x^2)*y + (1 + x^2/4)*u'], 'x^2 + y^2 + u^2', [1, 0.5]),
    ],
    [
      'a rigid body',
      odeScenario(['-x + y*z', 'z - x*z', 'x*y + u'], 'x^2 + y^2 + z^2 + u^2', [0.3, 0.4, -0.2]),
    ],
  ])('of %s is a little dearer than the optimum', async (_, scenario) => {
    const ratio = (await flown(scenario)).cost / (await flown(scenario, 'pontryagin')).cost;
    expect(ratio).toBeGreaterThan(1 - 1e-4);
    expect(ratio).toBeLessThan(1.05);
  });

  test('of a stiff PDE is held between samples, and is near the optimum', async () => {
    const scenario = await loadExample('burgers');
    scenario.problem.space[0].nodes = 21;
    scenario.problem.parameters.nu = 0.05;
    const run = await finishedRun(scenario, 'sdre');
    expect(run.state().warnings.join()).toMatch(/SDRE estimate.*bounds.*held in between/);
    expect(relativeError(run.fly(0).cost, (await flown(scenario, 'pontryagin')).cost)).toBeLessThan(0.03);
  });
});

describe('what it cannot do', () => {
  test.each([
    [['x + u^3'], 'x^2 + u^2', {}, /linear in the control/],
    [['x + u'], '(x - 1)^2 + u^2', {}, /still slopes/],
    [['x + u'], '1 + x^2 + u^2', {}, /0 at rest/],
    [['x + u'], 'x^2 + u^2', { horizon: { kind: 'finite', time: 1 } }, /infinite horizon/],
  ])('is refused: %s, %s', (dynamics, cost, fields, reason) =>
    expect(sdre.whyNot(odeSetting(dynamics, cost, [1], fields, 1).model)).toMatch(reason),
  );

  test('names a start at which the frozen system cannot be stabilised', async () => {
    const run = await finishedRun(odeScenario(['x + (1 - x)*u'], 'x^2 + u^2', [1]), 'sdre');
    expect(run.state().status).toBe('not-converged');
    expect(run.state().warnings[0]).toMatch(/no stabilising solution at start 1/);
    expect(run.fly(0).outcome).toBe('diverged');
  });

  test('refuses a diagonal factorisation that does not exist', async () => {
    await expect(
      flown(await loadExample('sdre-oscillator'), 'sdre', { factorisation: 'diagonal' }),
    ).rejects.toThrow(/Choose "integral"/);
  });
});

test.each([
  [5, 0.2076897],
  [10, 0.2284078],
  [20, 0.2390515],
])('a flock of %d pays %d', async (count, cost) => {
  const agents = Array.from({ length: count }, (_, i) => i + 1);
  const pull = (i) => agents.filter((j) => j !== i).map((j) => `(v${j} - v${i})/(1 + (y${i} - y${j})^2)`);
  const names = ['y', 'v'].flatMap((name) => agents.map((i) => name + i));
  const controls = agents.map((i) => `u${i}`);
  const problem = {
    kind: 'ode',
    states: names.map((name) => ({ name, min: -0.5, max: 0.5 })),
    controls: controls.map((name) => ({ name })),
    dynamics: [
      ...agents.map((i) => `v${i}`),
      ...agents.map((i) => `(${pull(i).join(' + ')})/${count} + u${i}`),
    ],
    runningCost: `(${[...names, ...controls].map((name) => `${name}^2`).join(' + ')})/${count}`,
    horizon: { kind: 'infinite' },
  };
  const starts = [names.map((_, k) => (0.4 * k) / names.length)];
  expect(Math.abs((await flown({ problem, starts, duration: 10 })).cost - cost)).toBeLessThan(1e-6);
});

describe('the gap map', () => {
  const mapOf = async (scenario, gapMap) =>
    (await finishedRun(scenario, 'sdre', { gapMap })).state().figures[0];

  test('of the oscillator is 0 at rest and 72.48401 − 70.19187 at ±(2, 2)', async () => {
    const { values } = await mapOf(await loadExample('sdre-oscillator'), 3);
    expect(gap([values[0], values[4], values[8]], [2.29214, 0, 2.29214])).toBeLessThan(2e-3);
  });

  test('is 0 for one state, where SDRE is optimal', async () => {
    const problem = {
      kind: 'ode',
      states: [{ name: 'x', min: -1, max: 1 }],
      controls: [{ name: 'u' }],
      dynamics: ['x^3 + u'],
      runningCost: 'x^2 + u^2',
      horizon: { kind: 'infinite' },
    };
    const { series } = await mapOf({ problem, starts: [[1]], duration: 5 }, 5);
    expect(gap(series[0].y, [0, 0, 0, 0, 0])).toBeLessThan(1e-4);
  });

  test('is refused for a PDE', async () =>
    expect(mapOf(await loadExample('low-rank-burgers'), 3)).rejects.toThrow(/needs an ODE/));
});
