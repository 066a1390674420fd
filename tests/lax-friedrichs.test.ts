import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { laxFriedrichs } from '../src/methods/grid/lax-friedrichs/method';
import { linspace } from '../src/numerics/axis';
import { goldenMinimum } from '../src/numerics/scalar-search';
import { finish } from '../src/numerics/sliced-product';
import { modelOf } from './support/models';
import { finishedRun, relativeError, solveWith } from './support/solve';

const METHOD = 'lax-friedrichs';

describe('the paper', () => {
  test('a nonconvex Hamiltonian: first order tends to -1, and third order warns of its wrong answer', async () => {
    const game = await loadExample('nonconvex-hamiltonian');
    const [coarse, fine] = await Promise.all(
      [21, 41].map((nodes) => solveWith(game, METHOD, { nodes, margin: 0 })),
    );
    expect(Math.abs((coarse.starts[0].value + 1) / (fine.starts[0].value + 1) - 2)).toBeLessThan(0.15);
    const third = await solveWith(game, METHOD, { nodes: 21, margin: 0, differences: 'third-order' });
    expect(third.starts[0].value).toBeGreaterThan(-0.95);
    expect(third.warnings.join()).toMatch(/wrong solution/);
  });

  test.each([
    ['bilinear-growth', 'first-order', 0.5, -1, 1e-2],
    ['bilinear-growth', 'third-order', 0.5, -1, 1e-3],
    ['cheap-growth', 'first-order', 0.001, 0, 1e-3],
  ])('%s, %s, meets the best constant control', async (id, differences, alpha, least, bound) => {
    const { solution } = await finishedRun(await loadExample(id), METHOD, {
      differences,
      nodes: 201,
      margin: 0,
    });
    for (const x of linspace(-1, 1, 201)) {
      const cost = (u) => (alpha * u * u) / 2 - x * Math.exp(u);
      const exact = Math.min(cost(goldenMinimum(cost, least, 1, 60)), cost(1));
      expect(Math.abs(solution.value(Float64Array.of(x), 0) - exact)).toBeLessThan(bound);
    }
  });
});

describe('typed problems', () => {
  const box = (...names) => names.map((name) => ({ name, min: -2, max: 2 }));
  const typed = (fields, start = [1]) => ({
    problem: {
      kind: 'ode',
      states: box('x'),
      controls: [{ name: 'u' }],
      dynamics: ['u'],
      runningCost: 'x^2 + u^2',
      horizon: { kind: 'finite', time: 1 },
      ...fields,
    },
    starts: [start],
  });

  // V = exp(-t) cos(x) by construction.
  const circle = typed({
    states: [{ name: 'x', min: '-pi', max: 'pi', periodic: true }],
    dynamics: ['1 + u'],
    runningCost: 'u^2 + exp(-t)*(1.5*cos(x) + sin(x)) + exp(-2*t)*sin(x)^2/4',
    horizon: { kind: 'finite', time: 1, discount: 0.5, terminalCost: 'exp(-1)*cos(x)' },
    exactValue: 'exp(-t)*cos(x)',
  });

  test.each([
    ['first-order', 1],
    ['third-order', 3],
  ])('%s has its order on a circle, with t and a discount', async (differences, order) => {
    const [coarse, fine] = await Promise.all(
      [41, 81].map((nodes) => solveWith(circle, METHOD, { differences, nodes })),
    );
    expect(Math.abs(Math.log2(coarse.metrics.maxError / fine.metrics.maxError) - order)).toBeLessThan(0.15);
  });

  test.each([
    ['one control', [{ name: 'u' }], ['y', 'u - x'], 'x^2 + u^2', {}],
    [
      'coupled controls',
      [{ name: 'u' }, { name: 'w' }],
      ['y + w', 'u'],
      'x^2 + u^2 + u*w + w^2',
      { nodes: 7, ghosts: 'quadratic' },
    ],
  ])(
    'two states and %s agree with the Riccati equation',
    async (_, controls, dynamics, runningCost, options) => {
      const scenario = typed({ states: box('x', 'y'), controls, dynamics, runningCost }, [1, -0.5]);
      const [[own], [exact]] = [
        (await solveWith(scenario, METHOD, options)).starts,
        (await solveWith(scenario, 'lqr')).starts,
      ];
      expect(relativeError(own.value, exact.value)).toBeLessThan(1e-4);
      expect(relativeError(own.cost, exact.value)).toBeLessThan(1e-4);
    },
  );

  test.each([
    ['third-order', 15, 1, 2e-3],
    ['third-order', 15, -1, 2e-3],
    ['first-order', 61, 1, 0.06],
  ])(
    '%s on %i nodes plays a game of sign %i as its Riccati equation does',
    async (differences, nodes, sign, bound) => {
      const game = typed({
        disturbances: [{ name: 'w' }],
        sense: sign > 0 ? 'minimize' : 'maximize',
        dynamics: ['u + w'],
        runningCost: `${sign}*(x^2 + u^2 - 4*w^2)`,
      });
      // With s the time to go, P' = 1 - (1 - 1/4) P², and the worst disturbance is P x / 4.
      const riccati = (s) => Math.tanh(Math.sqrt(0.75) * s) / Math.sqrt(0.75);
      const run = await finishedRun(game, METHOD, { differences, nodes });
      const w = new Float64Array(1);
      for (const [x, t] of [
        [1, 0],
        [-0.7, 0.5],
      ]) {
        run.solution.disturbance(Float64Array.of(x), Float64Array.of(0.3), t, w);
        expect(relativeError(w[0], (riccati(1 - t) * x) / 4)).toBeLessThan(bound);
      }
      const { value, cost } = run.fly(0);
      expect(relativeError(value, sign * riccati(1))).toBeLessThan(bound);
      // Unopposed, this feedback pays 5% less.
      expect(relativeError(cost, sign * riccati(1))).toBeLessThan(2e-3);
    },
  );

  test('a bang-bang maximum is e²', async () => {
    const [{ value, cost }] = (await solveWith(await loadExample('reinvestment'), METHOD)).starts;
    expect(value).toBeCloseTo(Math.exp(2), 4);
    expect(cost).toBeCloseTo(Math.exp(2), 2);
  });

  test('a model without formulas will do', async () => {
    const setting = modelOf({ version: 1, ...typed({}), runs: [{ method: METHOD }] });
    const bare = { ...setting, model: { ...setting.model, formulas: undefined, endFormulas: undefined } };
    const solve = await laxFriedrichs.load();
    const solution = finish(solve({ ...bare, options: laxFriedrichs.fitOptions(bare, {}) }));
    expect(solution.value(Float64Array.of(1), 0)).toBeCloseTo(Math.tanh(1), 5);
  });

  test('a step that is far too long is refused with the stable one', async () => {
    await expect(solveWith(typed({}), METHOD, { step: 0.2 })).rejects.toThrow(/stable only for steps below/);
  });

  test('a V that the edge has spoilt is not passed as converged', async () => {
    const { converged, warnings } = await solveWith(await loadExample('singular-arc'), METHOD, { nodes: 13 });
    expect(converged).toBe(false);
    expect(warnings[0]).toMatch(/first-order/);
  });
});
