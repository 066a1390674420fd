import { expect, test } from 'vitest';
import { modelOf } from '../../../tests/support/models';
import { relativeError } from '../../../tests/support/solve';
import { simulate } from '../simulate';
import { isWide } from './wide';

const NODES = 41;

function flight(dynamics, kind, start, control, duration) {
  const names = ['x1', 'x2'];
  const problem = {
    kind: 'pde',
    field: 'y',
    space: names.map((name) => ({ name, min: 0, max: 1, nodes: NODES })),
    edges: Object.fromEntries(names.map((name) => [name, [{ kind }, { kind }]])),
    controls: [{ name: 'u', min: -1, max: 1 }],
    dynamics: `y_x1x1 + y_x2x2 + ${dynamics}`,
    runningCost: 'integral(y^2)',
    horizon: { kind: 'finite', time: duration },
  };
  const { model, starts } = modelOf({
    version: 1,
    problem,
    runs: [{ method: 'uncontrolled' }],
    starts: [start],
  });
  expect(isWide(model)).toBe(true);
  return simulate(model, { control }, starts[0], duration);
}

test('a sine mode decays at the rate of the mesh', () => {
  const rate = 8 * (NODES - 1) ** 2 * Math.sin(Math.PI / (2 * (NODES - 1))) ** 2;
  const { cost } = flight('u', 'dirichlet', 'sin(pi*x1)*sin(pi*x2)', undefined, 0.2);
  expect(relativeError(cost, -Math.expm1(-0.4 * rate) / (8 * rate))).toBeLessThan(1e-5);
});

test('a linear feedback saturates', () => {
  // y falls at unit speed from 1 to 0.2, and then like exp(−5t).
  const n = NODES ** 2;
  const gain = { rows: 1, cols: n, data: new Float64Array(n).fill(5 / n) };
  const control = Object.assign((x, _t, u) => (u[0] = (-5 / n) * x.reduce((a, b) => a + b)), { gain });
  const { cost } = flight('u', 'neumann', '1', control, 3);
  expect(relativeError(cost, (1 - 0.2 ** 3) / 3 + 0.04 / 10)).toBeLessThan(1e-4);
});

test('a blow-up is found at its time', () => {
  const { outcome, times, warnings } = flight('y^2 + u', 'neumann', '2', undefined, 1);
  expect(outcome).toBe('diverged');
  expect(warnings.join()).toMatch(/blows up/);
  expect(times.at(-1)).toBeCloseTo(0.5, 3);
});
