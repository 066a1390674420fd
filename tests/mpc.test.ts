/** MPC with default options on typed problems, against closed forms and other methods. */
import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { stress } from '../src/study/stress/stress';
import { finish } from '../src/study/work';
import { odeScenario } from './support/problems';
import { finishedRun, relativeError, solveWith } from './support/solve';

const costOf = async (scenario, method = 'mpc') => {
  const { converged, starts } = await solveWith(scenario, method);
  expect(converged).toBe(true);
  return starts[0].cost;
};

async function changed(id, change) {
  const scenario = await loadExample(id);
  return { ...scenario, problem: { ...scenario.problem, ...change } };
}

describe('pays the known optimum', () => {
  test('of x′ = x³ + u, where every simple guess blows up', async () => {
    // V′ = 2x (x² + √(x⁴ + 1)).
    const optimum = 8 + (4 * Math.sqrt(17) + Math.asinh(4)) / 2;
    expect(
      relativeError(await costOf(odeScenario(['x^3 + u'], 'x^2 + u^2', [2], {}, 6)), optimum),
    ).toBeLessThan(0.002);
  });

  test('of the Brock–Mirman growth model, whose turnpike is not the best rest point', async () => {
    const fields = {
      time: 'discrete',
      sense: 'maximize',
      states: [{ name: 'x', min: 0.01, max: 1 }],
      controls: [{ name: 'u', min: 0.01, max: 1 }],
      horizon: { kind: 'infinite', discount: 0.1 },
    };
    const saving = 0.3 * Math.exp(-0.1);
    const level = (Math.log(1 - saving) + (saving / (1 - saving)) * Math.log(saving)) / (1 - Math.exp(-0.1));
    const optimum = level + (0.3 / (1 - saving)) * Math.log(0.05);
    const { starts } = await solveWith(odeScenario(['x^0.3 - u'], 'log(u)', [0.05], fields, 150), 'mpc', {
      steps: 2,
      terminalCost: 'riccati',
    });
    expect(relativeError(starts[0].cost, optimum)).toBeLessThan(1e-4);
  });

  test('of a saturated integrator', async () => {
    // Full force down to x = 1, and then u = −x.
    const scenario = odeScenario(['u'], 'x^2 + u^2', [3], { controls: [{ name: 'u', min: -1, max: 1 }] }, 12);
    expect(relativeError(await costOf(scenario), 26 / 3 + 2 + 1)).toBeLessThan(1e-3);
  });

  test('at a wall that keeps the state from its goal', async () => {
    // x = cosh(T − t) meets the wall at T = acosh 2 with speed 0, and rests there.
    const fields = {
      states: [{ name: 'x', min: 1, max: 3 }],
      boundary: { kind: 'constraint' },
      horizon: { kind: 'finite', time: 3 },
    };
    const T = Math.acosh(2);
    const { starts, warnings } = await solveWith(odeScenario(['u'], 'x^2 + u^2', [2], fields, 3), 'mpc', {
      sampleTime: 0.05,
    });
    expect(warnings).toEqual([]);
    // Plans keep 0.004 off the wall, which costs up to 0.8% of the rate at rest.
    const excess = starts[0].cost / (Math.sinh(2 * T) / 2 + 3 - T) - 1;
    expect(excess).toBeGreaterThan(0);
    expect(excess).toBeLessThan(0.005);
  });
});

describe('matches the Riccati answer', () => {
  const finite = (time) => ({ horizon: { kind: 'finite', time, terminalCost: 'x^2' } });
  const coarse = { space: [{ name: 'x', min: 0, max: 1, nodes: 21 }] };
  test.each([
    [
      'when tracking with coefficients that vary',
      () => odeScenario(['sin(3*t)*x + (1 + t)*u'], '(x - cos(2*t))^2 + 0.1*u^2', [0], finite(3), 3),
    ],
    ['on a long unstable horizon', () => odeScenario(['y', 'x + u'], 'x^2 + u^2', [1, 0], finite(30), 30)],
    ['on the heat equation', () => loadExample('heat')],
    ['with a flux at the edge', () => changed('boundary-control', { ...coarse, controls: [{ name: 'u' }] })],
    [
      'with a distributed control',
      () =>
        changed('heat', {
          ...coarse,
          controls: [{ name: 'u', distributed: true }],
          dynamics: 'nu*y_xx + a*y + u',
          runningCost: 'integral(y^2 + 0.1*u^2)',
        }),
    ],
  ])('%s', async (_, make) => {
    const scenario = await make();
    const excess = (await costOf(scenario)) / (await costOf(scenario, 'lqr')) - 1;
    expect(excess).toBeGreaterThan(-1e-5);
    expect(excess).toBeLessThan(0.003);
  });
});

test.each(['van-der-pol', 'pendulum'])('on %s pays within a thousandth of the best path', async (id) => {
  const scenario = await loadExample(id);
  expect(relativeError(await costOf(scenario), await costOf(scenario, 'pontryagin'))).toBeLessThan(1e-3);
});

describe('as a feedback', async () => {
  const scenario = odeScenario(['a*x + u'], 'x^2 + u^2', [1], { parameters: { a: 1 } }, 6);
  const run = await finishedRun(scenario, 'mpc', { sampleTime: 0.1, steps: 5, terminalCost: 'riccati' });
  const P = 1 + Math.SQRT2;

  test('holds a wrong plant that its own replay loses', async () => {
    const { feedback, replay } = await finish(stress(scenario, run, { parameters: { a: 1.3 } }));
    expect(relativeError(feedback.meanCost, (1 + P * P) / (2 * (P - 1.3)))).toBeLessThan(0.03);
    expect(Math.abs(replay.flight.finalState[0])).toBeGreaterThan(10);
  });

  test('answers a kick and noise, the same way each time', async () => {
    const { feedback: kicked } = await finish(stress(scenario, run, { kicks: [{ time: 3, to: [-2] }] }));
    expect(relativeError(kicked.meanCost, 5 * P)).toBeLessThan(0.01);
    const noisy = () =>
      finish(stress(scenario, run, { processNoise: 0.1, measurementNoise: 0.05, runs: 3, replay: false }));
    const [first, second] = [(await noisy()).feedback, (await noisy()).feedback];
    expect(Math.abs(first.flight.finalState[0])).toBeLessThan(0.3);
    expect(second.meanCost).toBe(first.meanCost);
  });

  test('flies from any start, and plans nothing for a map', () => {
    expect(relativeError(run.fly([-3]).cost, 9 * P)).toBeLessThan(0.005);
    expect(run.slice({ axes: [0], time: 0, samples: 4097, withControl: true }).controls).toBeUndefined();
  });

  test('says that the certificate does not apply', () => {
    expect(run.state().figures[0].caption).toMatch(/does not apply/);
    expect(run.state().metrics).not.toHaveProperty('certifiedSteps');
  });
});

describe('says plainly', () => {
  test('that no control can prevent a blow-up', async () => {
    const scenario = odeScenario(['x^2 + u'], 'x^2 + u^2', [2], {
      controls: [{ name: 'u', min: -1, max: 1 }],
    });
    const { converged, warnings } = await solveWith(scenario, 'mpc');
    expect(converged).toBe(false);
    expect(warnings.join()).toMatch(/every prediction blows up/);
  });

  test('what it cannot take', async () => {
    const scenario = odeScenario(['u'], 'x^2 + u^2', [1]);
    await expect(solveWith(scenario, 'mpc', { sampleTime: 1e-6 })).rejects.toThrow(
      /sampleTime.*more than 20000 plans/,
    );
    await expect(solveWith(scenario, 'mpc', { steps: 500, growth: 2 })).rejects.toThrow(/growth/);
    await expect(solveWith(await loadExample('logistic-map'), 'mpc', { sampleTime: 2 })).rejects.toThrow(
      /must be 1/,
    );
    await expect(solveWith(await loadExample('minimum-time'), 'mpc')).rejects.toThrow(/ends at a target/);
  });
});

describe('with a terminal constraint', () => {
  test('moves a unit mass from rest to rest for nearly 12', async () => {
    const { converged, warnings, starts } = await solveWith(await loadExample('unit-mass'), 'mpc');
    expect({ converged, warnings }).toEqual({ converged: true, warnings: [] });
    expect(relativeError(starts[0].cost, 12)).toBeLessThan(2e-3);
    expect(Math.hypot(starts[0].finalState[0] - 1, starts[0].finalState[1])).toBeLessThan(1e-4);
  });

  test('refuses plans that stop short of the end', async () => {
    await expect(solveWith(await loadExample('unit-mass'), 'mpc', { steps: 3 })).rejects.toThrow(
      /steps.*reach the end/,
    );
  });
});
