import { describe, expect, test } from 'vitest';
import { expectExactDerivatives } from '../../../tests/support/derivatives';
import { modelOf } from '../../../tests/support/models';
import { flow } from '../flow';

const dirichlet = (value = '0') => ({ kind: 'dirichlet', value });
const neumann = (value = '0') => ({ kind: 'neumann', value });
const robin = (a, b, value) => ({ kind: 'robin', a, b, value });
const periodic = [{ kind: 'periodic' }, { kind: 'periodic' }];
const zero = Float64Array.of(0);

function build(edges, nodes, changes, start = '0') {
  const problem = {
    kind: 'pde',
    field: 'y',
    space: Object.keys(edges).map((name, k) => ({ name, min: 0, max: 1, nodes: [nodes].flat().at(-k) })),
    edges,
    controls: [{ name: 'u' }],
    dynamics: 'x' in edges ? 'y_xx + u' : 'y_x1x1 + y_x2x2 + u',
    runningCost: 'integral(y^2) + u^2',
    horizon: { kind: 'finite', time: 1 },
    ...changes,
  };
  return modelOf({ version: 1, problem, runs: [{ method: 'uncontrolled' }], starts: [start] });
}

/** The largest error on any node, edges included, at t = 0.2. */
function errorOf({ model, starts }, exact, control = () => 0) {
  const t = 0.2;
  const [state] = flow(model, starts[0], (_x, time, u) => u.fill(control(time)), [t]);
  const [first, second] = model.field.space.map(({ nodes }) => nodes);
  const profile = model.field.profile(state, Float64Array.of(control(t)), t);
  const exactAt = (node) => exact(t, first[node % first.length], second?.[Math.floor(node / first.length)]);
  return Math.max(...profile.map((value, node) => Math.abs(value - exactAt(node))));
}

function expectSecondOrder(errorAt) {
  const order = Math.log2(errorAt(17) / errorAt(33));
  expect(order).toBeGreaterThan(1.85);
  expect(order).toBeLessThan(2.2);
}

describe('the order of convergence is two', () => {
  // y = exp(-4t) sin(2x + 1), with u = exp(-4t).
  const decaying = (t, x) => Math.exp(-4 * t) * Math.sin(2 * x + 1);
  test.each([
    ['Dirichlet', [dirichlet('u*sin(1)'), dirichlet('exp(-4*t)*sin(3)')]],
    ['Neumann', [neumann('2*u*cos(1)'), neumann('2*exp(-4*t)*cos(3)')]],
    ['Robin', [robin(3, -1, 'u*(3*sin(1) - 2*cos(1))'), robin(1, 2, 'u*(sin(3) + 4*cos(3))')]],
    ['Robin without a flux', [robin(2, 0, '2*u*sin(1)'), neumann('2*u*cos(3)')]],
  ])('on %s edges that use u and t', (_name, x) => {
    const setting = (nodes) => build({ x }, nodes, { dynamics: 'y_xx' }, 'sin(2*x + 1)');
    expectSecondOrder((nodes) => errorOf(setting(nodes), decaying, (t) => Math.exp(-4 * t)));
  });

  test('on periodic edges', () => {
    const exact = (t, x) => Math.exp(-0.4 * Math.PI ** 2 * t) * Math.sin(2 * Math.PI * (x - t));
    expectSecondOrder((nodes) =>
      errorOf(build({ x: periodic }, nodes, { dynamics: '0.1*y_xx - y_x' }, 'sin(2*pi*x)'), exact),
    );
  });

  // y = exp(-7t) sin(x1 + 2 x2) solves y_t = Δy + y_x1x2.
  const value = 'exp(-7*t)*sin(x1 + 2*x2)';
  const slope = 'exp(-7*t)*cos(x1 + 2*x2)';
  test.each([
    [
      'mixed',
      {
        x1: [dirichlet(value), neumann(slope)],
        x2: [neumann(`2*${slope}`), robin(1, 1, `${value} + 2*${slope}`)],
      },
    ],
    ['Dirichlet', { x1: [dirichlet(value), dirichlet(value)], x2: [dirichlet(value), dirichlet(value)] }],
  ])('in a square with %s edges and a mixed derivative', (_name, conditions) => {
    const onEdge = ([name, pair]) => [
      name,
      pair.map((edge, side) => ({ ...edge, value: edge.value.replaceAll(name, side) })),
    ];
    const edges = Object.fromEntries(Object.entries(conditions).map(onEdge));
    const changes = { dynamics: 'y_x1x1 + y_x2x2 + y_x1x2' };
    const exact = (t, a, b) => Math.exp(-7 * t) * Math.sin(a + 2 * b);
    expectSecondOrder((nodes) => errorOf(build(edges, nodes, changes, 'sin(x1 + 2*x2)'), exact));
  });

  test('on a cylinder with unequal spacings', () => {
    const edges = { x1: periodic, x2: [dirichlet(), neumann()] };
    const changes = { dynamics: '0.1*(y_x1x1 + y_x2x2)' };
    const exact = (t, a, b) =>
      Math.exp(-0.425 * Math.PI ** 2 * t) * Math.sin(2 * Math.PI * a + 1) * Math.sin((Math.PI * b) / 2);
    expectSecondOrder((nodes) =>
      errorOf(build(edges, [nodes, (nodes + 1) / 2], changes, 'sin(2*pi*x1 + 1)*sin(pi*x2/2)'), exact),
    );
  });

  test('for integrals of derivatives, up to a Dirichlet edge', () => {
    expectSecondOrder((nodes) => {
      const edges = { x: [dirichlet('1'), dirichlet('e')] };
      const { model, starts } = build(
        edges,
        4 * nodes - 3,
        { runningCost: 'integral(y_x^2 + y_xx)' },
        'exp(x)',
      );
      return Math.abs(model.runningCost(starts[0], zero, 0) - (Math.E ** 2 - 1) / 2 - (Math.E - 1));
    });
  });
});

describe('derivatives are exact', () => {
  const controls = [{ name: 'u' }, { name: 'v' }];

  test.each([
    ['controlled', [dirichlet('u^2 + t*v'), robin(2, 1, 'sin(u*v)')]],
    ['periodic', periodic],
  ])('on a line with %s edges and functions of integrals', (_name, x) => {
    const changes = {
      controls,
      dynamics: '(1 + y^2)*y_xx - y*y_x + u*exp(-x) + v*integral(x*y^2)',
      runningCost: 'integral(y^2 + u*y_x^2) + sin(integral(y*y_ref))*v^2',
      reference: 'x + t',
      horizon: { kind: 'finite', time: 1, terminalCost: 'integral(y^3)^2' },
    };
    expectExactDerivatives(build({ x }, 7, changes).model);
  });

  test('in a rectangle', () => {
    const edges = { x1: [dirichlet('u*x2'), neumann('v^2')], x2: [robin(1, -1, 'u*v*x1'), dirichlet('v')] };
    const changes = {
      controls,
      dynamics: 'y_x1x1 + y*y_x2x2 + y_x1x2*y_x1',
      runningCost: 'integral(y^4 + y_x1*y_x2)',
    };
    expectExactDerivatives(build(edges, [5, 4], changes).model);
  });
});

test('the state leaves out Dirichlet nodes and the repeated end of a period', () => {
  const weightsOf = (x) => [...build({ x }, 5).model.weights];
  expect(weightsOf([dirichlet(), neumann()])).toEqual([0.25, 0.25, 0.25, 0.125]);
  expect(weightsOf(periodic)).toEqual([0.25, 0.25, 0.25, 0.25]);
});

test('the Jacobian in a square has five entries to a row', () => {
  const { model } = build({ x1: periodic, x2: periodic }, 41);
  expect(model.derivatives.statePattern().column).toHaveLength(5 * 1600);
});

test('traits see the control and the time through the edges', () => {
  const traitsOf = (value, dynamics) =>
    build({ x: [dirichlet(value), dirichlet()] }, 9, { dynamics }).model.traits;
  expect(traitsOf('u', 'y_xx - y*y_x + y^3')).toEqual({
    terminalDegree: 0,
    controlAffine: true,
    quadraticInControl: true,
    dynamicsDegree: 3,
    costDegree: 2,
    dynamicsUseTime: false,
    costUsesTime: false,
  });
  expect(traitsOf('u', 'y_x^2').controlAffine).toBe(false);
  expect(traitsOf('t*u^2', 'y_xx')).toMatchObject({
    controlAffine: false,
    quadraticInControl: false,
    costDegree: 4,
    dynamicsUseTime: true,
  });
});

test.each([{ kind: 'finite', time: 3 }, { kind: 'infinite' }])(
  'a reference follows its own control, on a $kind horizon',
  (horizon) => {
    const changes = {
      horizon,
      runningCost: 'integral((y - y_ref)^2)',
      reference: { control: ['cos(t)'], start: '2' },
    };
    const { model, starts } = build({ x: [neumann(), neumann()] }, 9, changes);
    expect(model.traits.costUsesTime).toBe(true);
    for (const t of [0, 0.37, 2.9, 1.01]) {
      expect(model.field.reference(t)[3]).toBeCloseTo(2 + Math.sin(t), 5);
      expect(model.runningCost(starts[0], zero, t)).toBeCloseTo((2 + Math.sin(t)) ** 2, 4);
    }
  },
);

test('a disturbance acts in the game alone', () => {
  const changes = { disturbances: [{ name: 'w' }], dynamics: 'y_xx + u + 2*w' };
  const { model, starts } = build({ x: periodic }, 4, changes);
  const out = new Float64Array(3);
  model.disturbances.dynamics(starts[0], Float64Array.of(1), Float64Array.of(3), 0, out);
  expect([...out]).toEqual([7, 7, 7]);
  model.dynamics(starts[0], Float64Array.of(1), 0, out);
  expect([...out]).toEqual([1, 1, 1]);
});

test('a formula without a value is named, with a place', () => {
  const edges = { x: [neumann(), neumann()] };
  expect(() => build(edges, 5, {}, '1/(x - 0.5)')).toThrow(/starts\[0\]: .*infinite at x = 0.5/);
  expect(() => build(edges, 5, { dynamics: 'sqrt(y)' }, '-x')).toThrow(
    /problem\.dynamics: .*x = 0.25 for start 1/,
  );
  expect(() => build({ x: [dirichlet('log(x)'), neumann()] }, 5)).toThrow(/problem\.edges\.x\[0\]\.value/);
  expect(() => build({ x: [robin(0, 0, '1'), neumann()] }, 5)).toThrow(/problem\.edges\.x\[0\]/);
});
