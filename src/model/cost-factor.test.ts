import { expect, test } from 'vitest';
import { odeSetting, rodSetting } from '../../tests/support/problems';
import { add, maxNorm, multiplyTransposed } from '../numerics/dense';
import { toDense } from '../numerics/sparse';
import { costFactor, terminalFactor } from './cost-factor';
import { nearestToOrigin } from './equilibrium';
import { expandCost } from './linearise';

const rod = (cost, fields = {}) => rodSetting('y_xx + u', cost, '1', { nodes: 21, ...fields }).model;
const factorOf = (model, most = 30) => costFactor(model, nearestToOrigin(model), most);

test.each([
  ['integral(y*(0.3 < x < 0.7))^2 + u^2', 1],
  ['integral(y)^2 + (integral(x*y) - 1)^2 + integral((1 + x)*y)^2 + u^2', 2],
  ['integral(y^2) - integral(y)^2 + u^2', 19],
  ['integral(y^2*(x < 0.22)) + integral(y)^2 + u^2', 5],
])('CᵀC is the Q of %s', (cost, rank) => {
  const model = rod(cost);
  const C = factorOf(model);
  const Q = toDense(expandCost(model, nearestToOrigin(model)).Q);
  expect(C.rows).toBe(rank);
  expect(maxNorm(add(multiplyTransposed(C, C), Q, -1).data)).toBeLessThan(1e-14);
});

test('there is no factor of too high a rank, or of an indefinite cost', () => {
  expect(factorOf(rod('integral(y^2) + u^2'), 18)).toBeUndefined();
  expect(factorOf(rod('integral(y)^2 - integral(x*y)^2 + u^2'))).toBeUndefined();
  expect(factorOf(odeSetting(['y', 'u'], 'x*y + u^2', [1, 0]).model)).toBeUndefined();
});

test('a cost on many nodes has its factor, and is not multiplied out', () => {
  const model = rod('integral(y)^2 + u^2', { nodes: 6001 });
  expect(factorOf(model).rows).toBe(1);
  expect(() => expandCost(model, nearestToOrigin(model))).toThrow(/couples too many nodes/);
});

test('an ODE and a terminal cost have factors too', () => {
  expect([...factorOf(odeSetting(['y', 'u'], '(x + 2*y)^2 + u^2', [1, 0]).model).data]).toEqual([1, 2]);
  const model = rod('u^2', { horizon: { kind: 'finite', time: 1, terminalCost: '4*integral(y)^2' } });
  const { rows, data } = terminalFactor(model, new Float64Array(19), 3, 1);
  expect(rows).toBe(1);
  expect(data[7]).toBeCloseTo(0.1, 12);
});
