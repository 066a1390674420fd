/** The grid methods with default options on problems as a student would type them. */
import { describe, expect, it } from 'vitest';
import { boundedVanDerPol, EXACT_PROBLEMS } from './support/exact-problems';
import { finishedRun, relativeError, solveWith } from './support/solve';

const API = 'accelerated-policy-iteration';
const ALL = [API, 'policy-iteration', 'value-iteration'];

const scalar = (changes, starts = [[1]]) => ({
  problem: {
    kind: 'ode',
    states: [{ name: 'x', min: -2, max: 2 }],
    controls: [{ name: 'u' }],
    dynamics: ['u'],
    runningCost: 'x^2 + u^2',
    horizon: { kind: 'infinite' },
    ...changes,
  },
  starts,
  duration: 20,
});
const plane = ['x', 'y'].map((name) => ({ name, min: -2, max: 2 }));
const bounded = [{ name: 'u', min: -1, max: 1 }];

/** V may be off by twice its own error estimate, or 1%; the cost by 2%. */
async function expectOptimal(scenario, exact, method = API) {
  const run = await solveWith(scenario, method);
  const [{ value, valueError }] = run.starts;
  expect(run.converged).toBe(true);
  expect(valueError).toBeLessThan(0.05 * Math.abs(exact));
  expect(Math.abs(value - exact)).toBeLessThan(Math.max(2 * valueError, 0.01 * Math.abs(exact)));
  expect(relativeError(run.starts[0].cost, exact)).toBeLessThan(0.02);
  return run;
}

describe('no discount and no bounds', () => {
  it.each(Object.keys(EXACT_PROBLEMS))('pays within 2 percent of the optimum of %s', async (name) => {
    const { value, ...scenario } = EXACT_PROBLEMS[name];
    const run = await solveWith(scenario, API);
    expect(run.converged).toBe(true);
    run.starts.forEach(({ cost, outcome }, i) => {
      expect(outcome).toBe('settled');
      expect(relativeError(cost, value(scenario.starts[i]))).toBeLessThan(0.02);
    });
  });

  it.skipIf(!process.env.REFERENCE_DATA)('pays within 2% on the bounded Van der Pol reference', async () => {
    const { scenario, values } = boundedVanDerPol(process.env.REFERENCE_DATA, 5);
    const run = await solveWith(scenario, API);
    run.starts.forEach(({ cost }, i) => expect(relativeError(cost, values[i])).toBeLessThan(0.02));
  });

  it.each(ALL)('%s finds the Riccati value of an unstable system', (method) =>
    expectOptimal(scalar({ dynamics: ['x + u'] }), 1 + Math.SQRT2, method),
  );

  it('rests at whichever free point is nearer', async () => {
    const run = await solveWith(scalar({ runningCost: '(x^2 - 1)^2 + u^2' }, [[0.3], [-0.3]]), API);
    for (const { value } of run.starts)
      expect(relativeError(value, 2 * (2 / 3 - 0.3 + 0.009))).toBeLessThan(0.02);
  });

  it('finds a set point that lies between nodes and needs a steady control', () =>
    expectOptimal(
      scalar({ dynamics: ['-x + u'], runningCost: '(x - 1/3)^2 + (u - 1/3)^2' }, [[4 / 3]]),
      Math.SQRT2 - 1,
    ));

  it('takes two controls', () =>
    expectOptimal(
      scalar(
        {
          states: plane,
          controls: [{ name: 'u' }, { name: 'v' }],
          dynamics: ['y + u', '-x + v'],
          runningCost: 'x^2 + y^2 + u^2 + v^2',
        },
        [[1, 1]],
      ),
      2,
    ));

  it('says so when the cost never stops', () =>
    expect(solveWith(scalar({ runningCost: '1 + x^2 + u^2' }), API)).rejects.toThrow(/Add a discount/));

  it('says so when a control has neither bounds nor a cost', () =>
    expect(solveWith(scalar({ runningCost: 'x^2' }), API)).rejects.toThrow(/needs bounds on u/));

  it('reports an infinite value where a weak control cannot hold the system', async () => {
    const run = await solveWith(scalar({ dynamics: ['x + u'], controls: bounded }, [[1.5], [0.3]]), API);
    expect(run.starts[0].value).toBe(Infinity);
    expect(relativeError(run.starts[1].value, 0.09 * (1 + Math.SQRT2))).toBeLessThan(0.03);
  });
});

describe('the edge of the box', () => {
  it('does not lure an unstable system out of a window', () => {
    // With discount 1, P solves P²/100 - 5P - 1 = 0.
    const exact = 50 * (5 + Math.sqrt(25.04)) * 1.9 ** 2;
    const changes = {
      dynamics: ['3*x + u'],
      runningCost: 'x^2 + 100*u^2',
      horizon: { kind: 'infinite', discount: 1 },
    };
    return expectOptimal(scalar(changes, [[1.9]]), exact);
  });

  it('charges the exit of a first-exit problem', async () => {
    const changes = { controls: bounded, runningCost: '1', boundary: { kind: 'value', value: '1 + x/4' } };
    const run = await expectOptimal(scalar(changes, [[0.2]]), 2.7);
    expect(run.starts[0].outcome).toBe('exit');
  });

  it('keeps a constraint, and reports where it cannot be kept', async () => {
    const changes = {
      controls: bounded,
      dynamics: ['x + u'],
      runningCost: 'u^2',
      horizon: { kind: 'infinite', discount: 0.1 },
      boundary: { kind: 'constraint' },
    };
    const [inside, lost] = (await solveWith(scalar(changes, [[0.3], [1.5]]), API)).starts;
    expect(relativeError(inside.cost, 1.9 * 0.09)).toBeLessThan(0.02);
    expect(lost).toMatchObject({ value: Infinity, outcome: 'infeasible' });
  });

  it('gives no margin to a side where the formulas are undefined', () => {
    // V = log(x)/2 + constant, and u = 2 is optimal.
    const changes = {
      sense: 'maximize',
      states: [{ name: 'x', min: 0.05, max: 4 }],
      controls: [{ name: 'u', min: 0.001, max: 3 }],
      dynamics: ['x*(0.05 - log(x)) - u*x'],
      runningCost: 'log(u*x)',
      horizon: { kind: 'infinite', discount: 1 },
    };
    return expectOptimal(scalar(changes), Math.log(2) - 1.95 / 2);
  });

  it('wraps a periodic state', async () => {
    const changes = {
      states: [{ name: 'x', min: 0, max: '2*pi', periodic: true }],
      runningCost: '2*(1 - cos(x)) + u^2',
    };
    await expectOptimal(scalar(changes, [[5]]), 8 * (1 + Math.cos(2.5)));
  });
});

describe('other horizons', () => {
  it.each(ALL)('%s marches a finite horizon', (method) =>
    expectOptimal(scalar({ horizon: { kind: 'finite', time: 1 } }), Math.tanh(1), method),
  );

  it('follows a cost that changes in time', () =>
    expectOptimal(
      scalar({ runningCost: 'exp(t)*u^2', horizon: { kind: 'finite', time: 1, terminalCost: 'x^2' } }),
      1 / (2 - Math.exp(-1)),
    ));

  it('maximises', () =>
    expectOptimal(
      scalar(
        { sense: 'maximize', runningCost: '-u^2', horizon: { kind: 'finite', time: 1, terminalCost: 'x' } },
        [[1.9]],
      ),
      2.15,
    ));

  it('reports a long minimum time as a time', () =>
    expectOptimal(
      {
        ...scalar({
          controls: bounded,
          dynamics: ['u/100'],
          runningCost: '1',
          horizon: { kind: 'target', target: 'x <= 0' },
        }),
        duration: 200,
      },
      100,
    ));

  it('trades time against effort on the way to a target', () =>
    expectOptimal(
      scalar({ runningCost: '4 + u^2', horizon: { kind: 'target', target: 'x <= -1', terminalCost: '1' } }),
      9,
    ));

  it('switches in time to hit a small disc', async () => {
    const horizon = { kind: 'target', target: 'x^2 + y^2 <= 0.1^2' };
    const changes = { states: plane, controls: bounded, dynamics: ['y', 'u'], runningCost: '1', horizon };
    const [{ cost }] = (await solveWith(scalar(changes, [[1, 0]]), API)).starts;
    // The least over all controls with one switch.
    expect(relativeError(cost, 1.86)).toBeLessThan(0.03);
  });

  it('stops a mass at a point in nearly the least time', async () => {
    const horizon = { kind: 'target', target: 'x^2 + y^2 <= 0' };
    const changes = { states: plane, controls: bounded, dynamics: ['y', 'u'], runningCost: '1', horizon };
    const [{ cost, outcome }] = (await solveWith(scalar(changes, [[1, 0]]), API)).starts;
    expect(outcome).toBe('target');
    expect(relativeError(cost, 2)).toBeLessThan(0.02);
  });

  it('steers within a ball of controls', () =>
    expectOptimal(
      scalar(
        {
          states: plane,
          controls: [{ name: 'u' }, { name: 'v' }],
          controlSet: { kind: 'ball', radius: 2 },
          dynamics: ['u', 'v'],
          runningCost: '1',
          horizon: { kind: 'target', target: 'x^2 + y^2 <= 0.25' },
        },
        [[1.6, 1.2]],
      ),
      0.75,
    ));

  it('widens a target that holds no node, and says so', async () => {
    const horizon = { kind: 'target', target: 'abs(x - 0.0123) <= 1e-5' };
    const run = await solveWith(scalar({ controls: bounded, runningCost: '1', horizon }), API);
    expect(run.warnings.join()).toMatch(/holds no node/);
    expect(run.starts[0].cost).toBeCloseTo(0.9877, 2);
  });

  it('says so when the target is outside the box', () =>
    expect(
      solveWith(
        scalar({ controls: bounded, runningCost: '1', horizon: { kind: 'target', target: 'x >= 50' } }),
        API,
      ),
    ).rejects.toThrow(/no point in the box/));

  it.each(ALL)('%s solves a problem in discrete time', (method) =>
    expectOptimal(scalar({ time: 'discrete', dynamics: ['x + u'] }), (1 + Math.sqrt(5)) / 2, method),
  );
});

describe('the solvers', () => {
  it('policy iteration does not cycle among tied controls', async () => {
    const changes = { controls: bounded, runningCost: '1', horizon: { kind: 'infinite', discount: 1 } };
    const run = await solveWith(scalar(changes), 'policy-iteration', { controls: 11, tolerance: 1e-12 });
    expect(run.iterations).toBeLessThan(6);
    expect(run.starts[0].value).toBeCloseTo(1, 2);
  });

  it('says when the iteration limit ends a run', async () => {
    const run = await solveWith(scalar({}), 'value-iteration', { maxIterations: 5 });
    expect(run.converged).toBe(false);
    expect(run.warnings[0]).toMatch(/Not converged.*maxIterations/);
  });

  it.each(ALL)('%s reaches the same answer from a warm start, with less work', async (method) => {
    const at = (rate) => scalar({ dynamics: [`${rate}*x + u`], horizon: { kind: 'infinite', discount: 1 } });
    const cold = await finishedRun(at(1.01), method);
    const warm = await finishedRun(at(1.01), method, {}, await finishedRun(at(1), method));
    expect(warm.fly(0).value).toBeCloseTo(cold.fly(0).value, 3);
    expect(warm.state().metrics.evaluations).toBeLessThan(cold.state().metrics.evaluations);
  });

  it('refuses a grid too large for memory at once, naming the option', () =>
    expect(
      solveWith(scalar({ states: plane, dynamics: ['y', 'u'] }, [[1, 0]]), API, { nodes: 50_000 }),
    ).rejects.toThrow(/runs\[0\]\.options\.nodes.*memory/));
});
