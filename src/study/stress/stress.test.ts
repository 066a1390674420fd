import { describe, expect, test } from 'vitest';
import { odeScenario } from '../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../tests/support/solve';
import { loadExample } from '../../catalog/examples';
import { finish } from '../work';
import { flyKicked } from './kicked';
import { stress } from './stress';

async function stressed(scenario, request) {
  const [{ method, options }] = scenario.runs;
  return finish(stress(scenario, await finishedRun(scenario, method, options), request));
}

function expectMean({ meanCost, standardError }, exact) {
  expect(Math.abs(meanCost - exact)).toBeLessThan(3.5 * standardError);
  expect(standardError).toBeLessThan(0.04 * exact);
}

/** x' = u with cost x² + u²: P = 1 and u = −x. */
const integrator = odeScenario(['b*u'], 'x^2 + u^2', [1], { parameters: { b: 1, unused: 2 } });

describe('noise', () => {
  // P² + λP = 1, and V = P x² + P σ²/λ.
  const discounted = odeScenario(['u'], 'x^2 + u^2', [1], { horizon: { kind: 'infinite', discount: 1 } }, 10);
  const P = (Math.sqrt(5) - 1) / 2;

  test('discounted LQ pays Pσ²/λ more, and its blind replay σ²/λ² more', async () => {
    const { feedback, replay, nominalCost, times } = await stressed(discounted, {
      processNoise: 0.5,
      runs: 600,
      noiseStep: 0.05,
    });
    expect(nominalCost).toBeCloseTo(P, 6);
    expectMean(feedback, P + P * 0.25);
    expectMean(replay, P + 0.25);
    // The state's variance tends to σ²/2P under feedback, and is σ²t without.
    const halfWidth = ({ bands: [{ lower, upper }] }) => (upper[200] - lower[200]) / 2;
    expect(times[200]).toBe(10);
    expect(relativeError(halfWidth(feedback), 1.645 * Math.sqrt(0.25 / (2 * P)))).toBeLessThan(0.12);
    expect(relativeError(halfWidth(replay), 1.645 * Math.sqrt(2.5))).toBeLessThan(0.12);
    expect(feedback.failedShare).toBe(0);
    expect(replay.failedShare).toBeGreaterThan(0.08);
  });

  test('measurement noise has the cost of its difference equation, and spares the replay', async () => {
    const [h, variance] = [0.5, 0.09];
    let [square, exact] = [1, 0];
    for (let k = 0; k < 40; k++) {
      exact += h * square - h * h * square + (h + h ** 3 / 3) * (square + variance);
      square = (1 - h) ** 2 * square + h * h * variance;
    }
    const { feedback, replay, nominalCost } = await stressed(integrator, {
      measurementNoise: 0.3,
      holdTime: h,
      runs: 200,
    });
    expectMean(feedback, exact);
    expect(replay.meanCost).toBeCloseTo(nominalCost, 6);
  });

  test('in discrete time each step adds its variance', async () => {
    const scenario = odeScenario(['x/2 + 0*u'], 'x^2', [0], { time: 'discrete' }, 30, {
      method: 'uncontrolled',
    });
    const exact = Array.from({ length: 30 }, (_, k) => (0.04 * (1 - 0.25 ** k)) / 0.75).reduce(
      (a, b) => a + b,
    );
    expectMean((await stressed(scenario, { processNoise: 0.2, runs: 300, replay: false })).feedback, exact);
  });

  test('a field left to the noise alone has mean square σ²t, on any mesh', async () => {
    const heat = await loadExample('heat');
    const problem = { ...heat.problem, dynamics: 'u', space: [{ name: 'x', min: 0, max: 1, nodes: 21 }] };
    const scenario = { ...heat, problem, starts: ['0'], duration: 2, runs: [{ method: 'uncontrolled' }] };
    const { feedback, warnings } = await stressed(scenario, {
      processNoise: 3,
      noiseStep: 0.1,
      runs: 600,
      replay: false,
    });
    expectMean(feedback, 18);
    expect(warnings.join()).toMatch(/costs up to t = 2/);
  });

  test('the seed fixes the noise, and a kick changes nothing before it', async () => {
    const request = { processNoise: 0.3, runs: 3, replay: false };
    const first = await stressed(discounted, request);
    expect(await stressed(discounted, request)).toEqual(first);
    expect((await stressed({ ...discounted, seed: 2 }, request)).feedback.meanCost).not.toBe(
      first.feedback.meanCost,
    );
    const kicked = await stressed(discounted, { ...request, kicks: [{ time: 5, by: [1] }] });
    const [before, after] = [first, kicked].map(({ feedback }) => feedback.bands[0].median);
    expect(after.subarray(0, 99)).toEqual(before.subarray(0, 99));
    expect(after[100] - before[100]).toBeCloseTo(1, 3);
    expect(structuredClone(kicked)).toEqual(kicked);
  });
});

describe('without noise', () => {
  test.each([0.1, 0.5, 1.5])('sampled-data LQ, held for %f', async (h) => {
    const exact = (2 * h - h * h + h ** 3 / 3) / (1 - (1 - h) ** 2);
    const { feedback, replay } = await stressed(integrator, { holdTime: h, runs: 50 });
    expect([feedback.runs, feedback.standardError]).toEqual([1, null]);
    expect(feedback.meanCost).toBeCloseTo(exact, 6);
    expect(replay.meanCost).toBeCloseTo(exact, 6);
  });

  test('a hold beyond the limit of stability fails', async () => {
    expect((await stressed(integrator, { holdTime: 2.5 })).feedback.failedShare).toBe(1);
  });

  test('with twice the gain the feedback pays a half, and the replay overshoots to −1', async () => {
    const { feedback, replay } = await stressed(integrator, { parameters: { b: 2 } });
    expect(feedback.meanCost).toBeCloseTo(0.5, 6);
    expect(replay.flight.finalState[0]).toBeCloseTo(-1, 4);
    expect((await stressed(integrator, { parameters: { unused: 3 } })).warnings.join()).toMatch(
      /do not enter/,
    );
  });

  test.each(['x', 'u'])('a signal on %s forces the known oscillation', async (name) => {
    const { feedback } = await stressed(integrator, { signals: { [name]: 'unused*sin(t)' } });
    expect(feedback.flight.finalState[0]).toBeCloseTo(Math.sin(20) - Math.cos(20), 6);
  });

  test('a kick costs the value of where it lands', async () => {
    const { feedback } = await stressed(integrator, { kicks: [{ time: 1, to: [2] }] });
    expect(feedback.meanCost).toBeCloseTo(1 - Math.exp(-2) + 4, 6);
  });

  test('on a PDE, a source and a kick are formulas in space', async () => {
    const heat = await loadExample('heat');
    const free = { ...heat, runs: [{ method: 'uncontrolled' }], starts: ['0'], duration: 2 };
    const rate = 1.5 - 0.1 * Math.PI ** 2;
    const { feedback } = await stressed(free, {
      signals: { y: 'sin(pi*x)' },
      kicks: [{ time: 1, by: '2*sin(pi*x)' }],
    });
    const peak = Math.max(...feedback.flight.finalState);
    expect(relativeError(peak, Math.expm1(2 * rate) / rate + 2 * Math.exp(rate))).toBeLessThan(1e-3);
  });

  test('feedback holds the unstable rod under noise, and the replay does not', async () => {
    const { feedback, replay } = await stressed(await loadExample('heat'), { processNoise: 0.05, runs: 6 });
    expect(feedback.failedShare).toBe(0);
    expect(replay.meanCost).toBeGreaterThan(2 * feedback.meanCost);
  });

  test('one run that blows up makes the mean infinite', async () => {
    const cubic = odeScenario(['x^3 + u'], 'x^2 + u^2', [0.9]);
    const { feedback } = await stressed(cubic, { processNoise: 0.2, runs: 20, replay: false });
    expect(feedback).toMatchObject({ meanCost: Infinity, standardError: null });
    expect(feedback.failedShare).toBe(feedback.outcomes.diverged / 20);
  });
});

test.each([
  [{ processNoise: -1 }, /^processNoise: .*at least 0/],
  [{ measurementNoise: [1, 2] }, /^measurementNoise: Found 2 numbers/],
  [{ procesNoise: 1 }, /Did you mean "processNoise"/],
  [{ signals: { q: 't' } }, /^signals.q: /],
  [{ signals: { x: 'sin(x)' } }, /^signals.x: /],
  [{ parameters: { c: 1 } }, /^parameters.c: .*no parameter/],
  [{ holdTime: 1e-9 }, /^holdTime: /],
  [{ kicks: [{ time: 1 }] }, /^kicks\[0\]: /],
  [{ kicks: [{ time: 99, by: [1] }] }, /^kicks\[0\].time: /],
  [{ kicks: [{ time: 1, by: [1, 2] }] }, /^kicks\[0\].by: /],
  [{ start: 3 }, /^start: /],
  [{ runs: 1e9 }, /^runs: /],
])('refuses %j', (request, message) => expect(stressed(integrator, request)).rejects.toThrow(message));

describe('a game', async () => {
  // x' = x + u + w with γ = 2: V = Px², u = −Px and w = Px/4.
  const scenario = await loadExample('robust-regulator');
  const run = await finishedRun(scenario, scenario.runs[0].method);
  const P = (1 + Math.sqrt(1.75)) / 0.75;
  const under = (request) => finish(stress(scenario, run, request));

  test('is flown against the worst disturbance, with other signals too', async () => {
    for (const signals of [{}, { x: '0' }]) {
      const { feedback, nominalCost, opposition } = await under({ signals, replay: false });
      for (const cost of [feedback.meanCost, nominalCost]) expect(relativeError(cost, P)).toBeLessThan(0.01);
      expect(opposition).toMatch(/worst disturbance, in answer/);
    }
  });

  test('the opponent answers the replay too, and gives way to a signal on the disturbance', async () => {
    const { replay } = await under({});
    expect(replay.bands[0].median[10]).toBeCloseTo(Math.exp((1 - 0.75 * P) * 0.4), 1);
    const { feedback, opposition } = await under({ signals: { w: '0' }, replay: false });
    expect(relativeError(feedback.meanCost, (1 + P * P) / (2 * (P - 1)))).toBeLessThan(0.01);
    expect(opposition).toMatch(/takes the place/);
  });

  test('a kick back to the start costs V again, and says who opposes', async () => {
    const { cost, warnings } = await flyKicked(scenario, run, 0, [{ time: 4, to: [1] }]);
    expect(relativeError(cost, 2 * P)).toBeLessThan(0.01);
    expect(warnings[0]).toMatch(/Kicked at t = 4.*The opponent plays/);
    const unopposed = Object.assign(Object.create(run), {
      solution: { ...run.solution, disturbance: undefined },
    });
    const idle = await flyKicked(scenario, unopposed, 0, [], 0.1);
    expect(idle.warnings[0]).toMatch(/noise of σ = 0.1.*There is no opponent/);
  });
});
