import { expect, test } from 'vitest';
import { rodSetting } from '../../../tests/support/problems';
import { flow } from '../flow';

const edge = (kind, value, more = {}) => ({ kind, value, ...more });
const rod = (dynamics, start, edges, fields = {}) =>
  rodSetting(dynamics, 'integral(y^2) + u^2', start, {
    scheme: 'chebyshev',
    nodes: 16,
    edges: { x: edges },
    ...fields,
  });
const FIXED = [edge('dirichlet'), edge('dirichlet')];

function errorAt({ model, starts }, time, exact) {
  const last = flow(model, starts[0], (_x, _t, u) => u.fill(0), [0, time]).at(-1);
  const profile = model.field.profile(last, Float64Array.of(0), time);
  return Math.max(...model.field.space[0].nodes.map((x, i) => Math.abs(exact(x) - profile[i])));
}

test.each([
  ['Dirichlet', [edge('dirichlet', 'exp(-t)'), edge('dirichlet', 'exp(-t)*cos(1)')]],
  ['Neumann and Robin', [edge('neumann'), edge('robin', 'exp(-t)*(2*cos(1) - sin(1))', { a: 2, b: 1 })]],
])('ten nodes give six digits with %s edges', (_, edges) => {
  const setting = rod('y_xx + u', 'cos(x)', edges, { nodes: 10 });
  expect(errorAt(setting, 0.5, (x) => Math.exp(-0.5) * Math.cos(x))).toBeLessThan(1e-6);
});

test('a wave goes round a periodic interval', () => {
  const setting = rod('0.01*y_xx - y_x + u', 'sin(2*pi*x)', [{ kind: 'periodic' }, { kind: 'periodic' }]);
  const exact = (x) => Math.exp(-0.028 * Math.PI ** 2) * Math.sin(2 * Math.PI * (x - 0.7));
  expect(errorAt(setting, 0.7, exact)).toBeLessThan(1e-5);
});

test('a system of two fields swings', () => {
  const setting = rod('v', 'sin(pi*x)', FIXED, { otherFields: [{ name: 'v', dynamics: 'y_xx + u' }] });
  expect(errorAt(setting, 1, (x) => -Math.sin(Math.PI * x))).toBeLessThan(1e-5);
});

test.each([7, 8])('on %i nodes an integral is exact for polynomials, or else a plain sum', (nodes) => {
  const costOf = (scheme) => {
    const { model, starts } = rod('y_xx + u', 'x^2*(1 - x)', FIXED, { nodes, scheme });
    return [model.runningCost(starts[0], Float64Array.of(0), 0), starts[0]];
  };
  expect(costOf('chebyshev')[0]).toBeCloseTo(1 / 105, 14);
  const [sum, start] = costOf('chebyshev-sum');
  expect(sum).toBeCloseTo(Math.hypot(...start) ** 2, 14);
});

test('too many nodes are refused', () =>
  expect(() => rod('y_xx + u', '0', FIXED, { nodes: 201 })).toThrow(/at most 200 nodes/));
