import { expect, test } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { posed, solved } from '../../../../tests/support/templates';
import { loadExample } from '../../../catalog/examples';

const steep = async (parameters, degree = 4) =>
  (
    await finishedRun(await posed('carleman-burgers-paper', parameters, { levels: 3 }), 'carleman', {
      degree,
    })
  ).state();

test('each level of the logistic equation is a partial sum of its series', async () => {
  const found = await solved(loadExample('carleman-logistic'), { degree: 5 });
  const ratio = 0.5 * (1 - Math.exp(-2));
  for (let level = 1; level <= 5; level++)
    expect(found[`final${level}`]).toBeCloseTo((0.5 * Math.exp(-2) * (1 - ratio ** level)) / (1 - ratio), 9);
});

test('without a mesh the levels have the errors that a Fourier method finds', async () => {
  const { metrics } = await steep({}, 6);
  for (const [level, error] of [
    [1, 1.35e-2],
    [2, 4.23e-3],
    [3, 1.41e-3],
    [4, 4.91e-4],
    [6, 6.38e-5],
  ])
    expect(relativeError(metrics[`truncation${level}`], error)).toBeLessThan(0.03);
});

test.each([
  [{ lambda: 2 }, 'converged'],
  [{ lambda: 2, T: 1 }, 'not-converged'],
  [{ b: 0.05 }, 'not-converged'],
])('with %j it ends %s', async (parameters, wanted) => {
  const { status, warnings } = await steep(parameters);
  expect(status).toBe(wanted);
  expect(/levels diverge/.test(warnings.join())).toBe(wanted !== 'converged');
});

test('the sparse space has the known size and errors, with a source too', async () => {
  const free = await solved(posed('carleman-burgers', {}, { levels: 6 }), { degree: 5 });
  expect(relativeError(free.finalError1, 8.61e-3)).toBeLessThan(0.1);
  expect(relativeError(free.finalError2, 1.01e-3)).toBeLessThan(0.1);
  expect(Math.max(free.finalError3, free.finalError4, free.finalError5)).toBeLessThan(1.5e-4);
  const forced = await solved(posed('carleman-burgers', { c: 0.5 }, { levels: 6 }));
  expect(forced.unknowns).toBe(696);
  expect(Math.abs(forced.finalAtHalf + 0.04385)).toBeLessThan(1.5e-4);
});

test('a typed forced system nears its flown path', async () => {
  const run = await finishedRun(
    odeScenario(['-x + x*y + 0.1 + u', '-2*y - x^2 + x'], 'u^2', [0.3, -0.2], {}, 2),
    'carleman',
  );
  const { metrics } = run.state();
  expect(metrics.final4).toBeCloseTo(run.fly(0).finalState[0], 4);
  expect(metrics.error4).toBeLessThan(metrics.error1 / 100);
});
