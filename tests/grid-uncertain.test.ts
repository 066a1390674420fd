/** The grid methods with noise, an opponent or an obstacle, against closed forms. */
import { describe, expect, it } from 'vitest';
import { METHODS, misfit } from '../src/methods/registry';
import { problemToLatex } from '../src/scenario/latex';
import { simulate } from '../src/study/simulate';
import { odeScenario, odeSetting } from './support/problems';
import { finishedRun, relativeError } from './support/solve';

const API = 'accelerated-policy-iteration';
const ALL = [API, 'policy-iteration', 'value-iteration'];
const axis = (name, reach) => ({ name, min: -reach, max: reach });
const plane = [axis('x', 2), axis('y', 2)];
const discounted = { kind: 'infinite', discount: 1 };
const free = { disturbances: [{ name: 'w' }] };
const GAME_COST = 'x^2 + u^2 - 4*w^2';

const line = (dynamics, cost, fields, start = 1, duration = 8) =>
  odeScenario(
    [dynamics],
    cost,
    [start],
    { states: [axis('x', 2)], horizon: discounted, ...fields },
    duration,
  );
const root = (a, b, c) => (-b + Math.sqrt(b * b - 4 * a * c)) / (2 * a);

async function solved(scenario, options = {}, method = API) {
  const run = await finishedRun(scenario, method, options);
  expect(run.state()).toMatchObject({ status: 'converged' });
  const valueAt = (...x) => run.setting.model.sign * run.solution.value(Float64Array.from(x), 0);
  return { run, valueAt, value: valueAt(...scenario.starts[0]) };
}

const whyNot = (scenario, id = API) => {
  const { dynamics, runningCost } = scenario.problem;
  const { model } = odeSetting(dynamics, runningCost, scenario.starts[0], scenario.problem);
  return misfit(
    METHODS.find((method) => method.id === id),
    model,
  );
};

describe('noise', () => {
  it.each(ALL)('%s gives xᵀPx + tr(σσᵀP)/λ', async (method) => {
    const { valueAt } = await solved(line('u', 'x^2 + u^2', { noise: [[1]] }), { nodes: 81 }, method);
    const P = root(1, 1, -1);
    for (const x of [0, 1]) expect(relativeError(valueAt(x), P * x * x + P)).toBeLessThan(0.04);
  });

  it('does so in the plane, with two correlated sources', async () => {
    const fields = {
      states: plane,
      horizon: discounted,
      noise: [
        [0.5, 0],
        [0.3, 0.4],
      ],
    };
    const { run, value } = await solved(odeScenario(['u', '-y'], 'x^2 + y^2 + u^2', [1, 1], fields), {
      nodes: 61,
    });
    const extrapolated = value - run.solution.valueError(Float64Array.of(1, 1), 0);
    expect(relativeError(extrapolated, 1.25 * (root(1, 1, -1) + 1 / 3))).toBeLessThan(0.01);
  });

  it('lets the control scale the noise', async () => {
    const { value } = await solved(line('u', 'x^2 + u^2', { noise: [['u']] }));
    expect(relativeError(value, Math.SQRT1_2)).toBeLessThan(0.01);
  });

  it('marches over a finite horizon, in continuous and in discrete time', async () => {
    const flow = await solved(
      line('u', 'x^2 + u^2', { noise: [[0.5]], horizon: { kind: 'finite', time: 1 } }),
    );
    expect(relativeError(flow.value, Math.tanh(1) + 0.25 * Math.log(Math.cosh(1)))).toBeLessThan(0.01);
    const horizon = { kind: 'finite', time: 2, terminalCost: 'x^2' };
    const map = await solved(line('x + u', 'x^2 + u^2', { time: 'discrete', noise: [[0.3]], horizon }));
    expect(map.value).toBeCloseTo(1.6 + 0.09 * 2.5, 2);
  });

  it('finds the least mean exit time, which the noisy paths then take', async () => {
    const exit = { boundary: { kind: 'value', value: 0 }, horizon: { kind: 'infinite' }, noise: [[1]] };
    const scenario = line('u', '1', { ...exit, states: [axis('x', 1)], controls: [axis('u', 1)] }, 0, 20);
    const { run, valueAt } = await solved(scenario);
    const exact = (x) => 1 - x + (Math.exp(-2) - Math.exp(-2 * x)) / 2;
    for (const x of [0, 0.5, 0.99]) expect(valueAt(x)).toBeCloseTo(exact(x), 3);
    // An increment is 0.28 long, so this needs the exits between two increments too.
    const { cost, costError, outcome } = run.fly(0);
    expect(outcome).toBe('exit');
    expect(Math.abs(cost - exact(0))).toBeLessThan(3 * costError);
  });

  it('finds the mean time to leave a disc', async () => {
    const fields = {
      states: plane,
      noise: [
        [1, 0],
        [0, 1],
      ],
      obstacle: 'x^2 + y^2 > 3',
      obstacleCost: 0,
    };
    const { value } = await solved(odeScenario(['0', '0'], '1 + u^2', [0.5, 0], fields), { nodes: 61 });
    expect(relativeError(value, (3 - 0.25) / 2)).toBeLessThan(0.01);
  });

  it.each([
    [{ horizon: { kind: 'infinite' } }, /needs a discount/],
    [{ boundary: { kind: 'constraint' } }, /needs an exit cost/],
    [{ obstacle: 'x < -1' }, /needs a cost for hitting the obstacle/],
  ])('refuses %j, where V is infinite', (fields, reason) =>
    expect(whyNot(line('u', 'x^2 + u^2', { noise: [[1]], ...fields }))).toMatch(reason),
  );
});

describe('an opponent', () => {
  it.each(ALL)(
    '%s meets the Riccati equation of the game, and pays that against the worst',
    async (method) => {
      const { run, value } = await solved(line('u + w', GAME_COST, free), { nodes: 61 }, method);
      expect(relativeError(value, 2 / 3)).toBeLessThan(0.05);
      expect(relativeError(run.fly(0).cost, 2 / 3)).toBeLessThan(0.005);
    },
  );

  it('solves H∞ for a double integrator without a discount', async () => {
    const scenario = odeScenario(
      ['y', 'u + w'],
      `y^2 + ${GAME_COST}`,
      [1, 0],
      { states: plane, ...free },
      15,
    );
    const { run } = await solved(scenario, { nodes: 31 });
    const { value, valueError, cost } = run.fly(0);
    const exact = Math.sqrt(1 + 2 / Math.sqrt(0.75));
    expect(Math.abs(value - exact)).toBeLessThan(2 * valueError);
    expect(relativeError(cost, exact)).toBeLessThan(0.02);
  });

  it('takes a bounded wind, a finite horizon, and noise as well', async () => {
    const wind = await solved(
      line('u + w', 'abs(x)', { controls: [axis('u', 1)], disturbances: [axis('w', 0.5)] }),
    );
    expect(relativeError(wind.value, (1 + Math.exp(-2)) / 2)).toBeLessThan(0.01);
    const finite = await solved(line('u + w', GAME_COST, { ...free, horizon: { kind: 'finite', time: 1 } }), {
      nodes: 61,
    });
    expect(relativeError(finite.run.fly(0).cost, Math.tanh(Math.sqrt(0.75)) / Math.sqrt(0.75))).toBeLessThan(
      0.005,
    );
    const noisy = await solved(line('u + w', GAME_COST, { ...free, noise: [[0.5]] }), { nodes: 201 });
    expect(relativeError(noisy.value, (1.25 * 2) / 3)).toBeLessThan(0.02);
  });

  it('says when the game has no value', async () => {
    const run = await finishedRun(line('x + u + w', 'x^2 + u^2 - 0.5*w^2', free), API);
    expect(run.state().error).toMatch(/opponent gains without limit/);
    expect(whyNot(line('u + w', 'x^2 + u^2', free))).toMatch(/needs bounds on w/);
  });
});

describe('an obstacle', () => {
  const walker = (obstacle) =>
    odeScenario(['cos(u)', 'sin(u)'], '1', [-1.5, 0], {
      states: plane,
      controls: [{ ...axis('u', Math.PI), periodic: true }],
      horizon: { kind: 'target', target: '(x - 1.5)^2 + y^2 <= 0.04' },
      obstacle,
    });
  const disc = walker('x^2 + y^2 < 0.64');

  it('is passed along two tangents and an arc', async () => {
    const { run, value, valueAt } = await solved(disc, { margin: 0 });
    const exact = 2 * Math.sqrt(1.5 ** 2 - 0.64) + 0.8 * (Math.PI - 2 * Math.acos(0.8 / 1.5)) - 0.2;
    const { cost, outcome } = run.fly(0);
    expect(outcome).toBe('target');
    expect(cost).toBeGreaterThan(exact);
    expect(cost).toBeLessThan(1.02 * exact);
    expect(relativeError(value, exact)).toBeLessThan(0.03);
    expect(valueAt(0, 0.79)).toBe(Infinity);
    expect(run.state().exportable).toBe(false);
    expect(run.solution.lens).toBeUndefined();
  });

  it('is no leak when it is thinner than a cell', async () => {
    const { run, value } = await solved(walker('0.03 < x < 0.07 and abs(y) < 1'), { nodes: 41, margin: 0 });
    expect(value).toBeGreaterThan(2 * Math.hypot(1.5, 1) - 0.25);
    expect(run.fly(0).outcome).toBe('target');
  });

  it('ends a path that enters it: as infeasible, or at its cost', () => {
    const drift = (fields) => {
      const { model, starts } = odeSetting(['1'], '1', [0], { obstacle: '1 < x < 1.001', ...fields });
      return simulate(model, {}, starts[0], 4);
    };
    expect(drift({})).toMatchObject({ outcome: 'infeasible', cost: Infinity });
    expect(drift({ obstacleCost: '2*x' })).toMatchObject({ outcome: 'exit', cost: expect.closeTo(3, 6) });
  });

  it('is refused by the methods that cannot see it', () => {
    for (const id of ['lqr', 'pontryagin', 'mpc']) expect(whyNot(disc, id)).toMatch(/has an obstacle/);
  });

  it('is checked, and typeset', () => {
    expect(() => whyNot(walker('x + y'))).toThrow(/must be an inequality/);
    expect(() => whyNot(walker('u > 0'))).toThrow(/cannot be used in the obstacle/);
    expect(() => whyNot(line('u', 'u^2', { obstacleCost: 1 }))).toThrow(/no "obstacle"/);
    expect(problemToLatex(disc)).toContain('\\text{never }');
  });
});
