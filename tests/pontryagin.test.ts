/** The open-loop optimum against closed forms, and its replay on the full model against its own value. */
import { describe, expect, it } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { checkScenario } from '../src/scenario/schema';
import { bestGuide, guideSolution } from '../src/study/compare/guide';
import { Study } from '../src/study/study';
import { boundedVanDerPol, EXACT_PROBLEMS } from './support/exact-problems';
import { odeScenario } from './support/problems';
import { finishedRun, relativeError, solveWith } from './support/solve';

const solve = (scenario, options) => solveWith(scenario, 'pontryagin', options);
const example = async (id) => solve(await loadExample(id));
const within = (max, min = -max) => ({ controls: [{ name: 'u', min, max }] });
const until = (time, more) => ({ horizon: { kind: 'finite', time, ...more } });
const toOrigin = { horizon: { kind: 'target', target: 'x^2 + y^2 <= 0' } };
const exits = (value) => ({ boundary: { kind: 'value', value } });
const MASS = ['y', 'u'];

function expectOptimum({ converged, starts }, values, tolerance = 1e-4) {
  expect(converged).toBe(true);
  expect(starts).toHaveLength(values.length);
  starts.forEach(({ value, cost }, k) => {
    expect(relativeError(value, values[k])).toBeLessThan(tolerance);
    expect(relativeError(cost, value)).toBeLessThan(1e-4);
  });
}

describe('known values', () => {
  it.each(Object.entries(EXACT_PROBLEMS))('%s', async (_name, { value, ...scenario }) => {
    const starts = scenario.starts.slice(0, 3);
    expectOptimum(await solve({ ...scenario, starts }), starts.map(value));
  });

  it.skipIf(!process.env.REFERENCE_DATA)('the bounded Van der Pol optima of QRnet', async () => {
    const { scenario, values } = boundedVanDerPol(process.env.REFERENCE_DATA, 10);
    const sample = (list) => list.filter((_, k) => k % 10 === 1);
    expectOptimum(await solve({ ...scenario, starts: sample(scenario.starts) }), sample(values));
  });

  it.each([
    ['an unstable plant', ['5*x + u'], 'x^2 + u^2', [1], {}, 5 + Math.sqrt(26)],
    [
      'an unstable plant, for a long finite time',
      ['5*x + u'],
      'x^2 + u^2',
      [1],
      until(20),
      5 + Math.sqrt(26),
    ],
    ['a discount', ['x + u'], 'x^2 + u^2', [1], { horizon: { kind: 'infinite', discount: 0.5 } }, 2],
    // V′ = 2x(√(1 + x²) − 1) solves the HJB equation.
    ['a cost with no quadratic term', ['-x + u'], 'x^4 + u^2', [1], {}, (4 * Math.SQRT2 - 5) / 3],
    ['a stiff plant', ['-1000*(x - y)', 'u'], 'y^2 + u^2', [0, 1], {}, 1],
    ['discrete time', ['2*x + u'], 'x^2 + u^2', [1], { time: 'discrete' }, 2 + Math.sqrt(5)],
    ['dynamics that use t', ['t*u'], 'u^2', [1], until(2, { terminalCost: 'x^2' }), 3 / 11],
    ['a reference that jumps', ['u'], '(x - (t > 2))^2 + 0.1*u^2', [0], until(6), Math.sqrt(0.1) / 2],
    ['a free final time', MASS, '1 + u^2/2', [1, 0], toOrigin, (4 / 3) * 18 ** 0.25],
    [
      'least time, after a near miss',
      MASS,
      '1',
      [-0.5, 1.02],
      { ...within(1), ...toOrigin },
      1.02 + 2 * Math.sqrt(0.0202),
    ],
    ['a singular arc', ['u'], 'x^2', [1], { ...within(1), ...until(2) }, 1 / 3],
    [
      'least fuel',
      MASS,
      'abs(u)',
      [1, 0],
      { ...within(1), ...until(3), terminalConstraint: 'x == 0 and y == 0' },
      3 - Math.sqrt(5),
    ],
    ['a start on a saddle', ['u'], 'u^2 + (x^2 - 1)^2', [0], {}, 4 / 3],
    ['the cheaper of two exits', ['u'], '1 + u^2', [1], exits('x'), 7],
    ['an exit before the deadline', ['u'], '1 + u^2', [4], { ...exits('0'), ...until(3) }, 2],
    [
      'a heading in a current',
      ['cos(u) + 0.5', 'sin(u)'],
      '1',
      [0, 2],
      { ...toOrigin, controls: [{ name: 'u', min: '-pi', max: 'pi', periodic: true }] },
      4 / Math.sqrt(3),
    ],
    [
      'the brachistochrone',
      ['z*sin(u)', 'z*cos(u)', 'cos(u)'],
      '1',
      [0, 0, 0],
      { ...within(3.2, 0), horizon: { kind: 'target', target: 'x >= 1' } },
      Math.sqrt(Math.PI),
    ],
    [
      'cake eating',
      ['-u'],
      'sqrt(u)',
      [1],
      { ...within(5, 0), sense: 'maximize', ...until(2, { discount: 0.5, terminalConstraint: 'x >= 0' }) },
      Math.sqrt(1 - Math.exp(-2)),
    ],
  ])('%s', async (_name, dynamics, cost, start, fields, value) => {
    expectOptimum(await solve(odeScenario(dynamics, cost, start, fields)), [value]);
  });

  it.each([
    ['unit-mass', 12, 1e-6],
    ['soft-landing', 2 * Math.sqrt(17), 1e-4],
    ['wall-bounce', 40 / 9, 1e-4],
    ['reinvestment', Math.exp(2), 1e-4],
    // Extrapolated from fine grids, to ±0.002.
    ['van-der-pol', 1.239, 0.0016],
  ])('the example %s', async (id, value, tolerance) => expectOptimum(await example(id), [value], tolerance));

  it.each([
    [undefined, 70.19187, [109.0276, 30.5413]],
    [25, 80.90905, [154.5901, 42.7195]],
    [20, 91.50839, [219.0519, 59.8632]],
  ])('the cubic oscillator by collocation, saturated at %s', async (bound, value, costate) => {
    const scenario = odeScenario(
      ['y', 'x^3 + u'],
      '(x^2 + y^2 + u^2)/2',
      [2, 2],
      bound ? within(bound) : {},
      10,
    );
    const { starts, metrics } = await solve(scenario, { transcription: 'collocation' });
    expect(Math.abs(starts[0].value - value)).toBeLessThan(2e-3);
    expect(relativeError(metrics['costate.x'], costate[0])).toBeLessThan(1e-3);
    expect(relativeError(metrics['costate.y'], costate[1])).toBeLessThan(1e-3);
  });
});

it('follows a slow plant far beyond the duration', async () => {
  const { starts } = await solve(odeScenario(['u'], 'x^2 + 1e6*u^2', [1]));
  expect(relativeError(starts[0].value, 1000)).toBeLessThan(1e-4);
});

it('converges where the optimum costs nothing', async () => {
  const { starts } = await solve(
    odeScenario(MASS, '0', [1, 0], { ...within(1), ...until(5, { terminalCost: 'x^2 + y^2' }) }),
  );
  expect(starts[0]).toMatchObject({ value: expect.closeTo(0, 10), cost: expect.closeTo(0, 8) });
});

describe('the minimum principle', () => {
  it('the unit mass has a constant Hamiltonian of −36', async () => {
    const { metrics } = await example('unit-mass');
    expect(metrics['costate.x']).toBeCloseTo(-24, 4);
    expect(metrics.hamiltonian).toBeCloseTo(-36, 4);
    expect(metrics.hamiltonianSpread).toBeLessThan(1e-4);
  });

  it('least time switches once, where the switching function says', async () => {
    const run = await finishedRun(
      odeScenario(MASS, '1', [1, 0], { ...within(1), ...toOrigin }),
      'pontryagin',
    );
    const { metrics, figures, warnings } = run.solution;
    expect(run.fly(0)).toMatchObject({
      outcome: 'target',
      value: expect.closeTo(2, 4),
      cost: expect.closeTo(2, 4),
    });
    expect(metrics).toMatchObject({
      'switches.u': 1,
      'switchTime.u.1': expect.closeTo(1, 2),
      'switchingMismatch.u': 0,
    });
    expect(Math.abs(metrics.hamiltonian) + metrics.hamiltonianSpread).toBeLessThan(2e-3);
    expect(figures.map(({ title }) => title)).toEqual([
      'Optimal state',
      'Costate',
      'Optimal control',
      'Hamiltonian',
      'Switching function',
    ]);
    expect(warnings.join()).toMatch(/local optimum/);
  });
});

describe('a rod', () => {
  const rod = (kind, right, fields, start) => ({
    problem: {
      kind: 'pde',
      field: 'y',
      space: [{ name: 'x', min: 0, max: 1, nodes: 17 }],
      edges: { x: ['0', right].map((value) => ({ kind, value })) },
      ...fields,
    },
    starts: [start],
  });

  it('pays what Riccati predicts on the heat example', async () => {
    const heat = await loadExample('heat');
    expectOptimum(await solve(heat), [(await solveWith(heat, 'lqr')).starts[0].value]);
  });

  it('beats LQR on Burgers', async () => {
    const burgers = await loadExample('burgers');
    const [[{ value, cost }], [linear]] = [
      (await solve(burgers)).starts,
      (await solveWith(burgers, 'lqr')).starts,
    ];
    expect(relativeError(cost, value)).toBeLessThan(1e-4);
    expect(cost).toBeLessThan(linear.cost);
  });

  it('damps one mode by a distributed control', async () => {
    const controls = [{ name: 'u', distributed: true }];
    const fields = {
      controls,
      dynamics: 'y_xx + 15*y + u',
      runningCost: 'integral(y^2 + 0.01*u^2)',
      horizon: { kind: 'infinite' },
    };
    const growth = 15 - (32 * Math.sin(Math.PI / 32)) ** 2;
    expectOptimum(await solve(rod('dirichlet', '0', fields, 'sin(pi*x)')), [
      0.005 * (growth + Math.hypot(growth, 10)),
    ]);
  });

  it('takes in a given heat at an even rate', async () => {
    const fields = {
      ...within(3),
      dynamics: 'y_xx',
      runningCost: 'u^2',
      ...until(1),
      terminalConstraint: 'integral(y) == 2',
    };
    expectOptimum(await solve(rod('neumann', 'u', fields, '0')), [4]);
  });
});

describe('guesses', () => {
  it('swings the pendulum up alone, for no more than the grid policy pays', async () => {
    const pendulum = await loadExample('pendulum');
    const [{ value, cost, finalState }] = (await solve(pendulum)).starts;
    const [grid] = (await solveWith(pendulum, 'accelerated-policy-iteration')).starts;
    expect(Math.hypot(...finalState)).toBeLessThan(1e-3);
    expect(relativeError(cost, value)).toBeLessThan(1e-4);
    expect(cost).toBeLessThan(grid.cost);
    expect(cost).toBeGreaterThan(0.98 * grid.cost);
  });

  it('follows each start’s own guide into a valley that it would not find', async () => {
    const states = [...'xyzvw'].map((name) => ({ name, min: -5, max: 5 }));
    const dynamics = ['u', '-y', '-z', '-v', '-w'];
    const scenarioWith = (terminalCost) => ({
      ...odeScenario(dynamics, 'u^2', [], { states, ...until(1, { terminalCost }) }, 1),
      starts: [0.1, 1].map((x) => [x, 0, 0, 0, 0]),
    });
    const scenario = scenarioWith('x^2 - 100*exp(-20*(x - 4)^2)');
    const scout = await finishedRun(scenarioWith('1000*(x - 4)^2'), 'pontryagin');
    const starts = [0, 1].map((k) => scout.fly(k)).map((flight) => ({ ...flight, flight }));
    const run = await finishedRun(scenario, 'pontryagin');
    expect(run.fly(1).value).toBeCloseTo(0.5, 6);
    const [guided] = new Study(checkScenario({ ...scenario, runs: [{ method: 'pontryagin' }] })).runs;
    await guided.start(undefined, [guideSolution(run.setting, bestGuide([{ starts }], false))]);
    guided.advance(Infinity);
    expect(guided.fly(0).value).toBeCloseTo(3.9 ** 2 + 16 - 100, 0);
    expect(guided.fly(1).value).toBeCloseTo(3 ** 2 + 16 - 100, 0);
  });
});

describe('no optimum', () => {
  it.each([
    [
      'an end out of reach',
      MASS,
      'u^2',
      [0, 0],
      { ...within(3), ...until(1), terminalConstraint: ['x == 1', 'y == 0'] },
      /meets the constraints/,
    ],
    [
      'a target out of reach',
      ['1 + u'],
      '1',
      [1],
      { ...within(0.5), horizon: { kind: 'target', target: 'x <= 0' } },
      /meets the constraints/,
    ],
    ['an impulse', ['u'], 'x^2', [1], until(1), /impulse/],
    ['a runaway', ['x + u'], 'x^2 + u^2', [2], within(1), /still paying/],
    ['a cost without a lower bound', ['u'], 'u^2 - x^2', [1], until(3), /no optimum/],
  ])('%s has no value, and says why', async (_name, dynamics, cost, start, fields, why) => {
    const { converged, starts, warnings } = await solve(odeScenario(dynamics, cost, start, fields));
    expect(converged).toBe(false);
    expect(starts[0].value).toBeNull();
    expect(warnings.join()).toMatch(why);
  });
});

it('heads for the turnpike of a growth model, not for its cheapest rest point', async () => {
  const fields = {
    time: 'discrete',
    sense: 'maximize',
    states: [{ name: 'x', min: 0.01, max: 1 }],
    ...within(1, 0.001),
    horizon: { kind: 'infinite', discount: 0.1 },
  };
  // Brock and Mirman's closed form.
  const saved = 0.3 * Math.exp(-0.1);
  const constant = (Math.log(1 - saved) + (saved / (1 - saved)) * Math.log(saved)) / (1 - Math.exp(-0.1));
  const value = constant + (0.3 / (1 - saved)) * Math.log(0.05);
  expectOptimum(await solve(odeScenario(['x^0.3 - u'], 'log(u)', [0.05], fields, 150)), [value]);
});

it('finds a path that leaves the box, where the grid and the regulator blow up', async () => {
  const states = ['x', 'y'].map((name) => ({ name, min: -3, max: 3 }));
  const scenario = odeScenario(['y', 'x^3 + u'], '(x^2 + y^2 + u^2)/2', [-2.5, -1], { states }, 10);
  const collocated = await solve(
    {
      ...scenario,
      problem: { ...scenario.problem, states: states.map((axis) => ({ ...axis, min: -6, max: 6 })) },
    },
    { transcription: 'collocation' },
  );
  expectOptimum(await solve(scenario), [collocated.starts[0].value]);
});
