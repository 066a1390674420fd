import { expect, test, vi } from 'vitest';
import { expectExactDerivatives } from '../../../tests/support/derivatives';
import { modelOf } from '../../../tests/support/models';
import { Grid } from '../../numerics/grid';
import { galerkin } from './galerkin';
import { pod } from './pod';
import { precompute } from './precompute';
import { Subspace } from './subspace';

const axis = (name, min, max) => ({ name, min, max, periodic: false });
const grid = new Grid([axis('w1', -1, 2), axis('w2', -0.1, 0.1)], [61, 21]);

function reducedPair(dynamics, runningCost) {
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
    edges: {
      x: [
        { kind: 'dirichlet', value: '1' },
        { kind: 'neumann', value: 'u' },
      ],
    },
    controls: [{ name: 'u' }],
    dynamics,
    runningCost,
    horizon: { kind: 'finite', time: 1, terminalCost: 'integral(y^3)' },
  };
  const { model, starts } = modelOf({
    version: 1,
    problem,
    runs: [{ method: 'pod-hjb' }],
    starts: ['1 - x^2', 'sin(x)', 'x^3'],
  });
  const calls = [vi.spyOn(model, 'dynamics'), vi.spyOn(model, 'runningCost')];
  const { modes } = pod(starts.slice(1), model.weights, 2);
  const plain = galerkin(model, new Subspace(starts[0], modes, model.weights));
  const fullCalls = () => calls.reduce((total, spy) => total + spy.mock.calls.length, 0);
  return { plain, fast: precompute(plain, grid, [axis('u', -3, 3)]), fullCalls };
}

function outputs(model, w, u, t) {
  const rate = new Float64Array(2);
  model.dynamics(Float64Array.from(w), Float64Array.of(u), t, rate);
  return [...rate, model.runningCost(Float64Array.from(w), Float64Array.of(u), t)];
}

function expectAgreement({ plain, fast }, w, t, digits) {
  const expected = outputs(plain, w, -1.7, t);
  outputs(fast, w, -1.7, t).forEach((value, i) => expect(value).toBeCloseTo(expected[i], digits));
}

test('a Galerkin model has exact derivatives', () => {
  expectExactDerivatives(reducedPair('0.1*y_xx - y*y_x + sin(u*y)', 'integral(u*y^2) + u^4').plain);
});

test('a polynomial model becomes formulas, and never calls the full one again', () => {
  const pair = reducedPair('0.1*y_xx - y*y_x - y^3', 'integral((y - x)^2) + u^2');
  expectAgreement(pair, [0.73, -0.4], 0, 9);
  expect(pair.fast.formulas.dynamics).toHaveLength(2);
  expect(pair.fast.traits).toMatchObject({ controlAffine: true, quadraticInControl: true });
  const before = pair.fullCalls();
  outputs(pair.fast, [0.1, 0.2], 2, 0.5);
  expect(pair.fullCalls()).toBe(before);
});

test('coefficients follow the time', () => {
  const pair = reducedPair('0.1*y_xx + cos(t)*y^2', 'integral((y - sin(x + t))^2) + u^2');
  for (const t of [0, 0.4, 0.9, 0, 0.4]) expectAgreement(pair, [0.73, -0.04], t, 9);
});

test('other formulas are exact on the nodes, close between them, and evaluated once per node', () => {
  const pair = reducedPair('0.1*y_xx + sin(y + t)', 'integral(exp(y/4)) + u^2');
  expectAgreement(pair, [0.5, 0.02], 0.3, 9);
  expectAgreement(pair, [0.73, -0.043], 0.6, 3);
  const before = pair.fullCalls();
  outputs(pair.fast, [0.74, -0.044], 2, 0.6);
  expect(pair.fullCalls()).toBe(before);
});

test('formulas that are no polynomial in the control stay exact', () => {
  expectAgreement(reducedPair('0.1*y_xx + sin(u*y)', 'abs(u) + integral(y^2)'), [0.73, -0.043], 0, 12);
});
