import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { SCHEMES } from '../src/methods/grid/high-order-semi-lagrangian/schemes';
import { checkScenario } from '../src/scenario/schema';
import { Study } from '../src/study/study';
import { EXACT_PROBLEMS } from './support/exact-problems';
import { finishedRun, relativeError, solveWith } from './support/solve';

const METHOD = 'high-order-semi-lagrangian';
const [decay, oscillator] = await Promise.all(['five-orders', 'brief-oscillator'].map(loadExample));
const metricsOf = async (scenario, options) =>
  (await solveWith(scenario, METHOD, { margin: 0, ...options })).metrics;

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

describe('the paper', () => {
  test.each(Object.entries(SCHEMES).filter(([, { shares }]) => shares.length > 1))(
    '%s meets the order conditions',
    (_, { shares, order }) => {
      const moment = (power) => shares.reduce((sum, share) => sum + share ** power, 0);
      expect(Math.abs(moment(1) - 1)).toBeLessThan(1e-14);
      for (let power = 3; power < order; power += 2) expect(Math.abs(moment(power))).toBeLessThan(1e-14);
    },
  );

  test.each([
    ['disrk5', 1.61e-3, 1.09e-4],
    ['disrk9', 4.17e-5, 7.9e-7],
    ['disrk17', 2.41e-6, 1.23e-8],
  ])('Table 1, %s', async (scheme, ...published) => {
    for (const [k, step] of [1, 10 ** -0.3].entries()) {
      const { rmsError } = await metricsOf(decay, {
        scheme,
        step,
        nodes: 201,
        controls: 3,
        tolerance: 1e-10,
      });
      expect(relativeError(rmsError, published[k])).toBeLessThan(0.03);
    }
  });

  test('minimising in the backward stages ruins V, with a warning', async () => {
    const options = { scheme: 'disrk5', step: 0.5, nodes: 21, alwaysMinimise: true, compareOrders: false };
    const { metrics, warnings } = await solveWith(decay, METHOD, options);
    expect(metrics.rmsError).toBeCloseTo(0.87, 1);
    expect(warnings.join()).toMatch(/wrong on purpose/);
  });

  test.each([
    ['disrk5', 0.1, 9.87e-9],
    ['disrk5', 0.0794, 3.14e-9],
    ['disrk5', 0.05, 6.22e-10],
    ['disrk7', 0.1, 1.42e-9],
    ['disrk7', 0.0794, 2.83e-10],
    ['disrk7', 0.05, 2.23e-11],
    ['midpoint', 0.1, 3.88e-5],
    ['midpoint', 0.05, 9.68e-6],
  ])('test 2, %s with step %f', async (scheme, step, expected) => {
    const { innerRmsError } = await metricsOf(oscillator, {
      scheme,
      step,
      nodes: 17,
      exterior: 'extrapolated',
    });
    expect(relativeError(innerRmsError, expected)).toBeLessThan(0.02);
  });

  test('Table 3 on the sparse grid of level 8', async () => {
    const options = {
      scheme: 'disrk5',
      step: 0.1,
      interpolant: 'sparse-splines',
      level: 8,
      minimisation: 'local',
    };
    const { innerRmsError, nodeCount } = await metricsOf(oscillator, options);
    expect(nodeCount).toBe(1793);
    expect(relativeError(innerRmsError, 9.87e-9)).toBeLessThan(0.03);
  });

  test('twice the samples double the work of a composition, and multiply that of RK4 by 16', async () => {
    const brief = {
      ...decay,
      duration: 0.1,
      problem: { ...decay.problem, horizon: { kind: 'finite', time: 0.1 } },
    };
    const calls = async (scheme, controls) =>
      (await metricsOf(brief, { scheme, controls, step: 0.1, nodes: 11, minimisation: 'samples' }))
        .callsPerStep;
    expect(Math.abs((await calls('disrk5', 128)) / (await calls('disrk5', 64)) - 2)).toBeLessThan(0.1);
    expect([await calls('rk4', 2), await calls('rk4', 4)]).toEqual([64, 1024]);
  });
});

describe('typed problems', () => {
  // V = exp(-t) cosh(x) by construction.
  const moving = typed({
    dynamics: ['u - sin(t)*x'],
    runningCost: 'u^2 + exp(-t)*(1.5*cosh(x) + sin(t)*x*sinh(x)) + exp(-2*t)*sinh(x)^2/4',
    horizon: { kind: 'finite', time: 1, discount: 0.5, terminalCost: 'exp(-1)*cosh(x)' },
    exactValue: 'exp(-t)*cosh(x)',
  });

  test.each(['euler', 'heun', 'midpoint', 'rk4', 'disrk3', 'disrk5'])(
    '%s has its order with t and a discount',
    async (scheme) => {
      const [coarse, fine] = await Promise.all(
        [0.125, 0.0625].map((step) =>
          metricsOf(moving, { scheme, step, nodes: scheme === 'disrk5' ? 641 : 161, margin: 0.25 }),
        ),
      );
      expect(
        Math.abs(Math.log2(coarse.innerRmsError / fine.innerRmsError) - SCHEMES[scheme].order),
      ).toBeLessThan(0.3);
    },
  );

  test('V and the feedback are accurate between the steps', async () => {
    const run = await finishedRun(moving, METHOD);
    const [x, u] = [Float64Array.of(0.77), new Float64Array(1)];
    run.solution.control(x, 0.333, u);
    expect(run.solution.value(x, 0.333)).toBeCloseTo(Math.exp(-0.333) * Math.cosh(0.77), 6);
    expect(u[0]).toBeCloseTo((-Math.exp(-0.333) * Math.sinh(0.77)) / 2, 5);
    expect(run.fly(0).cost).toBeCloseTo(Math.cosh(1), 5);
  });

  test('an unstable cubic system without a discount', async () => {
    const { value, ...scenario } = EXACT_PROBLEMS['Sakamoto and van der Schaft 2007'];
    const { starts, warnings } = await solveWith(scenario, METHOD);
    expect(warnings).toEqual([]);
    starts.forEach((start, k) => expect(start.value).toBeCloseTo(value(scenario.starts[k]), 5));
  });

  test('three states and two coupled controls agree with the Riccati equation', async () => {
    const scenario = typed(
      {
        states: box('x', 'y', 'z'),
        controls: [{ name: 'u' }, { name: 'w' }],
        dynamics: ['y', 'u - z', 'w + x'],
        runningCost: 'x^2 + z^2 + u^2 + u*w + w^2',
        horizon: { kind: 'finite', time: 0.5 },
      },
      [1, -0.5, 0.3],
    );
    const [own, exact] = [await solveWith(scenario, METHOD, { nodes: 5 }), await solveWith(scenario, 'lqr')];
    expect(relativeError(own.starts[0].value, exact.starts[0].value)).toBeLessThan(1e-5);
  });

  test('a maximum on a circle keeps its sign', async () => {
    const scenario = typed({
      states: [{ name: 'x', min: '-pi', max: 'pi', periodic: true }],
      sense: 'maximize',
      runningCost: 'cos(x) - sin(x)^2/4 - u^2',
      horizon: { kind: 'infinite', discount: 1 },
    });
    const [{ value, cost }] = (await solveWith(scenario, METHOD)).starts;
    expect(value).toBeCloseTo(Math.cos(1), 2);
    expect(cost).toBeCloseTo(Math.cos(1), 4);
  });
});

describe('where V is not smooth', () => {
  const rivals = typed({
    runningCost: 'u^2',
    horizon: { kind: 'finite', time: 2, terminalCost: 'cos(2*x)' },
  });
  const proposalFor = (scenario) =>
    new Study(checkScenario({ version: 1, ...scenario, runs: [{ method: METHOD }] })).summary.proposal.id;

  test('a kink is named, with its place', async () => {
    expect((await solveWith(rivals, METHOD)).warnings.join()).toMatch(/kink.* near x = 0\b/);
  });

  test('a breakdown is an error, or with the fallback a warning', async () => {
    const steep = typed({ horizon: { kind: 'finite', time: 2, terminalCost: '5*x^4' } });
    const options = { scheme: 'disrk3', step: 0.25 };
    await expect(solveWith(steep, METHOD, options)).rejects.toThrow(/broke down.*shorter step/);
    expect((await solveWith(steep, METHOD, { ...options, fallback: true })).warnings.join()).toMatch(
      /comes from the midpoint/,
    );
  });

  test('the method is proposed only where V should be smooth', () => {
    const convex = { runningCost: 'cosh(x) + u^2' };
    expect(proposalFor(typed(convex))).toBe(METHOD);
    expect(proposalFor(typed({}))).toBe('lqr');
    for (const scenario of [
      rivals,
      typed({ runningCost: 'abs(x) + u^2' }),
      typed({ ...convex, controls: [{ name: 'u', min: -1, max: 1 }] }),
      typed({ ...convex, dynamics: ['x^3 + u'] }),
      typed({ ...convex, boundary: { kind: 'constraint' } }),
    ])
      expect(proposalFor(scenario)).not.toBe(METHOD);
  });
});
