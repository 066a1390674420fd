import { expect, test } from 'vitest';
import { modelOf } from '../../../tests/support/models';
import { linspace } from '../../numerics/axis';
import { formulaOf, stroked } from './sketch';

test('a stroke in either direction replaces what it passes over', () => {
  expect([...stroked(new Float64Array(5), [3, 1], [1, 3])]).toEqual([0, 3, 2, 1, 0]);
  expect([...stroked(new Float64Array(3), [1, 2], [1, 2])]).toEqual([0, 2, 0]);
});

test('plain shapes get plain formulas', () => {
  expect(
    formulaOf(
      linspace(0, 1, 121).map((x) => -Math.sin(Math.PI * x)),
      'x',
      0,
      1,
    ),
  ).toBe('-1*sin(pi*x)');
  expect(formulaOf(new Float64Array(121), 'x', 0, 1)).toBe('0');
});

test('the formula of a sketch is a start that follows it', () => {
  const heights = linspace(-1, 2, 121).map((s) => 0.4 * s - 0.5 + 2 * Math.exp(-6 * s * s));
  const edge = { kind: 'neumann', value: '0' };
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 's', min: -1, max: 2, nodes: 121 }],
    edges: { s: [edge, edge] },
    controls: [{ name: 'u' }],
    dynamics: 'y_ss + u',
    runningCost: 'u^2',
    horizon: { kind: 'infinite' },
  };
  const { starts } = modelOf({
    version: 1,
    problem,
    runs: [{ method: 'lqr' }],
    starts: [formulaOf(heights, 's', -1, 2)],
  });
  heights.forEach((height, i) => expect(starts[0][i]).toBeCloseTo(height, 1));
});
