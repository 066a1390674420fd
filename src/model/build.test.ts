import { describe, expect, test } from 'vitest';
import { expectExactDerivatives } from '../../tests/support/derivatives';
import { modelOf } from '../../tests/support/models';
import { evaluate } from '../formula/evaluate';

const vector = (...values) => Float64Array.from(values);
const build = (problem, starts = []) =>
  modelOf({ version: 1, problem, runs: [{ method: 'lqr' }], starts }).model;

const ode = (changes, starts) =>
  build(
    {
      kind: 'ode',
      states: [
        { name: 'x', min: -2, max: 2 },
        { name: 'y', min: -2, max: 2 },
      ],
      controls: [{ name: 'u', min: -1, max: 1 }],
      dynamics: ['y', '(1 - x^2)*y - x + u'],
      runningCost: 'x^2 + y^2 + u^2',
      horizon: { kind: 'infinite' },
      ...changes,
    },
    starts,
  );

const linear = (changes) =>
  build({
    kind: 'linear',
    A: [
      [0, 1],
      [2, 3],
    ],
    B: [[0], [1]],
    Q: [
      [1, 2],
      [0, 3],
    ],
    R: [[4]],
    horizon: { kind: 'infinite' },
    ...changes,
  });

function rateOf(model, x, u) {
  const out = new Float64Array(x.length);
  model.dynamics(x, u, 0, out);
  return [...out];
}

describe('an ODE', () => {
  test('has exact derivatives', () => {
    expectExactDerivatives(
      ode({
        controls: [{ name: 'u' }, { name: 'v' }],
        dynamics: ['y*sin(u) + t*v', 'exp(x*y) - v^2'],
        runningCost: 'x^2*y*u + cos(u*v + t*y)',
        horizon: { kind: 'finite', time: 1, terminalCost: 'x^4*y' },
      }),
    );
  });

  test('may use names that look like slots', () => {
    const states = ['x1', 'x0'].map((name) => ({ name, min: -1, max: 1 }));
    const model = ode({ states, dynamics: ['x0', '10*x1 + u'], runningCost: 'u^2' });
    expect(rateOf(model, vector(1, 2), vector(3))).toEqual([2, 13]);
  });

  test('has the traits of its simplified formulas', () => {
    const changes = { dynamics: ['y', 'x^3 + u + a*sin(u*t)'] };
    expect(ode({ ...changes, parameters: { a: 0 } }).traits).toMatchObject({
      controlAffine: true,
      dynamicsDegree: 3,
      dynamicsUseTime: false,
    });
    expect(ode({ ...changes, parameters: { a: 1 } }).traits).toMatchObject({
      controlAffine: false,
      dynamicsDegree: Infinity,
      dynamicsUseTime: true,
    });
  });

  test('negates every reward when it maximises', () => {
    const model = ode({
      sense: 'maximize',
      horizon: { kind: 'finite', time: 1, terminalCost: 'x' },
      boundary: { kind: 'value', value: '7' },
      exactValue: 'y',
    });
    const x = vector(1, 2);
    const costs = [
      model.runningCost(x, vector(0), 0),
      model.terminalCost(x, 1),
      model.boundary.cost(x, 0),
      model.exactValue(x, 0),
    ];
    expect([model.sign, ...costs]).toEqual([-1, -5, -1, -7, -2]);
  });

  test('measures the margin of a compound target', () => {
    const { targetMargin } = ode({
      horizon: { kind: 'target', target: '(-1 <= x <= 1 and y > 0) or abs(y + 2) <= 0' },
    });
    expect([vector(0, 0.5), vector(1.25, 1), vector(0, -1.5), vector(0, -2)].map(targetMargin)).toEqual([
      -0.5, 0.25, 0.5, 0,
    ]);
  });

  test('keeps its disturbances and noise apart from the plain dynamics', () => {
    const model = ode({
      disturbances: [{ name: 'w' }],
      dynamics: ['y + w', 'u'],
      runningCost: 'x^2 - 4*w^2',
      noise: [['x'], ['0.5']],
    });
    const [x, u, w, out] = [vector(1, 2), vector(3), vector(5), vector(0, 0)];
    expect(rateOf(model, x, u)).toEqual([2, 3]);
    model.disturbances.dynamics(x, u, w, 0, out);
    expect([...out, model.disturbances.runningCost(x, u, w, 0)]).toEqual([7, 3, -99]);
    model.noise.matrix(x, u, 0, out);
    expect([...out]).toEqual([1, 0.5]);
  });

  test('names a formula and a point where it has no value', () => {
    expect(() => ode({ dynamics: ['y', 'sqrt(x) + u'] })).toThrow(
      /problem\.dynamics\[1\]: .*no real value at x = -/,
    );
    expect(() => ode({ runningCost: '1/x^2' })).toThrow(/problem\.runningCost: .*infinite at x = 0/);
    expect(() => ode({ runningCost: 'log(3 - x)' }, [[4, 0]])).toThrow(/x = 4, y = 0.*start 1/);
  });

  test('accepts a cost that is infinite only on a bound of the control', () => {
    const model = ode({
      controls: [{ name: 'u', min: 0, max: 1 }],
      runningCost: 'log(u)',
      sense: 'maximize',
    });
    expect(model.runningCost(vector(0, 0), vector(0), 0)).toBe(Infinity);
  });
});

describe('a linear problem', () => {
  const full = {
    E: [
      [2, 0],
      [1, 1],
    ],
    N: [[1], [-2]],
  };

  test('solves for the rates, and its formulas agree with its functions', () => {
    const model = linear(full);
    expect(rateOf(model, vector(1, 2), vector(3))).toEqual([1, 10]);
    expect(model.runningCost(vector(1, 2), vector(3), 0)).toBe(17 + 36 - 18);
    const { dynamics, runningCost } = model.formulas;
    const point = new Map(Object.entries({ x0: 1, x1: 2, u0: 3 }));
    expect([...dynamics, runningCost].map((expr) => evaluate(expr, point))).toEqual([1, 10, 35]);
  });

  test('has exact derivatives', () => expectExactDerivatives(linear(full)));

  test('refuses a singular E, but not a badly scaled one', () => {
    expect(() =>
      linear({
        E: [
          [1, 2],
          [2, 4],
        ],
      }),
    ).toThrow(/problem\.E: E is singular/);
    expect(() =>
      linear({
        E: [
          [1, 0],
          [0, 0],
        ],
      }),
    ).toThrow(/problem\.E/);
    expect(
      linear({
        E: [
          [1, 0],
          [0, 1e-18],
        ],
      }).stateCount,
    ).toBe(2);
  });
});
