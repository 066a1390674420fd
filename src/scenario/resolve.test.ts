import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { toText } from '../formula/print';
import { InputError } from './input-error';
import { parseOrThrow } from './issues';
import { resolveScenario } from './resolve';
import { readField } from './scope';

const horizon = { kind: 'infinite' };
const box = (name: string, more = {}) => ({ name, min: -1, max: 1, ...more });
const fixed = [{ kind: 'dirichlet' }, { kind: 'dirichlet' }];
const ode = {
  kind: 'ode',
  states: [box('x'), box('v')],
  controls: [{ name: 'u' }],
  dynamics: ['v', 'u'],
  runningCost: 'x^2',
  horizon,
};
const linear = {
  kind: 'linear',
  A: [
    [0, 1],
    [0, 0],
  ],
  B: [[0], [1]],
  Q: [
    [1, 0],
    [0, 1],
  ],
  R: [[1]],
  horizon,
};
const pde = {
  kind: 'pde',
  field: 'y',
  space: [box('x', { nodes: 11 })],
  edges: { x: fixed },
  controls: [{ name: 'u' }],
  dynamics: 'y_xx + u',
  runningCost: 'integral(y^2)',
  horizon,
};
const resolve = (problem: object, more = {}) =>
  resolveScenario({ version: 1, problem, runs: [{ method: 'lqr' }], ...more });

function issuesOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}

describe('one slip gives one message that names its field', () => {
  test.each([
    [ode, { runningCost: undefined, runingCost: 'x' }, /^problem.runingCost: .*Did you mean "runningCost"/],
    [ode, { runningCost: undefined }, /^problem.runningCost: This field is missing/],
    [ode, { kind: 'ODE' }, /^problem.kind: .*Did you mean "ode"/],
    [ode, { horizon: {} }, /^problem.horizon.kind: .*missing.*"infinite"/],
    [ode, { horizon: 3 }, /^problem.horizon: .*an object.*not 3/],
    [ode, { parameters: { a: { vaule: 1 } } }, /^problem.parameters.a.vaule: .*"value"/],
    [ode, { parameters: { a: true } }, /^problem.parameters.a: .*a number or text in quotes or an object/],
    [ode, { parameters: { a: 'b', b: 'a' } }, /^problem.parameters.a: .*itself/],
    [ode, { parameters: { a: '1,000' }, runningCost: 'a' }, /^problem.parameters.a: .*ambiguous/],
    [ode, { parameters: { m: 0 }, dynamics: ['v', 'u/m'] }, /^problem.dynamics\[1\]: .*with m = 0/],
    [ode, { parameters: { x: 1 } }, /^problem.parameters.x: .*a state/],
    [ode, { parameters: { theta: 1, θ: 2 } }, /written "theta"/],
    [ode, { parameters: { sin: 1 } }, /formula language/],
    [ode, { controls: [{ name: 't' }] }, /^problem.controls\[0\].name: .*time/],
    [ode, { controls: [{ name: 'u', periodic: true }] }, /both min and max/],
    [ode, { dynamics: ['v'] }, /^problem.dynamics: Found 1 equation for 2 states/],
    [ode, { dynamics: ["v' = u", 'v'] }, /^problem.dynamics\[0\]: .*equation for x/],
    [ode, { states: [box('x', { min: 1 }), box('v')] }, /^problem.states\[0\].max: .*more than min/],
    [ode, { states: [box('x', { max: 'e' }), box('e')], dynamics: [0, 0] }, /e is a state/],
    [ode, { horizon: { kind: 'infinite', discount: -1 } }, /^problem.horizon.discount: .*0 or more/],
    [ode, { horizon: { kind: 'target', target: 'x == 0' } }, /inequality/],
    [ode, { horizon: { kind: 'target', target: 'u < 0' } }, /u is a control.*the target/],
    [ode, { noise: [['1']] }, /^problem.noise: Found 1 row for 2 states/],
    [linear, { B: [[0, 1]] }, /^problem.B: B is 1 × 2, but must be 2 × 1/],
    [linear, { Q: [[1, 0], [1]] }, /^problem.Q\[1\]: Row 2/],
    [pde, { runningCost: 'y^2' }, /inside integral/],
    [pde, { runningCost: 'integral((y - y_ref)^2)' }, /needs a "reference"/],
    [pde, { edges: { x: [{ kind: 'periodic' }, fixed[0]] } }, /^problem.edges.x: .*pairs/],
    [pde, { edges: { x: [fixed[0]] } }, /^problem.edges.x: .*2 entries, not 1/],
    [pde, { edges: {} }, /^problem.edges.x: .*missing/],
    [pde, { space: [box('x', { nodes: 1e9 })] }, /^problem.space\[0\].nodes: .*limit/],
  ])('%#: $2', (base, change, message) => {
    const error = issuesOf(() => resolve({ ...base, ...change }));
    expect(error.message).toMatch(message);
    expect(error.issues).toHaveLength(1);
  });
});

test('all faults are collected, with position and repair', () => {
  const { issues } = issuesOf(() =>
    resolve({ ...ode, dynamics: ['v', '1 + xv'] }, { starts: [[1]], duration: 0 }),
  );
  expect(issues.map(({ path }) => path)).toEqual([['problem', 'dynamics', 1], ['starts', 0], ['duration']]);
  expect(issues[0]).toMatchObject({ span: { start: 4, end: 6 }, suggestion: '1 + x*v', unknownName: 'xv' });
});

test('constants use parameters, decimal commas and open bounds', () => {
  const controls = [{ name: 'u', min: '-inf', max: '2umax' }];
  const { problem } = resolve(
    { ...ode, controls, parameters: { umax: '1,25' } },
    { starts: [['-pi', '0,125']] },
  );
  expect(problem.controls[0]).toMatchObject({ min: -Infinity, max: 2.5 });
  expect(problem.starts).toEqual([[-Math.PI, 0.125]]);
});

test('parameters may bear the names of JavaScript internals', () => {
  const parameters = JSON.parse('{"constructor": 2, "__proto__": 3}');
  expect(
    toText(resolve({ ...ode, parameters, runningCost: 'constructor*__proto__' }).problem.runningCost),
  ).toBe('6');
});

test('a slider holds its value and keeps its sign', () => {
  const { sliders } = resolve({
    ...ode,
    parameters: { a: 0.02, b: -3, c: 0, d: { value: 7, min: 1, max: 5 } },
  });
  expect(sliders.map(({ min, max }) => [min, max])).toEqual([
    [0, 0.05],
    [-10, 0],
    [0, 1],
    [1, 7],
  ]);
});

test('a 2-D problem orders mixed derivatives, and an edge may use the other axis', () => {
  const space = [box('x1', { nodes: 5 }), box('x2', { nodes: 5 })];
  const edges = { x1: [{ kind: 'neumann', value: 'u*x2*t' }, fixed[0]], x2: fixed };
  const { problem } = resolve({ ...pde, space, edges, dynamics: 'y_t = y_x2x1 + y_{x_1 x_1}' });
  expect(toText(problem.dynamics)).toBe('y_x1x2 + y_x1x1');
  expect(problem.space[0].edges[0]).toMatchObject({ a: 0, b: 1 });
});

test('one field can be read while others are broken', () => {
  const problem = { ...ode, states: [box(''), box('v')], parameters: { k: 'oops(' }, dynamics: [] };
  expect(toText(readField(problem, ['problem', 'dynamics', 1], 'k v'))).toBe('k*v');
});

test.each([
  [{ node: 5 }, 'options.node: Unknown option "node". Did you mean "nodes"?'],
  [{ nodes: 1 }, 'options.nodes: This must be at least 3, not 1.'],
  [{ nodes: 4.5 }, 'options.nodes: This must be a whole number, not 4.5.'],
  [{ nodes: [5, 1] }, 'options.nodes[1]: This must be at least 3, not 1.'],
  [{ nodes: 'many' }, 'options.nodes: This must be a number or a list […], not "many".'],
  [JSON.parse('{"__proto__": 1}'), 'options.__proto__: Unknown option "__proto__". Known here: nodes.'],
])('options %j', (given, message) => {
  const schema = z.strictObject({ nodes: z.union([z.int().min(3), z.array(z.int().min(3))]).optional() });
  expect(issuesOf(() => parseOrThrow(schema, given, ['options'])).message).toBe(message);
});
