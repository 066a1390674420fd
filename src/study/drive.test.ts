import { expect, test } from 'vitest';
import { odeScenario } from '../../tests/support/problems';
import { finishedRun } from '../../tests/support/solve';
import { loadExample } from '../catalog/examples';
import { Drive } from './drive';
import { netRegret, worstMistakes } from './drive-mistakes';

/** Drives to the end, choosing each tick's control from the last row. */
async function drive(scenario, method, choose, options = {}) {
  const run = await finishedRun(scenario, method, options);
  const attempt = Drive.from(run, 0)!;
  const rows = [attempt.course.first];
  const optimal = ({ state, time }) => {
    const u = new Float64Array(run.setting.model.controlCount);
    run.solution!.control!(state, time, u);
    return u;
  };
  while (!rows.at(-1)!.outcome) rows.push(...attempt.steer(choose(rows.at(-1), optimal), 1));
  expect(attempt.steer(rows[0].control, 1)).toEqual([]);
  return { course: attempt.course, rows, last: rows.at(-1)! };
}

const perfectly = (row, optimal) => optimal(row);
const undiscounted = { horizon: { kind: 'infinite', discount: 0 } };

// For x' = u and ℓ = x² + u², V = P x² with P² + λP = 1, and regret is the integral of exp(-λt) (u + P x)².
test.each([
  ['minimize', 'x^2 + u^2', 1],
  ['maximize', '-x^2 - u^2', -1],
])('a wrong push has the analytic regret (%s)', async (sense, cost, sign) => {
  const { rows } = await drive(odeScenario(['u'], cost, [1], { ...undiscounted, sense }, 2), 'lqr', () => [
    0.5,
  ]);
  for (const { time: t, regret, ghostRegret, cost: paid } of rows) {
    expect(regret).toBeCloseTo(((1.5 + 0.5 * t) ** 3 - 1.5 ** 3) / 1.5, 6);
    expect(paid).toBeCloseTo(sign * (((1 + 0.5 * t) ** 3 - 1) / 1.5 + 0.25 * t), 6);
    expect(ghostRegret).toBeCloseTo(0, 5);
  }
});

test('regret is discounted', async () => {
  const scenario = odeScenario(['u'], 'x^2 + u^2', [1], { horizon: { kind: 'infinite', discount: 1.5 } }, 2);
  const { last } = await drive(scenario, 'lqr', () => [0]);
  expect(last.regret).toBeCloseTo((0.5 ** 2 * (1 - Math.exp(-3))) / 1.5, 6);
});

test('in discrete time a wrong step costs (1 + P) times its error squared', async () => {
  const scenario = odeScenario(['x + u'], 'x^2 + u^2', [1], { ...undiscounted, time: 'discrete' }, 10);
  const { rows } = await drive(scenario, 'lqr', (row, optimal) => [
    optimal(row)[0] + (row.time === 3 ? 0.5 : 0),
  ]);
  expect(rows).toHaveLength(11);
  for (const { time, regret } of rows)
    expect(regret).toBeCloseTo(time > 3 ? (0.25 * (3 + Math.sqrt(5))) / 2 : 0, 8);
});

test.each([
  ['van-der-pol', 'accelerated-policy-iteration', { nodes: 41 }],
  ['deadline', 'lqr', {}],
  ['heat', 'lqr', {}],
])('replaying the feedback of %s leaves next to no regret', async (id, method, options) => {
  const { course, last } = await drive(await loadExample(id), method, perfectly, options);
  expect(Math.abs(netRegret(last))).toBeLessThan(0.001 * course.value);
  expect(last.cost / course.ghost.cost).toBeCloseTo(1, 1);
});

// The driver switches at any tick, and the ghost only once per step of its grid, so the driver can be faster.
test('at the target, regret is the time lost to the ghost, whatever the error of V', async () => {
  const scenario = await loadExample('minimum-time');
  const { course, last } = await drive(scenario, 'accelerated-policy-iteration', perfectly, { nodes: 61 });
  expect(last.outcome).toBe('target');
  expect(netRegret(last)).toBeCloseTo(last.time - course.ghost.cost, 9);
  expect(netRegret(last)).toBeLessThan(0.001 * course.value);
});

test('the worst moments are those of the wrong pushes, worst first', async () => {
  const scenario = odeScenario(['u'], 'x^2 + u^2', [1], undiscounted, 9);
  const error = (t) => (t > 2 && t < 2.3 ? 1 : t > 6 && t < 6.3 ? -2 : 0);
  const { course, rows } = await drive(scenario, 'lqr', (row, optimal) => [
    optimal(row)[0] + error(row.time + 0.005),
  ]);
  const mistakes = worstMistakes(rows, course);
  expect(mistakes.map(({ row }) => error(rows[row].time - 0.005))).toEqual([-2, 1]);
  expect(mistakes[0].loss).toBeCloseTo(4 * 0.3, 1);
});

test('following the controller after a wrong start is no mistake, however coarse V is', async () => {
  const choose = (row, optimal) => (row.time < 1 ? [0] : optimal(row));
  const { course, rows } = await drive(
    await loadExample('pendulum'),
    'accelerated-policy-iteration',
    choose,
    { nodes: 41 },
  );
  expect(worstMistakes(rows, course).map(({ row }) => rows[row].time < 1.1)).toEqual([true]);
});

test('a push is confined to its bounds, and a broken constraint ends the drive', async () => {
  const fields = { controls: [{ name: 'u', min: -1, max: 1 }], boundary: { kind: 'constraint' } };
  const { last } = await drive(odeScenario(['u'], 'x^2 + u^2', [1], fields), 'lqr', () => [9]);
  expect(last).toMatchObject({ outcome: 'infeasible', cost: Infinity, regret: Infinity });
  expect(last.time).toBeCloseTo(4, 1);
});

test('a ghost without a value function can be raced, with no regret shown', async () => {
  const { course, last } = await drive(
    odeScenario(['u'], 'x^2 + u^2', [1], undiscounted, 2),
    'uncontrolled',
    () => [0],
  );
  expect([course.value, last.regret]).toEqual([NaN, NaN]);
  expect(last.cost).toBeCloseTo(2, 6);
});
