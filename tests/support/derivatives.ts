import { expect } from 'vitest';
import type { Model } from '../../src/model/model';
import { transpose, zeros } from '../../src/numerics/dense';
import { onPattern, toDense } from '../../src/numerics/sparse';

/** Central differences, row-major with a row per output. */
function differences(f: (z: Float64Array) => ArrayLike<number>, z: Float64Array) {
  const h = 1e-5;
  const columns = Array.from(z, (value, k) => {
    const below = f(z.with(k, value - h));
    return Array.from(f(z.with(k, value + h)), (above, i) => (above - below[i]) / (2 * h));
  });
  return transpose({ rows: z.length, cols: columns[0].length, data: Float64Array.from(columns.flat()) }).data;
}

function expectNear(name: string, actual: Float64Array, expected: Float64Array) {
  expect(actual.length, name).toBe(expected.length);
  const size = Math.max(1, ...expected.map(Math.abs));
  expect(Math.max(...actual.map((value, k) => Math.abs(value - expected[k]))), name).toBeLessThan(
    1e-7 * size,
  );
}

/** Checks every derivative of a model against differences, at a point with no symmetry. */
export function expectExactDerivatives(model: Model) {
  const { stateCount: n, controlCount: m, derivatives } = model;
  const x = Float64Array.from({ length: n }, (_, i) => 0.6 + 0.3 * Math.sin(1 + 2.3 * i));
  const u = Float64Array.from({ length: m }, (_, j) => 0.4 - 0.7 * j);
  const t = 0.3;
  const rate = (state: Float64Array, control: Float64Array) => {
    const out = new Float64Array(n);
    model.dynamics(state, control, t, out);
    return out;
  };
  const slopes = (state: Float64Array, control: Float64Array) => {
    const both = [new Float64Array(n), new Float64Array(m)];
    derivatives.costGradient(state, control, t, both[0], both[1]);
    return both;
  };
  const finalSlope = (state: Float64Array) => {
    const out = new Float64Array(n);
    derivatives.terminalGradient(state, t, out);
    return out;
  };

  const byState = onPattern(derivatives.statePattern());
  const byControl = zeros(n, m);
  derivatives.stateJacobian(x, u, t, byState.values);
  derivatives.controlJacobian(x, u, t, byControl.data);
  const { xx, xu, uu } = derivatives.costHessian(x, u, t);
  expectNear(
    'df/dx',
    toDense(byState).data,
    differences((z) => rate(z, u), x),
  );
  expectNear(
    'df/du',
    byControl.data,
    differences((z) => rate(x, z), u),
  );
  expectNear(
    'dl/dx',
    slopes(x, u)[0],
    differences((z) => [model.runningCost(z, u, t)], x),
  );
  expectNear(
    'dl/du',
    slopes(x, u)[1],
    differences((z) => [model.runningCost(x, z, t)], u),
  );
  expectNear(
    'xx',
    toDense(xx).data,
    differences((z) => slopes(z, u)[0], x),
  );
  expectNear(
    'xu',
    xu.data,
    differences((z) => slopes(x, z)[0], u),
  );
  expectNear(
    'uu',
    uu.data,
    differences((z) => slopes(x, z)[1], u),
  );
  expectNear(
    'terminal gradient',
    finalSlope(x),
    differences((z) => [model.terminalCost(z, t)], x),
  );
  expectNear('terminal Hessian', toDense(derivatives.terminalHessian(x, t)).data, differences(finalSlope, x));
}
