import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { applyMatrix } from '../../../numerics/dense';
import { design } from './design';

const finite = (time) => ({ horizon: { kind: 'finite', time } });
const walk = (fields, duration = 2) =>
  odeScenario(['u'], 'x^2 + u^2', [1], { noise: [[1]], ...finite(2), ...fields }, duration);
const expectMean = ({ cost, costError }, exact) => {
  expect(Math.abs(cost - exact)).toBeLessThan(3 * costError);
  expect(costError).toBeLessThan(0.06 * exact);
};

describe('the mean cost under noise', { timeout: 60_000 }, () => {
  test('of the optimal feedback is tanh T + log cosh T', async () => {
    const [start] = (await solveWith(walk({}), 'differential-riccati')).starts;
    const exact = Math.tanh(2) + Math.log(Math.cosh(2));
    expect(start.value).toBeCloseTo(exact, 4);
    expectMean(start, exact);
  });

  test('follows Itô’s rule, and settles under a discount', async () => {
    const fields = { noise: [['0.5*x']], horizon: { kind: 'infinite', discount: 1 } };
    const [start] = (await solveWith(odeScenario(['-x'], 'x^2 + u^2', [1], fields, 4), 'uncontrolled'))
      .starts;
    expect(start.outcome).toBe('settled');
    expectMean(start, 1 / 2.75);
  });

  test('sharpens after an early flight was handed to another thread', async () => {
    const work = (await finishedRun(walk({}), 'uncontrolled')).flying(0, 4);
    const flights = [];
    for (const flight of work)
      if (flight) flights.push(structuredClone(flight, { transfer: [flight.states.buffer] }));
    expect(flights.map(({ paths }) => paths)).toEqual([1, 2, 4]);
    expect(flights[2].states).toEqual(flights[0].states);
  });

  test('is seeded, and incomplete without a discount', async () => {
    const run = await finishedRun(walk({ horizon: { kind: 'infinite' } }), 'uncontrolled');
    expect(run.fly(0, 5).cost).toBe(run.fly(0, 5).cost);
    expect(run.fly(0, 5)).toMatchObject({ outcome: 'truncated', paths: 5 });
  });
});

describe('LQG', { timeout: 60_000 }, () => {
  test('pays the closed form of the separation theorem', async () => {
    // With these levels Σ stays at 1, and X = tanh(T − t).
    const scenario = walk({ startNoise: 1, outputs: [{ value: 'x', noise: 1 }] });
    const [start] = (await solveWith(scenario, 'lqg', { step: 0.01 })).starts;
    const exact = 2 * Math.tanh(2) + Math.log(Math.cosh(2)) + 2 - Math.tanh(2);
    expect(relativeError(start.value, exact)).toBeLessThan(0.005);
    expectMean(start, exact);
  });

  test('cannot answer noise that its sensor does not see', async () => {
    const run = await finishedRun(walk({ outputs: [{ value: 0, noise: 1 }] }), 'lqg');
    const [one, other] = [
      run,
      await finishedRun({ ...walk({ outputs: [{ value: 0, noise: 1 }] }), seed: 7 }, 'lqg'),
    ].map((each) => each.fly(0, 1));
    expect(one.finalState).not.toEqual(other.finalState);
    expect(one.controls.at(-1)).toBe(other.controls.at(-1));
  });

  test('has the analytic gains on the slowest mode of Burgers', async () => {
    const scenario = await loadExample('lqg-burgers');
    const { model } = modelOf({
      ...scenario,
      problem: {
        ...scenario.problem,
        nodeNoise: 2,
        outputs: [{ value: 'y', noise: 0.1, distributed: true }],
      },
    });
    const equilibrium = { state: new Float64Array(31), control: new Float64Array(31) };
    const options = { equations: 'differential', window: 3 };
    const work = design(
      { model, options, equilibrium, pilot: (_x, _t, u) => u.fill(0) },
      equilibrium.state,
      3,
      60,
    );
    let next = work.next();
    while (!next.done) next = work.next();
    const { K, L } = next.value.stages[30];
    const mode = model.field.sample(([x]) => Math.sin(Math.PI * x));
    const image = mode.slice();
    for (const [gain, expected] of [
      [K, 9.90171],
      [L, 19.90147],
    ]) {
      applyMatrix(gain, mode, image);
      expect(Math.abs(image[15] / mode[15] - expected)).toBeLessThan(1e-4);
    }
  });

  test('draws the path that is flown', async () => {
    const run = await finishedRun(await loadExample('lqg-pendulum'), 'lqg');
    const [{ x, y }] = run.solution.figures[1].series;
    const { times, states } = run.fly(0, 1);
    const row = times.findLastIndex((t) => t <= x[200]);
    expect(Math.abs(states[2 * row] - y[200])).toBeLessThan(0.01);
  });

  test('keeps the meaning of a stored PDE with noise and a sensor', async () => {
    const stored = `{"problem":{"kind":"pde","field":"y","space":[{"name":"x","min":0,"max":1,"nodes":9}],
      "edges":{"x":[{"kind":"dirichlet"},{"kind":"dirichlet"}]},"controls":[{"name":"u"}],
      "dynamics":"0.1*y_xx + 2*y + u*x","noise":[["0.3*sin(pi*x)"]],"nodeNoise":0.1,"startNoise":0.1,
      "outputs":[{"value":"integral(x*y)","noise":0.02}],"runningCost":"integral(y^2) + 0.1*u^2",
      "horizon":{"kind":"finite","time":1,"discount":0.5}},"starts":["sin(pi*x)"]}`;
    const [start] = (await solveWith(JSON.parse(stored), 'lqg', { step: 0.005 })).starts;
    expectMean(start, start.value);
  });

  test('refuses an output without noise', async () => {
    await expect(solveWith(walk({ outputs: [{ value: 'x', noise: 0 }] }), 'lqg')).rejects.toThrow(
      /must be positive/,
    );
  });
});
