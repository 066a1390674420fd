import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { Random } from '../../../numerics/random';
import { idlePoint, whyNot } from './applicability';
import { Basis, Envelope } from './basis';
import { tessellate, unitBall } from './cells';
import { Hamiltonian } from './hamiltonian';
import { Kernel } from './kernel';
import { maxPlusEigenvector as method } from './method';
import { shapeOf } from './shape';

const ID = 'max-plus-eigenvector';
const vector = (...values) => Float64Array.from(values);
const POINTS = [vector(1, 0), vector(0, 1), vector(1, 1), vector(0.5, 0.5)];
const maximising = (dynamics, payoff, start, fields = {}) =>
  odeScenario(dynamics, payoff, start, { sense: 'maximize', ...fields });

const CASES = [
  {
    id: 'max-plus-linear',
    entries: [-0.214689, -0.112816, 0.057393],
    within: 2e-5,
    payoffs: [0.388048, 0.251034, 0.381808, 0.095452],
    reach: 0.8,
  },
  {
    id: 'max-plus-nonlinear',
    entries: [0.006699, 0.004805, -0.078387],
    within: 1e-4,
    payoffs: [0.136951, 0.08588, 0.229522, 0.060745],
    reach: 0.68,
  },
];

describe.each(CASES)('$id', async ({ id, entries, within, payoffs, reach }) => {
  const scenario = await loadExample(id);
  const options = { ...scenario.runs[0].options, compareGrid: false, prune: false };
  const { model } = modelOf(scenario);
  const hamiltonian = new Hamiltonian(model, idlePoint(model));
  const shape = shapeOf(hamiltonian, 1, options.curvature);
  const kernel = new Kernel(hamiltonian, shape, options.step, 1);

  test('has the entries of B that other routes give', () => {
    const [origin, east] = [vector(0, 0), vector(1, 0)];
    const found = [
      kernel.entry(east, origin),
      kernel.entry(east, vector(0.5, 0.5)),
      kernel.entry(origin, east),
    ];
    found.forEach((entry, k) => expect(Math.abs(entry - entries[k])).toBeLessThan(within));
    expect(kernel.entry(origin, origin)).toBe(0);
  });

  test('ends at an exact eigenvector', () => {
    const basis = new Basis(kernel, shape.M);
    const random = new Random(3);
    for (let k = 0; k < 30; k++) basis.add(vector(random.normal(), random.normal()));
    basis.solve();
    const { B, heights } = basis;
    B.forEach((row, i) =>
      expect(Math.max(...row.map((entry, j) => entry + heights[j]))).toBeCloseTo(heights[i], 12),
    );
  });

  test('rises towards the payoff from below in every round, and widens r*', async () => {
    const setting = modelOf(scenario);
    const solver = (await method.load())({ ...setting, options: method.fitOptions(setting, options) });
    let before = POINTS.map(() => -Infinity);
    for (let next = solver.next(); ; next = solver.next()) {
      const { value } = next.done ? next.value : next.value.estimate;
      const now = POINTS.map((x) => -value(x, 0));
      now.forEach((height, k) => {
        expect(height).toBeGreaterThanOrEqual(before[k] - 1e-12);
        expect(height).toBeLessThan(payoffs[k] + 1e-4);
      });
      expect(value(vector(0, 0), 0)).toBeCloseTo(0, 12);
      before = now;
      if (!next.done) continue;
      expect(next.value.metrics.radius).toBeGreaterThan(reach);
      expect(next.value.metrics.alongCharacteristics > 40).toBe(options.rule === 'characteristics');
      return;
    }
  });
});

test.each([1, 2, 3])('in %i dimensions, each corner belongs to a function that is largest there', (n) => {
  const random = new Random(n);
  const pieces = Array.from({ length: 12 }, (_, serial) => {
    const tilt = Float64Array.from({ length: n }, () => random.uniform() - 0.5);
    return { centre: tilt, tilt, height: -(Math.hypot(...tilt) ** 2) / 2, serial };
  });
  const envelope = new Envelope({ rows: n, cols: n, data: new Float64Array(n * n) }, pieces);
  const cells = tessellate(envelope, unitBall(n, 36), 2);
  expect(cells).toHaveLength(12);
  for (const { piece, corners } of cells) {
    expect(corners.length).toBeGreaterThan(n);
    for (const { at } of corners) expect(envelope.value(at, piece)).toBeCloseTo(envelope.value(at), 10);
  }
});

describe('typed problems with default options', () => {
  test('a shifted cubic system meets the integral of its HJB equation', async () => {
    // With s = x − 1 and a = s + s³, the equation s² − aW′ + W′²/8 = 0 gives W′.
    const slope = (s) => 4 * (s + s ** 3 - Math.sqrt((s + s ** 3) ** 2 - s ** 2 / 2));
    const exact = Array.from({ length: 1000 }, (_, k) => slope((k + 0.5) / 1000) / 1000).reduce(
      (a, b) => a + b,
    );
    const { starts, warnings } = await solveWith(
      maximising(['1 - x - (x - 1)^3 + u'], '(x - 1)^2 - 2*u^2', [2]),
      ID,
    );
    expect(warnings).toEqual([]);
    expect(starts[0].value).toBeLessThan(exact);
    expect(relativeError(starts[0].value, exact)).toBeLessThan(0.03);
    expect(relativeError(starts[0].cost, exact)).toBeLessThan(0.02);
  });

  test('a minimisation with a cross term meets LQR from above', async () => {
    const scenario = odeScenario(['y - x', 'u - 2*y'], 'x^2 + y^2 + u^2 + 0.3*u*y', [1, 0.5]);
    const [own, exact] = await Promise.all(
      [ID, 'lqr'].map(async (id) => (await solveWith(scenario, id)).starts[0]),
    );
    expect(own.value).toBeGreaterThan(exact.value);
    expect(relativeError(own.value, exact.value)).toBeLessThan(0.03);
    expect(relativeError(own.cost, exact.value)).toBeLessThan(0.005);
  });

  test('a start beyond the basis is called rough', async () => {
    const run = await finishedRun(maximising(['u - x'], 'x^2 - 2*u^2', [3]), ID, {
      curvature: -1,
      maxIterations: 1,
      tolerance: 0.1,
    });
    expect(run.state().warnings.join()).toMatch(/V is rough/);
    expect(run.fly(0).warnings.join()).toMatch(/beyond r\*/);
  });

  test('an infinite payoff, a curvature too high and an unstable plant are named', async () => {
    await expect(solveWith(maximising(['u - x'], 'x^2 - u^2/2', [1]), ID)).rejects.toThrow(/infinite/);
    await expect(solveWith(maximising(['u - x'], 'x^2 - 2*u^2', [1]), ID, { curvature: 5 })).rejects.toThrow(
      /must lie below/,
    );
    expect(whyNot(modelOf(maximising(['u + x'], 'x^2 - 2*u^2', [1])).model)).toMatch(/stabilising loop/);
  });
});
