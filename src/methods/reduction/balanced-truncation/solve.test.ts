import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { measure, read } from '../../../catalog/checking/readings';
import {
  add,
  frobeniusNorm,
  fromRows,
  maxNorm,
  multiply,
  multiplyTransposed,
  shift,
  transpose,
} from '../../../numerics/dense';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { ShiftedSystems } from '../../../numerics/shifted-systems';
import { finish } from '../../../numerics/sliced-product';
import { toDense, toSparse } from '../../../numerics/sparse';
import { sparseProblem } from '../../riccati/low-rank/system';
import { balanceDense, errorBound } from '../balancing';
import { balancedTruncation } from './method';

const heat = await loadExample('balanced-heat');
const changed = (fields, duration = heat.duration) => ({
  ...heat,
  problem: { ...heat.problem, ...fields },
  duration,
});

describe('the balanced rod', () => {
  const { system } = sparseProblem(modelOf(heat).model, 99);
  const full = { A: toDense(system.A), B: transpose(fromRows(system.inputs)), C: fromRows(system.outputs) };
  const { V, W, hankelValues } = finish(balanceDense(full.A, full.B, full.C));
  const truncated = (count) => {
    const [left, right] = [fromRows(W.slice(0, count)), transpose(fromRows(V.slice(0, count)))];
    const A = multiply(left, multiply(full.A, right));
    return { A, B: multiply(left, full.B), C: multiply(full.C, right), identity: multiply(left, right) };
  };

  test.each([1, 2, 3, 4])('has equal diagonal Gramians with %i modes', (count) => {
    const { A, B, C, identity } = truncated(count);
    expect(maxNorm(shift(identity, -1).data)).toBeLessThan(1e-8);
    const gramians = [
      solveLyapunov(transpose(A), multiply(B, transpose(B))),
      solveLyapunov(A, multiplyTransposed(C, C)),
    ];
    for (const { data } of gramians)
      expect(
        maxNorm(data.map((value, at) => value - (at % (count + 1) ? 0 : hankelValues[at % count]))),
      ).toBeLessThan(1e-8);
  });

  test('has the known Hankel values', () => {
    [0.17291, 0.00469, 0.00185].forEach((value, k) =>
      expect(relativeError(hankelValues[k], value)).toBeLessThan(0.01),
    );
  });

  test('keeps the error of two modes within its bounds at all frequencies', () => {
    const response = ({ A, B, C }, frequency) => {
      const { re, im } = new ShiftedSystems(toSparse(A)).factorComplex({ re: 0, im: -frequency }).solve(B);
      return [multiply(C, re), multiply(C, im)];
    };
    const errors = Array.from({ length: 36 }, (_, k) => {
      const [a, b] = [full, truncated(2)].map((model) => response(model, 10 ** (k / 5 - 3)));
      return Math.hypot(...a.map((part, i) => frobeniusNorm(add(part, b[i], -1))));
    });
    expect(Math.max(...errors)).toBeGreaterThan(hankelValues[2]);
    expect(Math.max(...errors)).toBeLessThan(errorBound(hankelValues, 2));
    expect(errorBound(hankelValues, 2)).toBeCloseTo(0.0068, 4);
  });
});

test.each([
  ['lqr', {}, 0.72197],
  ['balanced-truncation', { modes: 2 }, 0.72323],
  ['balanced-truncation', { modes: 2, basis: 'pod' }, 0.73398],
])('%s with %o predicts and pays %f', async (method, options, known) => {
  const [{ value, cost }] = (await solveWith(heat, method, options)).starts;
  for (const figure of [value, cost]) expect(relativeError(figure, known)).toBeLessThan(5e-4);
});

test.each([1e-10, 1e-4])(
  'at γ = %f two balanced modes stay closer to the full solution than POD',
  async (gamma) => {
    const scenario = changed({ parameters: { gamma } }, 3);
    const [balanced, pod, full] = await Promise.all(
      scenario.runs.map(async ({ method, options }) => measure(await finishedRun(scenario, method, options))),
    );
    expect(pod.numbers.modes).toBe(1);
    const distances = [balanced, pod].map((run) => read('l2Distance', 0, run, full));
    expect(distances[0]).toBeLessThan(distances[1] / 2);
    // By SciPy's matrix exponential.
    if (gamma === 1e-4) expect(distances[0]).toBeCloseTo(0.03296, 3);
  },
);

test.each([
  [
    'convection',
    changed({ dynamics: '0.05*y_xx - y_x + u*(x < 0.3)', runningCost: 'integral(y^2) + 0.01*u^2' }),
  ],
  [
    'a set point under a discount',
    changed({ runningCost: 'integral((y - x)^2) + 0.01*u^2', horizon: { kind: 'infinite', discount: 1 } }),
  ],
  [
    'sparse Gramians',
    changed({
      space: [{ name: 'x', min: 0, max: 1, nodes: 301 }],
      runningCost: 'integral(x*y)^2 + 0.01*u^2',
    }),
  ],
  ['a damped oscillator', odeScenario(['y', '-x - 0.3*y + u'], 'x^2 + x*u + u^2', [1, 0], {}, 60)],
])('the defaults pay what LQR pays with %s', async (_, scenario) => {
  const [own, exact] = await Promise.all(
    ['balanced-truncation', 'lqr'].map((method) => solveWith(scenario, method)),
  );
  expect(own.converged).toBe(true);
  expect(relativeError(own.starts[0].cost, exact.starts[0].cost)).toBeLessThan(1e-4);
});

test('an unstable system is refused', async () => {
  expect(balancedTruncation.whyNot(modelOf(odeScenario(['y', 'u'], 'x^2 + u^2', [1, 0])).model)).toMatch(
    /without control/,
  );
  await expect(solveWith(changed({ dynamics: '0.01*y_xx + y + u' }), 'balanced-truncation')).rejects.toThrow(
    /grows at the rate 0.90/,
  );
});
