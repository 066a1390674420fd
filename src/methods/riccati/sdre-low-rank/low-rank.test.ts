import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { maxNorm, rowOf } from '../../../numerics/dense';
import { familyOf, sampleOf } from './family';

async function example(id, options = {}, fields = {}) {
  const scenario = await loadExample(id);
  const run = await finishedRun({ ...scenario, ...fields }, 'sdre-low-rank', {
    ...scenario.runs[0].options,
    ...options,
  });
  expect(run.state().error).toBeUndefined();
  return run.state();
}

function rod(dynamics, starts, duration, fields = {}) {
  const edges = {
    x: [
      { kind: 'dirichlet', value: '0' },
      { kind: 'dirichlet', value: '0' },
    ],
  };
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
    edges,
    controls: [{ name: 'u' }],
    dynamics,
    runningCost: 'integral(y^2) + 0.1*u^2',
    horizon: { kind: 'infinite' },
    ...fields,
  };
  return { problem, starts, duration };
}

test('two Gaussians span the grid of the paper', async () => {
  const { starts, model } = modelOf(await loadExample('low-rank-burgers-paper'));
  const family = familyOf(starts, 20, 20, { blend: 'geometric', smallestSize: 0.2 });
  const wanted = model.field.sample(
    ([x]) => (0.1 + (0.4 * 3) / 19) * Math.exp(-(0.2 + (1.3 * 7) / 19) * x * x),
  );
  expect(maxNorm(rowOf(family.members, 67).map((value, i) => value - wanted[i]))).toBeLessThan(1e-14);
  expect(sampleOf(family, 2)).toEqual([105, 115, 305, 315]);
  expect(sampleOf(family, 2, 'ends')).toEqual([5, 15, 385, 395]);
});

describe('the paper’s tests', () => {
  const once = [{ steps: 1, checks: 0 }, { duration: 0.001 }];

  test.each([
    ['low-rank-burgers-paper', 'none', 4],
    ['low-rank-burgers-paper', 'gain', 9],
    ['low-rank-burgers-paper', 'riccati', 23],
    ['low-rank-burgers-2d-paper', 'gain', 11],
  ])('%s enriched by %s has rank %d', async (id, enrichment, rank) =>
    expect((await example(id, { ...once[0], enrichment }, once[1])).metrics.rank).toBe(rank),
  );

  test('the first equation takes four Newton steps', async () => {
    const { metrics } = await example(
      'low-rank-burgers-paper',
      { ...once[0], enrichment: 'none', solver: 'zero', tolerance: 1e-9 },
      once[1],
    );
    expect(relativeError(metrics.firstEstimate, 4.015527e-3)).toBeLessThan(1e-6);
    expect(relativeError(metrics.firstTrace, 0.2230287)).toBeLessThan(1e-6);
    expect(metrics.firstNewtonSteps).toBe(4);
  });

  test('the widest bump costs 0.10099 at full order', async () => {
    const { metrics } = await example('low-rank-burgers-paper', {
      basis: 'full',
      sizes: 1,
      shapes: 1,
      tolerance: 1e-4,
    });
    expect(relativeError(metrics.meanCost, 0.10099)).toBeLessThan(0.005);
  });

  test.each([
    [1.4, -0.1342],
    [1.45, 0.0019],
  ])('a warm start at μ = %d has the pole %d', async (mu, pole) => {
    const { metrics } = await example(
      'low-rank-warm-start',
      {},
      { starts: ['sin(pi*x)', `${mu}*sin(pi*x)`] },
    );
    expect(Math.abs(metrics.warmStartPole - pole)).toBeLessThan(1e-4);
  });

  test('moving modes beat fixed ones, and enrichment mends the control', async () => {
    const { figures, metrics } = await example('low-rank-burgers', {
      compare: true,
      training: 2,
      steps: 100,
    });
    const errors = Object.fromEntries(
      figures[0].rows.map(([name, , state, control]) => [name, { state, control }]),
    );
    for (const prefix of ['', 'K-', 'P-'])
      expect(errors[`${prefix}DLRA`].state).toBeLessThan(errors[`${prefix}POD`].state / 3);
    for (const basis of ['DLRA', 'POD'])
      expect(errors[`P-${basis}`].control).toBeLessThan(errors[basis].control / 4);
    expect(metrics.orthogonalityLoss).toBeLessThan(1e-10);
    const { x, y } = figures.find(({ title }) => title === 'The leading mode').series[2];
    expect(Math.abs(x[y.indexOf(Math.max(...y))] - 10)).toBeLessThan(1);

    const { series, frames } = figures.find(({ title }) => title === 'The family over time');
    expect(series.map(({ name }) => name)).toEqual([
      'P-DLRA',
      'DLRA',
      'POD',
      'full order',
      'controlled',
      'observed',
    ]);
    for (const at of [0, 50, 100]) {
      const full = frames.values[at][3];
      expect(Math.abs(x[full.indexOf(Math.max(...full))] - 20 * frames.times[at])).toBeLessThan(1.5);
    }
  });

  test('all solvers agree, and the cascade saves steps', async () => {
    const by = async (solver) =>
      (await example('low-rank-burgers', { solver, enrichment: 'none', checks: 0, steps: 60 })).metrics;
    const [chord, cascade, zero, direct] = [
      await by('chord'),
      await by('cascade'),
      await by('zero'),
      await by('direct'),
    ];
    for (const { meanCost } of [chord, cascade, zero])
      expect(relativeError(meanCost, direct.meanCost)).toBeLessThan(1e-6);
    expect(cascade.stepsPerEquation).toBeLessThan(zero.stepsPerEquation);
  });
});

describe('typed problems with default options', () => {
  const starts = ['sin(pi*x)', '2*x*(1 - x)^2'];
  const heldAtOne = {
    x: [
      { kind: 'dirichlet', value: '1' },
      { kind: 'dirichlet', value: '1' },
    ],
  };

  test.each([
    ['unstable heat', 'lqr', rod('y_xx + 11*y + 3*u*(x < 0.5)', starts, 4)],
    [
      'discounted transport',
      'lqr',
      rod('0.02*y_xx - 0.5*y_x + u*exp(-30*(x - 0.3)^2)', starts, 4, {
        horizon: { kind: 'infinite', discount: 0.5 },
      }),
    ],
    [
      'Allen–Cahn',
      'pontryagin',
      rod('0.1*y_xx + 1.5*(y - y^3) + u*sin(pi*x)', ['0.5*sin(pi*x)'], 5, { equilibrium: { state: '0' } }),
    ],
    [
      'Fisher’s equation about 1',
      'sdre',
      rod('0.05*y_xx + y*(1 - y) + u*x', ['1 - 0.5*sin(pi*x)'], 5, {
        edges: heldAtOne,
        runningCost: 'integral((y - 1)^2) + 0.1*u^2',
        equilibrium: { state: '1' },
      }),
    ],
  ])('%s pays what %s does', async (_, method, scenario) => {
    const [own, other] = [await solveWith(scenario, 'sdre-low-rank'), await solveWith(scenario, method)];
    expect(relativeError(own.starts[0].cost, other.starts[0].cost)).toBeLessThan(0.02);
    expect(own.metrics.relativeStateError).toBeLessThan(0.05);
  });
});

test('full-order SDRE is optimal on a linear problem, and not on a nonlinear one', async () => {
  const gapOf = async (dynamics) => {
    const scenario = rod(dynamics, ['sin(pi*x)'], 2, { equilibrium: { state: '0' } });
    return (await solveWith(scenario, 'sdre-low-rank', { basis: 'full', optimality: true })).metrics
      .controlGap;
  };
  const [linear, burgers] = [await gapOf('0.1*y_xx + u*x'), await gapOf('0.1*y_xx - 3*y*y_x + u*x')];
  expect(linear).toBeLessThan(2e-3);
  expect(burgers).toBeGreaterThan(10 * linear);
});

test('a state that only a nonlinear term carries to the cost is kept at full order', async () => {
  const names = Array.from({ length: 8 }, (_, k) => `x${k + 1}`);
  const problem = {
    kind: 'ode',
    states: names.map((name) => ({ name, min: -2, max: 2 })),
    controls: [{ name: 'u' }],
    dynamics: ['x1*x2 + u', ...names.slice(1).map((name) => `-${name}`)],
    runningCost: 'x1^2 + u^2',
    horizon: { kind: 'infinite', discount: 0.3 },
  };
  const scenario = { problem, starts: [names.map(() => 1)], duration: 1 };
  const { metrics } = await solveWith(scenario, 'sdre-low-rank', { basis: 'full' });
  expect(
    relativeError(metrics.firstEstimate, (await solveWith(scenario, 'sdre')).starts[0].value),
  ).toBeLessThan(1e-6);
});

test.each([
  [rod('y_xx + (1 + y)*u', ['sin(pi*x)'], 1), {}, /B depends on the state/],
  [rod('y_xx + u', ['0'], 1), {}, /none away from the equilibrium/],
  [rod('y_xx + u', ['x'], 1), { sizes: 100, shapes: 100 }, /family of 10000/],
  [rod('y_xx + 11*y + 30*u', ['sin(pi*x)'], 20), { steps: 20 }, /blows up.*more than 20 time steps/],
])('says why it fails (%#)', (scenario, options, reason) =>
  expect(solveWith(scenario, 'sdre-low-rank', options)).rejects.toThrow(reason),
);
