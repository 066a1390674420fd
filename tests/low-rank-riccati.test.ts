/** `krylov-riccati` and the low-rank path of `lqr`, on the tests of Alla and Simoncini and on typed problems. */
import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { misfit } from '../src/methods/registry';
import { reduceEquation } from '../src/methods/riccati/krylov-riccati/bases';
import { BASES, krylovRiccati } from '../src/methods/riccati/krylov-riccati/method';
import { liftGain } from '../src/methods/riccati/low-rank/projection';
import { overlaps } from '../src/methods/riccati/low-rank/span';
import { sparseProblem } from '../src/methods/riccati/low-rank/system';
import { designRegulator } from '../src/methods/riccati/stationary';
import { feedbackOf } from '../src/methods/riccati/linear-law';
import {
  add,
  frobeniusNorm,
  fromRows,
  maxNorm,
  multiply,
  multiplyTransposed,
  shift,
  transpose,
} from '../src/numerics/dense';
import { finish } from '../src/numerics/sliced-product';
import { multiplySparse } from '../src/numerics/sparse';
import { modelOf } from './support/models';
import { odeScenario } from './support/problems';
import { finishedRun, relativeError, solveWith } from './support/solve';

/** With `side` states along each axis, and zeros just outside. */
async function example(id, side = 21) {
  const scenario = await loadExample(id);
  const space = scenario.problem.space.map(({ name, min, max }) => {
    const h = (min + max) / (side - 1);
    return { name, min: -h, max: min + max + h, nodes: side + 2 };
  });
  return { ...scenario, problem: { ...scenario.problem, space } };
}

function reduced(scenario, given = {}) {
  const { model } = modelOf(scenario);
  const { system } = sparseProblem(model, 1);
  const options = krylovRiccati.fitOptions({ model }, { tolerance: 1e-6, ...given });
  return { system, ...finish(reduceEquation(system, options)) };
}

describe('the chapter', () => {
  const cases = BASES.flatMap((basis) => [
    ['krylov-heat', basis, 1.24985e-3, 3.778723e-5],
    ['krylov-convection', basis, 4.955661e-3, 2.928095e-4],
  ]);
  test.each(cases)(
    '%s by %s has the known value and gain, and a true residual',
    async (id, basis, value, gain) => {
      const { system, best, ending, projection } = reduced(await example(id), { basis });
      expect(ending).toBe('converged');
      const [W, C, K] = [fromRows(best.basis), fromRows(system.outputs), liftGain(system, best)];
      const P = multiplyTransposed(W, multiply(best.P, W));
      expect(
        relativeError(
          P.data.reduce((a, b) => a + b),
          value,
        ),
      ).toBeLessThan(1e-4);
      expect(relativeError(frobeniusNorm(K), gain)).toBeLessThan(1e-4);
      const flow = multiplySparse(system.A, P, { transposed: true });
      const defect = add(
        add(add(flow, transpose(flow)), multiplyTransposed(C, C)),
        multiplyTransposed(K, K),
        -1,
      );
      expect(Math.abs(frobeniusNorm(defect) / frobeniusNorm(C) ** 2 - best.residual)).toBeLessThan(1e-10);
      if (basis === 'gark' || basis === 'pod')
        expect(maxNorm(shift(overlaps(projection.W, projection.V), -1).data)).toBeLessThan(1e-8);
    },
  );

  test('every basis has the gain of the dense solver to 1e-6 under convection', async () => {
    const scenario = await example('krylov-convection');
    const { data } = finish(designRegulator(modelOf(scenario).model)).law.gain;
    const exact = { rows: 1, cols: 441, data: data.subarray(0, 441) };
    for (const basis of BASES) {
      const { system, best } = reduced(scenario, { basis });
      expect(frobeniusNorm(add(liftGain(system, best), exact, -1)) / frobeniusNorm(exact)).toBeLessThan(1e-6);
    }
  });

  test('a cheap control makes the quadratic term count', async () => {
    const { metrics, starts } = await solveWith(
      await loadExample('krylov-strong-control'),
      'krylov-riccati',
      { tolerance: 1e-6 },
    );
    for (const paid of [starts[0].value, starts[0].cost])
      expect(relativeError(paid, 2.24008)).toBeLessThan(1e-4);
    expect(relativeError(metrics.gainNorm, 733.513)).toBeLessThan(1e-4);
    expect(metrics.dimension).toBeLessThanOrEqual(9);
  });

  test.each([
    ['krylov-heat', 21, 9],
    ['krylov-convection', 21, 14],
    ['krylov-heat', 81, 14],
    ['krylov-convection', 81, 24],
  ])('GARK solves %s on %i² nodes with at most %i vectors', async (id, side, most) => {
    const { best, ending } = reduced(await example(id, side));
    expect(ending).toBe('converged');
    expect(best.basis.length).toBeLessThanOrEqual(most);
  });

  test('the Hankel values of Test 1', async () => {
    const { hankelValues } = reduced(await example('krylov-heat'), { basis: 'balanced' });
    expect(relativeError(hankelValues[0], 3.68843e-4)).toBeLessThan(1e-3);
    expect(relativeError(hankelValues[1], 2.31013e-6)).toBeLessThan(1e-3);
  });

  test('balancing stalls on loose Gramians, and converges on tight ones', async () => {
    const scenario = await example('krylov-gramians', 81);
    const [loose, tight] = [1e-5, 1e-9].map((gramianTolerance) =>
      reduced(scenario, { basis: 'balanced', gramianTolerance }),
    );
    expect(loose.ending).toBe('exhausted');
    expect(loose.best.residual).toBeGreaterThan(1e-4);
    expect(tight.best.residual).toBeLessThan(1e-6);
  });

  test('balancing ends at the rank of a checkerboard input’s Gramian', async () => {
    const scenario = await example('krylov-checkerboard', 81);
    scenario.problem.parameters.h = 1 / 80;
    const { ending, best, metrics } = reduced(scenario, { basis: 'balanced', gramianTolerance: 1e-7 });
    expect(ending).toBe('exhausted');
    expect(best.basis).toHaveLength(metrics.controllabilityIterations);
    expect(metrics.observabilityIterations).toBeGreaterThan(1.5 * best.basis.length);
    expect(best.residual).toBeGreaterThan(1e-3);
  });
});

const dirichlet = (value = '0') => ({ kind: 'dirichlet', value });
const neumann = (value = '0') => ({ kind: 'neumann', value });
function rod(dynamics, runningCost, { nodes = 61, ends = [dirichlet(), dirichlet()], ...fields } = {}) {
  const space = [{ name: 'x', min: 0, max: 1, nodes }];
  const problem = {
    kind: 'pde',
    field: 'y',
    space,
    edges: { x: ends },
    controls: [{ name: 'u' }],
    dynamics,
    runningCost,
  };
  return {
    version: 1,
    problem: { ...problem, horizon: { kind: 'infinite' }, ...fields },
    runs: [{ method: 'lqr' }],
    starts: ['1 + x*cos(5*x)'],
    duration: 20,
  };
}
const LEFT = 'u*(x < 0.4)';
const discounted = { horizon: { kind: 'infinite', discount: 0.7 } };

describe('typed problems against the dense solver', () => {
  test.each([
    ['an unstable rod', rod(`0.1*y_xx + 2*y + ${LEFT}`, 'integral(x*y)^2 + 0.1*u^2')],
    [
      'insulated ends and a set point',
      rod('y_xx', '(integral(y) - 2)^2 + u^2', { ends: [neumann(), neumann('u')] }),
    ],
    [
      'a controlled edge, which gives a cross term',
      rod('y_xx - 3*y_x', 'integral(y)^2 + 0.01*u^2', { ends: [dirichlet('u'), dirichlet()] }),
    ],
    [
      'a source and a discount',
      rod(`0.2*y_xx + 1 + ${LEFT}`, '(integral(y*(x > 0.5)) - 1)^2 + 0.1*u^2', discounted),
    ],
    [
      'two controls and three outputs',
      rod(
        `0.1*y_xx + ${LEFT} + v*x`,
        'integral(y)^2 + integral(x*y)^2 + integral(y*sin(9*x))^2 + u^2 + u*v + v^2',
        { controls: [{ name: 'u' }, { name: 'v' }] },
      ),
    ],
    [
      'a nonlinear reward on elements',
      rod(`0.1*y_xx - y^3 + ${LEFT}`, '-integral(y)^2 - u^2', {
        sense: 'maximize',
        scheme: 'elements',
        nodes: 31,
      }),
    ],
    ['an oscillator', odeScenario(['y', '-x + u'], 'x^2 + u^2', [1, 0])],
  ])('%s', async (_, scenario) => {
    const { model, starts } = modelOf(scenario);
    const dense = finish(designRegulator(model));
    const { solution } = await finishedRun(scenario, 'krylov-riccati');
    expect(solution.converged).toBe(true);
    expect(relativeError(solution.value(starts[0], 0), dense.value(starts[0]))).toBeLessThan(1e-6);
    const [own, exact] = [0, 1].map(() => new Float64Array(model.controlCount));
    solution.control(starts[0], 0, own);
    feedbackOf(dense.law)(starts[0], exact);
    expect(relativeError(own[0], exact[0])).toBeLessThan(1e-5);
    expect(solution.metrics.spectralAbscissa).toBeCloseTo(dense.poles[0].re, 4);
  });
});

describe('LQR', () => {
  test('takes the low-rank path on a plate with a set point, and pays what it predicts', async () => {
    const { problem, ...rest } = await example('krylov-heat', 41);
    const changed = {
      ...problem,
      parameters: { c: 25 },
      runningCost: '(integral(y) - 0.1)^2 + 0.001*u^2',
      horizon: { kind: 'infinite', discount: 5 },
    };
    const { metrics, starts } = await solveWith({ ...rest, problem: changed, duration: 4 }, 'lqr');
    expect(metrics.dimension).toBeLessThan(40);
    expect(relativeError(starts[0].cost, starts[0].value)).toBeLessThan(1e-5);
  });

  test('falls back to the dense equation for an unstable mode that the cost does not see', async () => {
    const n = 260;
    const table = (entry) =>
      Array.from({ length: n }, (_, i) =>
        Array.from({ length: n }, (_unused, j) => (i === j ? entry(i) : 0)),
      );
    const A = table((i) => (i === 0 ? 1 : -i));
    const problem = {
      kind: 'linear',
      A,
      B: A.map(() => [1]),
      Q: table((i) => Number(i === 2)),
      R: [[1]],
      horizon: { kind: 'infinite' },
    };
    const scenario = { problem, starts: [A.map(() => 1)] };
    const { metrics } = (await finishedRun(scenario, 'lqr')).state();
    expect(metrics.dimension).toBeUndefined();
    expect(metrics.spectralAbscissa).toBeLessThan(0);
    const { status, warnings } = (await finishedRun(scenario, 'krylov-riccati')).state();
    expect([status, warnings[0]]).toEqual([
      'not-converged',
      expect.stringMatching(/eigenvalue 1 does not decay/),
    ]);
  });
});

describe('plain reasons', () => {
  const stateOf = async (scenario, options) =>
    (await finishedRun(scenario, 'krylov-riccati', options)).state();
  const apart = rod(`y_xx + ${LEFT}`, 'integral(y*(x > 0.6))^2 + u^2');

  test('for a cost of full rank or of the wrong sign', () => {
    const reason = (cost) => misfit(krylovRiccati, modelOf(rod('y_xx + u', cost)).model);
    expect(reason('integral(y^2) + u^2')).toMatch(/at most 40 squared outputs/);
    expect(reason('u^2 - integral(y)^2')).toMatch(/sum of squares/);
  });

  test('for a breakdown, and for too small a basis', async () => {
    expect((await stateOf(apart, { basis: 'pgark' })).error).toMatch(/broke down/);
    const { status, warnings } = await stateOf(apart, { maxDimension: 3 });
    expect([status, warnings[0]]).toEqual(['not-converged', expect.stringMatching(/limit of 3 vectors/)]);
  });

  test('for the printed sign of Test 1', async () => {
    const scenario = await example('krylov-heat');
    const unstable = { ...scenario, problem: { ...scenario.problem, parameters: { c: 400 } } };
    expect((await stateOf(unstable, { basis: 'balanced' })).error).toMatch(/Gramians do not exist/);
    const { status, error, warnings } = await stateOf(unstable, { maxDimension: 30 });
    expect(status).not.toBe('converged');
    expect(error ?? warnings.join()).toMatch(/stabilising solution/);
  });
});
