import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lqr } from '../src/methods/riccati/lqr/method';
import { solve } from '../src/methods/riccati/lqr/solve';
import { quadraticApproximation } from '../src/methods/riccati/quadratic';
import { Schedule } from '../src/methods/riccati/schedule';
import { finish } from '../src/numerics/sliced-product';
import { simulate } from '../src/study/simulate';
import { Study } from '../src/study/study';
import { modelOf } from './support/models';
import { odeScenario, odeSetting, rodSetting } from './support/problems';

const example = (name) =>
  modelOf(
    JSON.parse(
      readFileSync(new URL(`../src/catalog/examples/classics/${name}.json`, import.meta.url), 'utf8'),
    ),
  );
const finite = (time, more = {}) => ({ horizon: { kind: 'finite', time, ...more } });
const discounted = (discount) => ({ horizon: { kind: 'infinite', discount } });

function run(setting) {
  const { model, starts, duration } = setting;
  const solution = finish(solve(setting));
  const u = new Float64Array(model.controlCount);
  solution.control(starts[0], 0, u);
  const path = simulate(model, solution, starts[0], duration);
  return { solution, path, value: model.sign * solution.value(starts[0], 0), control: u[0], cost: path.cost };
}

describe('the classic examples', () => {
  it('double integrator', () => {
    const { value, cost, solution } = run(example('double-integrator'));
    expect(value).toBeCloseTo(Math.sqrt(3), 12);
    expect(cost).toBeCloseTo(Math.sqrt(3), 6);
    expect(solution.warnings).toEqual([]);
  });

  it('heat', () => {
    const { value, control, cost } = run(example('heat'));
    expect(value).toBeCloseTo(1.0888, 4);
    expect(control).toBeCloseTo(-4.022, 3);
    expect(cost).toBeCloseTo(value, 5);
  });

  it('Burgers', () => {
    const setting = example('burgers');
    const { cost, solution } = run(setting);
    expect(cost).toBeCloseTo(0.1842, 4);
    expect(solution.warnings.join()).toMatch(/linearisation.*bounds/);
    expect(simulate(setting.model, {}, setting.starts[0], setting.duration).cost).toBeCloseTo(0.3315, 4);
  });

  it('the pendulum does not swing up', () => {
    expect(run(example('pendulum')).path.warnings.join()).toMatch(/never reaches the equilibrium/);
  });
});

describe('a linear-quadratic problem pays its value, and no nearby feedback pays less', () => {
  const affine = (fields, duration = 60) =>
    odeSetting(
      ['0.9*x + 0.5*y + 0.3', '0.2*y + u - 1'],
      '(x - 1)^2 + y^2 + u^2 + 0.5*x*u + u + 2',
      [1, -1],
      fields,
      duration,
    );
  const discrete = { time: 'discrete' };
  const terminal = { terminalCost: '3*(x - 2)^2 + y', discount: 0.3 };
  it.each([
    ['affine terms and a discount', () => affine(discounted(0.5))],
    ['the same in discrete time', () => affine({ ...discounted(0.5), ...discrete })],
    ['a finite horizon', () => affine(finite(3, terminal))],
    ['the same in discrete time', () => affine({ ...finite(7, terminal), ...discrete })],
    ['a set point without discount', () => odeSetting(['-x + u'], '(x - 2)^2 + u^2 - 2', [3])],
    ['a reward', () => odeSetting(['u'], 'x - x^2 - u^2', [2], { sense: 'maximize', ...discounted(1) })],
    ['no rest point', () => odeSetting(['1', 'u'], '(y - x)^2 + u^2', [0, 1], finite(2))],
    [
      'time in both',
      () => odeSetting(['t*x + (2 + cos(t))*u'], '(x - sin(3*t))^2 + (1 + t)*u^2', [1], finite(2)),
    ],
    [
      'a steep terminal cost',
      () => odeSetting(['y', 'u'], 'u^2', [1, 0], finite(1, { terminalCost: '1e5*(x^2 + y^2)' })),
    ],
    [
      'boundary control',
      () =>
        rodSetting('y_xx + 12*y', 'integral(y^2) + 0.01*u^2', 'sin(pi*x)', { nodes: 101, ends: ['0', 'u'] }),
    ],
    [
      'boundary control that tracks',
      () =>
        rodSetting('y_xx', 'integral((y - x*sin(4*t))^2) + 0.01*u^2', 'sin(pi*x)', {
          nodes: 31,
          ends: ['0', 'u'],
          ...finite(1, { terminalCost: 'integral(y^2)' }),
        }),
    ],
  ])('%s', (_name, make) => {
    const setting = make();
    const { value, cost, solution } = run(setting);
    expect(Math.abs(cost / value - 1)).toBeLessThan(1e-5);
    for (const nudge of [-0.03, 0.03]) {
      const control = (x, t, u) => {
        solution.control(x, t, u);
        u[0] += nudge * Math.exp(-t);
      };
      const { model, starts, duration } = setting;
      expect(model.sign * (simulate(model, { control }, starts[0], duration).cost - cost)).toBeGreaterThan(0);
    }
  });
});

describe('a finite horizon', () => {
  it('gives P = tanh(T − t) at every time', () => {
    const { solution } = run(odeSetting(['u'], 'x^2 + u^2', [1], finite(3)));
    for (const t of [0, 1.234, 2.9, 3])
      expect(solution.value(Float64Array.of(1), t)).toBeCloseTo(Math.tanh(3 - t), 7);
  });

  it('reports the conjugate point of P = −tan(T − t)', () => {
    expect(() => run(odeSetting(['u'], 'u^2 - x^2', [1], finite(2)))).toThrow(/infinity near t = 0\.429/);
  });

  // The references were computed independently for the Euler steps of Alla's thesis (Rome, 2013), tests 1 and 2.
  it.each([
    [49, (x) => 5 * x - 5 * x * x, 0.118865],
    [99, (x) => 1 - Math.abs(x - 1), 0.22617],
  ])('gives the optimal cost of the stepped heat equation on %i nodes', (n, profile, reference) => {
    const [dx, dt] = [0.02, 0.012];
    const nodes = Array.from({ length: n }, (_, i) => i);
    const matrix = (entry) => nodes.map((i) => nodes.map((j) => entry(Math.abs(i - j))));
    const spread = dt / (60 * dx * dx);
    const A = matrix((gap) => [1 - 2 * spread, spread][gap] ?? 0);
    const Q = matrix((gap) => (gap ? 0 : dx * dt));
    const problem = {
      kind: 'linear',
      time: 'discrete',
      A,
      B: nodes.map(() => [dt]),
      Q,
      R: [[0.01 * dt]],
      ...finite(417),
    };
    const starts = [nodes.map((i) => profile((i + 1) * dx))];
    const { value, cost } = run(modelOf({ version: 1, problem, runs: [{ method: 'lqr' }], starts }));
    expect(value).toBeCloseTo(reference, 5);
    expect(cost).toBeCloseTo(value, 10);
  });

  it('keeps both ends in bounded memory', () => {
    const schedule = new Schedule(8);
    for (let t = 0; t <= 101; t++) schedule.add(t, { rows: 1, cols: 1, data: Float64Array.of(2 * t) });
    expect(schedule.times.length).toBeLessThanOrEqual(8);
    for (const t of [0, 47.5, 101]) {
      let sum = 0;
      schedule.blend(t, ({ data }, weight) => (sum += weight * data[0]));
      expect(sum).toBeCloseTo(2 * t, 10);
    }
  });
});

describe('what is wrong with the mathematics', () => {
  it('is said by name', () => {
    expect(lqr.whyNot(example('van-der-pol').model)).toMatch(/needs R.*positive definite/);
    expect(lqr.whyNot(odeSetting(['1 + x^2 + u^2'], 'u^2', [0]).model)).toMatch(/rest point/);
    expect(() => run(odeSetting(['x', '-y + u'], 'x^2 + y^2 + u^2', [1, 1]))).toThrow(
      /not stabilisable.*eigenvalue 1 /,
    );
    expect(run(odeSetting(['-2*x + u'], 'u^2 - x^2', [1])).solution.warnings.join()).toMatch(/indefinite/);
    expect(run(odeSetting(['u'], '1 + x^2 + u^2', [1])).value).toBe(Infinity);
  });

  it.each([41, 301])('includes an odd mode that an even input cannot reach, on %i nodes', (nodes) => {
    const setting = rodSetting('y_xx + 45*y + u', 'integral(y^2) + u^2', 'x', { nodes });
    expect(() => run(setting)).toThrow(/not stabilisable.*eigenvalue 5\.[56]/);
    expect(quadraticApproximation(setting.model)).toBeUndefined();
  });
});

it('the quadratic approximation measures an angle the short way round', () => {
  const { value } = quadraticApproximation(example('pendulum').model);
  expect(value(Float64Array.of(2 * Math.PI - 0.1, 0))).toBeCloseTo(value(Float64Array.of(0.1, 0)), 12);
});

it('is not called exact when only the terminal cost is not quadratic', () => {
  const proposalFor = (terminalCost) =>
    new Study(odeScenario(['u'], 'u^2', [1], { horizon: { kind: 'finite', time: 1, terminalCost } }, 1))
      .summary.proposal;
  expect(proposalFor('(x - 1)^2').id).toBe('lqr');
  expect(proposalFor('cos(2*x)').id).not.toBe('lqr');
});
