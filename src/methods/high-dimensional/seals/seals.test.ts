import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { seals } from './method';

const point = (...x) => Float64Array.from(x);

async function solved(scenario, options = {}) {
  const run = await finishedRun(scenario, 'seals', { paths: 0, ...options });
  if (!run.solution) throw new Error(run.state().error);
  const { solution } = run;
  const valueAt = (...x) => solution.value(point(...x), 0);
  return { ...solution, valueAt, psi: (...x) => Math.exp(-valueAt(...x) / solution.metrics.lambda) };
}

/** On [−1, 1]ⁿ, with a control u, v, w per column of the noise. */
function typed(dynamics, noise, cost, exit, start, fields = {}) {
  return odeScenario(dynamics, cost, start, {
    states: dynamics.map((_, i) => ({ name: 'xyz'[i], min: -1, max: 1 })),
    controls: noise[0].map((_, j) => ({ name: 'uvw'[j] })),
    noise,
    boundary: { kind: 'value', value: exit },
    ...fields,
  });
}

const identity = (n, size = 1) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_entry, j) => (i === j ? size : 0)));
const reaching = (target, terminalCost = 0) => ({ horizon: { kind: 'target', target, terminalCost } });

describe('the tests of Stefansson and Leong', () => {
  test('the smooth problem meets the direct solution, and needs the rescaling for it', async () => {
    const scenario = await loadExample('seals-smooth');
    const options = { nodes: 51, order: 6, tolerance: 1e-8, maxIterations: 300, restartRank: 8, stall: 0.01 };
    const { psi, metrics, iterations } = await solved(scenario, options);
    expect(Math.abs(psi(0.4, 0.4) - 0.90438)).toBeLessThan(1e-4);
    expect(Math.abs(psi(0.6, 0) - 0.873576)).toBeLessThan(1e-4);
    expect(Math.abs(psi(0.8, -0.6) - 0.534179)).toBeLessThan(1e-4);
    expect(metrics.directError).toBeLessThan(1e-5);
    expect(metrics.restarts).toBeGreaterThan(0);
    const plain = await solved(scenario, { ...options, rescale: false, maxIterations: iterations });
    expect(plain.metrics.directError).toBeGreaterThan(10 * metrics.directError);
  });

  test('the cube of twelve dimensions has its closed form, at rank 1', async () => {
    const { psi, metrics } = await solved(await loadExample('seals-cube'), { nodes: 41, order: 4 });
    expect(metrics.rank).toBe(1);
    expect(relativeError(psi(...Array(12).fill(0)), 4.5243e-3)).toBeLessThan(1e-3);
    expect(relativeError(psi(0.5, ...Array(11).fill(0)), 0.067263)).toBeLessThan(1e-3);
  });

  test('the fully actuated pendulum has the values of a direct solve, and gets up', async () => {
    const scenario = { ...(await loadExample('seals-pendulum')), duration: 10 };
    const { psi, metrics } = await solved(scenario, {
      nodes: [101, 111],
      direct: false,
      paths: 400,
      step: 0.002,
    });
    expect(Math.abs(psi(0.2 * Math.PI, 0) - 0.474583)).toBeLessThan(1e-3);
    expect(Math.abs(psi(0.2 * Math.PI, -2) - 0.210988)).toBeLessThan(1e-3);
    expect(Math.abs(psi(Math.PI, 0) - 0.041562)).toBeLessThan(1e-3);
    expect(metrics.successRate).toBeGreaterThanOrEqual(0.95);
  });

  test('the aircraft’s desirability at the published height is below the error, and is said to be', async () => {
    const scenario = { ...(await loadExample('seals-vtol')), starts: [[2, 1, 0.1, 0, 0, 0]] };
    const { converged, warnings, valueAt, doubt } = await solved(scenario, scenario.runs[0].options);
    expect(converged).toBe(false);
    expect(warnings.join()).toMatch(/below the solver’s error/);
    expect(valueAt(2, 1, 0.1, 0, 0, 0)).toBeNaN();
    expect(doubt(point(2, 1, 0.1, 0, 0, 0), 0)).toMatch(/means nothing/);
    expect(doubt(point(2, 0.1, 0.1, 0, 0, 0), 0)).toBeUndefined();
  });
});

describe('typed problems, with default options', () => {
  test('three coupled states meet a manufactured V and its feedback', async () => {
    const [dx, dy, dz] = ['(2*x + y)', '(x + 2*y + z/2)', '(2*z + y/2)'];
    const cost = `(u^2 + v^2 + w^2)/2 - (sin(y)*${dx} + x*z*${dy} - x*${dz}) + ((${dx} + ${dy}/2)^2 + ${dy}^2 + 4*${dz}^2)/2 - 6.75`;
    const noise = [
      [1, 0, 0],
      [0.5, 1, 0],
      [0, 0, 2],
    ];
    const start = [0.3, 0.2, -0.4];
    const scenario = typed(
      ['sin(y) + u', 'x*z + v + u/2', '-x + 2*w'],
      noise,
      cost,
      'x^2 + x*y + y^2 + z^2 + y*z/2',
      start,
    );
    const { converged, valueAt, control } = await solved(scenario);
    expect(converged).toBe(true);
    expect(valueAt(...start)).toBeCloseTo(0.31, 3);
    const u = point(0, 0, 0);
    control(point(...start), 0, u);
    [-1.05, -0.5, 1.4].forEach((exact, j) => expect(u[j]).toBeCloseTo(exact, 2));
  });

  test('a reward with a term linear in u, large end rewards and a target off centre', async () => {
    // With u = 1 + v the cost is 2 + v² and the drift v, so Ψ″ = 2Ψ.
    const fields = { sense: 'maximize', ...reaching('x >= 0.5', 2000) };
    const { valueAt } = await solved(typed(['u - 1'], [[1]], '-(3 - 2*u + u^2)', 1999, [0], fields));
    const sinh = (x) => Math.sinh(Math.SQRT2 * x);
    const psi = (sinh(1) + Math.exp(-0.5) * sinh(0.5)) / sinh(1.5);
    expect(valueAt(0)).toBeCloseTo(-2000 - 2 * Math.log(psi), 3);
  });

  test('an axis without noise is upwinded, and the stated error is about the true one', async () => {
    const V = 'sqrt(3)*x^2 + 2*x*y + sqrt(3)*y^2';
    const { valueAt, valueError, warnings } = await solved(
      typed(['y', 'u'], [[0], [1]], 'x^2 + y^2 + u^2 - sqrt(3)', V, [0.3, 0.2]),
    );
    const error = Math.abs(valueAt(0.3, 0.2) - (0.13 * Math.sqrt(3) + 0.12));
    expect(warnings.join()).toMatch(/diffusion was added along x,/);
    expect(error).toBeLessThan(0.02);
    expect(relativeError(valueError(point(0.3, 0.2), 0), error)).toBeLessThan(0.3);
  });

  test.each([1, 3])('a cost with no lower bound does not converge (%i states)', async (n) => {
    const controls = ['u', 'v', 'w'].slice(0, n);
    const cost = `${controls.map((name) => `${name}^2`).join(' + ')} - 10`;
    const { converged, warnings } = await solved(typed(controls, identity(n), cost, 0, Array(n).fill(0)), {
      nodes: 11,
    });
    expect(converged).toBe(false);
    expect(warnings.join()).toMatch(/no finite optimum/);
  });

  test.each([
    ['a ball in three states', reaching('x^2 + y^2 + z^2 < 0.1'), /The target is no short sum/],
    [
      'a cost that does not separate',
      { runningCost: 'exp(x*y*z) + u^2 + v^2 + w^2' },
      /running cost is no short sum/,
    ],
    ['a pole on a node', { dynamics: ['u + 1/(x - 0.2)', 'v', 'w'] }, /equation of x is not finite/],
    ['a target between the nodes', reaching('abs(x - 0.03) < 0.001'), /No node lies in the target/],
  ])('%s is refused with the reason', async (_, fields, reason) => {
    const scenario = typed(['u', 'v', 'w'], identity(3), '1 + u^2 + v^2 + w^2', 1, [0.5, 0, 0], fields);
    await expect(solved(scenario, { nodes: 11 })).rejects.toThrow(reason);
  });

  test.each([
    [
      {
        noise: [
          [1, 0],
          [0, 2],
        ],
      },
      /enters as the controls do/,
    ],
    [
      {
        noise: [
          ['1 + u', 0],
          [0, '1 + u'],
        ],
      },
      /enters as the controls do/,
    ],
    [{ runningCost: '(2 + x)*u^2 + v^2' }, /constant weight/],
    [{ controls: [{ name: 'u', min: -1, max: 1 }, { name: 'v' }] }, /without bounds/],
    [{ horizon: { kind: 'infinite', discount: 1 } }, /no discount/],
    [{ boundary: undefined }, /cost for leaving/],
  ])('%j does not fit', (fields, reason) => {
    const { model } = modelOf(typed(['u', 'v'], identity(2), '1 + u^2 + v^2', 1, [0, 0], fields));
    expect(seals.whyNot(model)).toMatch(reason);
  });
});
