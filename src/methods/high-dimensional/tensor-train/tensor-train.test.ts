import { describe, expect, test } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { maxNorm } from '../../../numerics/dense';
import { Study } from '../../../study/study';
import { sampling } from './routine';
import { solve } from './solve';

const ID = 'tensor-train';
const box = (reach, names = 'xy') => [...names].map((name) => ({ name, min: -reach, max: reach }));

async function example(id, changes = {}, options = {}) {
  const scenario = await loadExample(id);
  return [
    { ...scenario, problem: { ...scenario.problem, ...changes } },
    ID,
    { ...scenario.runs[0].options, ...options },
  ];
}

describe('the paper’s problems', () => {
  test.each([
    [25, 80.91, 81.166],
    [20, 91.512, 91.8594],
  ])('the bound %i', async (umax, optimum, published) => {
    const { metrics } = await solveWith(...(await example('train-bounded', { parameters: { umax } })));
    expect(Math.abs(metrics.softenedCost - optimum)).toBeLessThan(0.02);
    expect(relativeError(metrics.softenedCost, published)).toBeLessThan(0.005);
  });

  test('Lorenz', async () => {
    const { starts } = await solveWith(...(await example('train-lorenz')));
    expect(Math.abs(starts[0].cost - 0.2954)).toBeLessThan(1e-4);
  });

  test.each(['lqr', 'fit'])(
    'two agents pay what SDRE pays, and an inner box (%s) brings them to rest',
    async (twoBoxes) => {
      const [scenario, , options] = await example('train-flock', { parameters: { N: 2 } });
      const long = { ...scenario, duration: 20 };
      const [one, two] = await Promise.all(
        ['off', twoBoxes].map((choice) => solveWith(long, ID, { ...options, twoBoxes: choice })),
      );
      expect(Math.abs(two.starts[0].cost - 0.1500895)).toBeLessThan(1e-5);
      expect(two.metrics.rank).toBeGreaterThanOrEqual(11);
      expect(two.metrics.rank).toBeLessThanOrEqual(18);
      expect(maxNorm(two.starts[0].finalState)).toBeLessThan(
        Math.min(1e-7, maxNorm(one.starts[0].finalState)),
      );
    },
  );
});

describe('typed problems, with default options', () => {
  test('a value function in closed form', async () => {
    // With ℓ = u² + (∂V/∂y)²/4 − ∇V·f, the value function is V = x² + y² + x⁴/2.
    const cost = 'u^2 + 3*y^2 + 2*x^2 + 2*x^4';
    const scenario = odeScenario(['-x + y', '-x - x^3 - y + u'], cost, [1, -0.5], { states: box(1.5) });
    const { converged, starts } = await solveWith(scenario, ID);
    expect(converged).toBe(true);
    expect(starts[0].value).toBeCloseTo(1.75, 4);
    expect(starts[0].cost).toBeCloseTo(1.75, 4);
  });

  test('a reward with a discount, a shifted rest point, a cross term and two controls agrees with Pontryagin', async () => {
    const scenario = odeScenario(
      ['y + a', 'sin(x - 1) + (2 + cos(x))*b'],
      '3 - (x - 1)^2 - y^2 - a^2 - b^2 - 0.5*a*b - 0.3*a*y',
      [1.8, 0.5],
      {
        states: [{ name: 'x', min: -0.5, max: 2 }, ...box(1, 'y')],
        controls: [{ name: 'a' }, { name: 'b' }],
        sense: 'maximize',
        horizon: { kind: 'infinite', discount: 0.5 },
      },
      40,
    );
    const [ours, best] = await Promise.all([ID, 'pontryagin'].map((method) => solveWith(scenario, method)));
    expect(relativeError(ours.starts[0].value, best.starts[0].cost)).toBeLessThan(1e-4);
    expect(relativeError(ours.starts[0].cost, best.starts[0].cost)).toBeLessThan(1e-4);
  });

  test('time scales that lie far apart', async () => {
    // Two scalar Riccati equations: x' = ax + u with the cost x² + u² has P = a + √(a² + 1).
    const fields = { states: box(1), controls: [{ name: 'u' }, { name: 'v' }] };
    const scenario = odeScenario(
      ['0.01*u', '100*(v - y)'],
      '0.01*(x^2 + u^2) + 100*(y^2 + v^2)',
      [1, 1],
      fields,
    );
    expect((await solveWith(scenario, ID)).starts[0].value).toBeCloseTo(1 + (Math.SQRT2 - 1), 3);
  });

  test('a box from which the bounded control cannot return is refused plainly', async () => {
    const fields = { states: box(2, 'x'), controls: [{ name: 'u', min: -1, max: 1 }] };
    await expect(solveWith(odeScenario(['x + u'], 'x^2 + u^2', [0.5], fields), ID)).rejects.toThrow(
      /No path to rest.*Shrink the box/,
    );
  });

  test('too low a rank is not called converged', async () => {
    const scenario = odeScenario(['y', 'u'], 'x^2 + y^2 + u^2', [1, 0]);
    const run = await finishedRun(scenario, ID, { rank: 1, sampler: 'sdre' });
    expect(run.solution.converged).toBe(false);
  });
});

test('a colleague that answers late changes nothing', async () => {
  const [scenario, , options] = await example('train-lorenz');
  const [{ setting, plan }] = new Study({ ...scenario, runs: [{ method: ID, options }] }).runs;
  const [routine, requests] = [sampling(setting.model), []];
  let polls = 0;
  const colleague = {
    send: (request) => requests.push(request),
    receive: () => (++polls % 3 === 0 ? { answer: routine(requests.shift()) } : undefined),
    dismiss: () => requests.push('dismissed'),
  };
  const [shared, alone] = [() => [colleague], undefined].map((hire) => {
    const solver = solve({ ...setting, options: { ...plan.options, workers: 2 }, hire });
    for (;;) {
      const step = solver.next();
      if (step.done) return step.value;
    }
  });
  expect([shared.metrics.workers, requests]).toEqual([2, ['dismissed']]);
  expect(shared.value(setting.starts[0])).toBeCloseTo(alone.value(setting.starts[0]), 5);
});
