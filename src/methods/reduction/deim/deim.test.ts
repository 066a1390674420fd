import { expect, test, vi } from 'vitest';
import { expectExactDerivatives } from '../../../../tests/support/derivatives';
import { modelOf } from '../../../../tests/support/models';
import { FieldFormula } from '../../../model/pde/field-formula';
import { Grid } from '../../../numerics/grid';
import { galerkin } from '../galerkin';
import { pod } from '../pod';
import { precompute } from '../precompute';
import { Subspace } from '../subspace';
import { deimModel } from './model';
import { interpolationOf } from './points';
import { trainingOn } from './training';

const axis = (name, min, max) => ({ name, min, max, periodic: false });

function reducedPair(change, count = 3) {
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 101 }],
    edges: {
      x: [
        { kind: 'dirichlet', value: '1' },
        { kind: 'neumann', value: 'u' },
      ],
    },
    controls: [{ name: 'u' }],
    runningCost: 'integral(y^2) + u^2',
    horizon: { kind: 'finite', time: 1, terminalCost: 'integral(cosh(y))' },
    ...change,
  };
  const { model, starts } = modelOf({
    version: 1,
    problem,
    runs: [{ method: 'uncontrolled' }],
    starts: ['1 - x^2'],
  });
  const shapes = Array.from({ length: count }, (_, k) =>
    starts[0].map((_y, i) => Math.sin((k + 0.5) * 0.03 * i)),
  );
  const subspace = new Subspace(starts[0], pod(shapes, model.weights, count).modes, model.weights);
  const box = shapes.map((_, k) => axis(`w${k + 1}`, -0.4, 0.4));
  const controls = model.controls.axes.map(({ name }) => axis(name, -1, 1));
  const rest = new Float64Array(model.controlCount);
  const visited = [new Float64Array(count).fill(0.2)];
  const deim = deimModel(model, subspace, trainingOn(subspace, { visited, box, controls, rest, end: 1 }));
  return { plain: galerkin(model, subspace), fast: deim.model, deim, box, controls };
}

function outputs(model) {
  const w = new Float64Array(model.stateCount).map((_, k) => 0.3 * Math.cos(2 * k));
  const u = new Float64Array(model.controlCount).map((_, j) => 0.6 * Math.cos(j));
  const rate = w.slice();
  model.dynamics(w, u, 0.37, rate);
  return [...rate, model.runningCost(w, u, 0.37), model.terminalCost(w, 1)];
}

function expectAgreement({ plain, fast }, digits) {
  const expected = outputs(plain);
  outputs(fast).forEach((value, i) => expect(value).toBeCloseTo(expected[i], digits));
}

test('DEIM reproduces the span of its basis from distinct points', () => {
  const basis = [1, 2, 3, 4, 5].map((k) => new Float64Array(40).map((_, i) => Math.cos((k * i * i) / 500)));
  const { points, cardinals } = interpolationOf(basis);
  expect(new Set(points).size).toBe(5);
  const vector = basis[0].map((_, i) => basis.reduce((total, one, k) => total + (k - 1.5) * one[i], 0));
  vector.forEach((value, i) =>
    expect(points.reduce((total, point, k) => total + vector[point] * cardinals[k][i], 0)).toBeCloseTo(
      value,
      10,
    ),
  );
});

test('linear terms and quadratic costs are exact, and need no points', () => {
  const pair = reducedPair({
    dynamics: '(1 + x)*y_xx/(2 + t) + u*(y - sin(x)) + integral(x*y)^2*y',
    horizon: { kind: 'finite', time: 1, terminalCost: 'integral(y_x^2)' },
  });
  expectAgreement(pair, 8);
  expect(pair.deim.reports()).toEqual([]);
  expectExactDerivatives(pair.fast);
});

const CASES = {
  'a reaction that is no polynomial': {
    dynamics: '0.1*y_xx + exp(y)*integral(tanh(y)) - y*y_x + sin(u*y + t)',
  },
  'finite elements': { dynamics: '0.1*(1 + y^2)*y_xx - sin(y)', scheme: 'elements' },
  'a moving reference': {
    dynamics: '0.1*y_xx - y^3',
    reference: 'sin(x + t)',
    runningCost: 'integral((y - y_ref)^2) + sqrt(1 + u^2)',
  },
  'a reference trajectory': {
    dynamics: '0.1*y_xx - y^3',
    reference: { control: ['sin(t)'], start: '1' },
    runningCost: 'integral((y - y_ref)^2) + u^2',
  },
  'two fields': {
    dynamics: '0.1*y_xx - sin(y)*z',
    otherFields: [{ name: 'z', dynamics: 'tanh(y) - z', start: 'x' }],
    edges: {
      x: [
        { kind: 'neumann', value: '0' },
        { kind: 'neumann', value: '0' },
      ],
    },
  },
  'a distributed control': {
    dynamics: '0.1*y_xx - sin(y) + x*v',
    space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
    controls: [{ name: 'u' }, { name: 'v', distributed: true }],
    runningCost: 'integral(y^2 + y*v + v^2) + u^2',
  },
};
test.each(Object.entries(CASES))(
  '%s agrees with the Galerkin model, and has exact derivatives',
  (_, change) => {
    const pair = reducedPair(change);
    expectAgreement(pair, 3);
    expectExactDerivatives(pair.fast);
  },
);

test('on six modes nothing is evaluated on the mesh once the model is prepared', () => {
  const { plain, fast, box, controls, deim } = reducedPair(
    { dynamics: '0.1*y_xx + sin(y)', runningCost: 'integral(cosh(y)) + u^2' },
    6,
  );
  const model = precompute(plain, new Grid(box, Array(6).fill(2)), controls, { model: fast, onGrid: true });
  expectAgreement({ plain, fast: model }, 4);
  expect(deim.reports()[0].places.length).toBeLessThan(40);
  const onMesh = vi.spyOn(FieldFormula.prototype, 'evaluate');
  expectExactDerivatives(model);
  expect(onMesh).not.toHaveBeenCalled();
  onMesh.mockRestore();
});
