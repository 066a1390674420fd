import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { maxNorm } from '../../../numerics/dense';
import { finish } from '../../../numerics/sliced-product';
import { basisOf } from './basis';
import { affineProblem } from './problem';
import { quadratureIntegrals } from './quadrature-integrals';
import { separableIntegrals } from './separable-integrals';

const box = (width, ...names) => ({ states: names.map((name) => ({ name, min: -width, max: width })) });
const problemOf = (scenario) => affineProblem(modelOf(scenario).model);

describe('the tests of Kalise and Kunisch', () => {
  test('the error in one dimension falls as published', async () => {
    const scenario = await loadExample('galerkin-line');
    const { figures } = (await finishedRun(scenario, 'galerkin', scenario.runs[0].options)).state();
    const errors = figures.find(({ title }) => title.startsWith('Error')).series[0].y;
    [1.1539, 0.2541, 0.015, 5.01e-4].forEach((published, k) =>
      expect(relativeError(errors[k], published)).toBeLessThan(0.04),
    );
    expect(errors[4]).toBeLessThan(1.1e-5);
  });

  test.each([
    [6, 209, 147],
    [12, 1819, 1443],
    [14, 3059, 2485],
  ])('in %i dimensions the basis has %i members, and %i even ones', async (d, all, even) => {
    const scenario = await loadExample('galerkin-cubic-damping');
    scenario.problem.space[0].nodes = d + 2;
    const problem = problemOf(scenario);
    const count = (kind) => basisOf(problem, 4, new Float64Array(d).fill(2), kind).members.length;
    expect([count('linear'), count('symmetric')]).toEqual([all, even]);
  });

  test('the quartic terms save an eighth of LQR’s cost', async () => {
    const { metrics, starts } = await solveWith(await loadExample('galerkin-cubic-damping'), 'galerkin', {
      box: 2,
    });
    expect(relativeError(metrics.lqrCost, 7.189)).toBeLessThan(0.005);
    expect(relativeError(starts[0].cost, 6.326)).toBeLessThan(0.005);
  });

  test.each(['riccati', 'discount'])('Burgers’ equation has the same V from the %s start', async (start) => {
    const options = { box: 0.5, start, firstDiscount: 4, baselines: false };
    const { starts } = await solveWith(await loadExample('galerkin-burgers'), 'galerkin', options);
    expect(Math.abs(starts[0].value - 4.505)).toBeLessThan(0.002);
  });
});

test.each([
  [2, 0.1],
  [4, 7],
])('a linear problem has the Riccati solution at degree %i and L = %f', async (degree, width) => {
  const options = { degree, box: width, basis: 'linear', start: 'discount', region: false };
  const { solution } = await finishedRun(
    odeScenario(['y', 'u'], 'x^2 + y^2 + u^2', [1, 0]),
    'galerkin',
    options,
  );
  for (const [x, y] of [
    [1, 0],
    [0.3, -2],
    [-1, -1],
  ])
    expect(solution.value(Float64Array.of(x, y), 0)).toBeCloseTo(
      Math.sqrt(3) * (x * x + y * y) + 2 * x * y,
      8,
    );
});

test('separation and quadrature give the same system', () => {
  const dynamics = ['y*exp(x - y/2) + u*cos(x)', 'sin(x + 2*y)/(2 + y^2) + (1 + x*y)^2*u'];
  const problem = problemOf(odeScenario(dynamics, 'x^2 + (x + y)^4 + y^2 + u^2 + u*sin(x)', [0, 0]));
  const basis = basisOf(problem, 5, Float64Array.of(0.7, 1.2), 'linear');
  const V = Float64Array.from(basis.members, Math.sin);
  const [first, second] = [
    finish(separableIntegrals(problem, basis)),
    quadratureIntegrals(problem, basis, 40),
  ].map((integrals) => {
    const inputs = integrals.pulls(V);
    const { matrix, load } = finish(integrals.system(inputs, inputs, 0.3));
    return Float64Array.of(...matrix.data, ...load, integrals.norm(V));
  });
  expect(maxNorm(first.map((entry, k) => entry - second[k]))).toBeLessThan(1e-11 * maxNorm(first));
});

describe('on typed problems, V and the cost are Pontryagin’s', () => {
  test.each([
    ['a pendulum on a cart', ['y', 'sin(x) + cos(x)*u'], 'x^2 + y^2 + u^2', {}],
    ['formulas that do not separate', ['y', 'tanh(x + y) + u/(1 + x^2 + y^2)'], 'x^2 + y^2 + u^2', {}],
    [
      'two controls',
      ['y + v', 'x^3 + u'],
      'x^2 + y^2 + u^2 + v^2 + u*v + 0.5*x*u',
      { controls: [{ name: 'u' }, { name: 'v' }] },
    ],
    [
      'a discounted reward with a set point',
      ['y', '-sin(x) - y + u'],
      '-(x - 0.3)^2 - 0.5*u^2',
      { sense: 'maximize', horizon: { kind: 'infinite', discount: 0.5 } },
    ],
  ])('%s', async (_, dynamics, cost, fields) => {
    const scenario = odeScenario(dynamics, cost, [0.5, -0.2], { ...box(2, 'x', 'y'), ...fields }, 30);
    const best = (await finishedRun(scenario, 'pontryagin')).fly(0).cost;
    const run = await finishedRun(scenario, 'galerkin', fields.sense ? {} : { region: false });
    expect(run.state().status).toBe('converged');
    expect(relativeError(run.fly(0).cost, best)).toBeLessThan(2e-3);
    expect(relativeError(run.fly(0).value, best)).toBeLessThan(0.03);
  });
});

test('a converged iteration whose loop blows up is no success', async () => {
  const scenario = odeScenario(['x^3 + u'], 'x^2 + u^2', [3]);
  const { solution } = await finishedRun(scenario, 'galerkin', { degree: 2, box: 0.5 });
  expect(solution.residual).toBeLessThan(1e-8);
  expect(solution.converged).toBe(false);
  expect(solution.warnings.join()).toMatch(/from start 1 blows up/);
});

test('what it cannot take is said', async () => {
  const errorOf = async (scenario, options) =>
    (await finishedRun(scenario, 'galerkin', options)).state().error;
  expect(await errorOf(odeScenario(['u'], 'x^2 + (1 + x^2)*u^2', [1]))).toMatch(/do not depend on the state/);
  expect(
    await errorOf(odeScenario(['log(1 + x) + u'], 'x^2 + u^2', [0.5], box(0.9, 'x')), { box: 2 }),
  ).toMatch(/not finite/);
  const scenario = await loadExample('galerkin-cubic-damping');
  scenario.problem.space[0].nodes = 10;
  expect(await errorOf(scenario)).toMatch(/acts on no node/);
});
