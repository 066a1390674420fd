import { describe, expect, it } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { linspace } from '../../../numerics/axis';
import { Study } from '../../../study/study';

const ID = 'stochastic-reachability';
const PAPER = { betweenSteps: false, paths: 10 };

async function chances(scenario, options = {}) {
  const run = await finishedRun(scenario, ID, options);
  return { run, at: (...x) => -run.solution.value(Float64Array.from(x), 0) };
}

/** The mass of a standard normal between two points, by the midpoint rule. */
function mass(from, to) {
  const step = (to - from) / 2000;
  const heights = Array.from({ length: 2000 }, (_, i) => Math.exp(-((from + (i + 0.5) * step) ** 2) / 2));
  return (step * heights.reduce((a, b) => a + b)) / Math.sqrt(2 * Math.PI);
}

describe('the paper’s examples', () => {
  it('meets the published chance from (4, 1), and its own random paths', async () => {
    const spiral = { ...(await loadExample('reach-spiral')), starts: [[4, 1]] };
    const { run, at } = await chances(spiral, { ...PAPER, nodes: 241, steps: 60, paths: 4000 });
    expect(Math.abs(at(4, 1) - 0.459)).toBeLessThan(0.012);
    expect(Math.abs(at(4, 1) - 0.4542)).toBeLessThan(0.005);
    expect(Math.abs(at(3, 0) - 0.4343)).toBeLessThan(0.005);
    expect(Math.abs(run.state().metrics.successRate - at(4, 1))).toBeLessThan(0.035);
    // The reachable set ends as the target, a unit square of cells 0.05 wide, give or take its rim.
    const { values } = run.solution.figures[0].frames;
    const [first, last] = [values[0], values.at(-1)].map(
      (frame) => frame.filter((region) => region === 0).length,
    );
    expect(Math.abs(Math.sqrt(last) - 20)).toBeLessThanOrEqual(1);
    expect(first).toBeGreaterThan(4 * last);
  });

  it('is certain where the noise vanishes, and hopeless too far back', async () => {
    const { at } = await chances(await loadExample('reach-corridor'), {
      ...PAPER,
      nodes: 201,
      steps: 50,
      controls: 3,
    });
    expect([at(-0.3, 0.4), at(0.3, 0), at(-0.6, 0.4)]).toEqual(
      [1, 1, 0].map((chance) => expect.closeTo(chance, 3)),
    );
  });

  it('gets from the layers of a vanishing ramp what one slice gives, and less from a wide ramp', async () => {
    const corridor = await loadExample('reach-corridor');
    const small = { ...PAPER, nodes: 41, steps: 20, controls: 3, indicators: 'nodal', layers: 4 };
    const [one, sharp, wide] = await Promise.all(
      [0, 1e-8, 0.15].map((ramp) => chances(corridor, { ...small, ramp })),
    );
    for (const y of [0.15, 0.2, 0.25]) {
      expect(sharp.at(-0.3, y)).toBeCloseTo(one.at(-0.3, y), 5);
      expect(wide.at(-0.3, y)).toBeLessThan(one.at(-0.3, y) - 0.01);
      expect(wide.at(-0.3, y)).toBeGreaterThan(0);
    }
    for (const x of linspace(-1, 1, 41)) {
      for (const y of linspace(-1, 1, 41)) {
        expect(Math.abs(one.at(x, y) - 0.5)).toBeLessThanOrEqual(0.5 + 1e-12);
        expect(Math.abs(sharp.at(x, y) - one.at(x, y))).toBeLessThan(1e-5);
      }
    }
  });
});

describe('a typed problem', () => {
  const walk = (fields) =>
    odeScenario(
      ['u'],
      '0',
      [0.5],
      {
        controls: [{ name: 'u', min: -1, max: 0 }],
        sense: 'maximize',
        noise: [[1]],
        horizon: { kind: 'finite', time: 1, terminalCost: 'x > 1' },
        ...fields,
      },
      1,
    );

  it('has the chance of the reflection principle, with a plus sign, as do its flights', async () => {
    const { run } = await chances(walk({ obstacle: 'x < 0', obstacleCost: 0 }));
    const exact = mass(0.5, 1.5);
    const { value, cost, costError } = run.fly(0);
    expect(Math.abs(value - exact)).toBeLessThan(0.005);
    expect(Math.abs(cost - exact)).toBeLessThan(3 * costError);
    const { successRate, successHalfWidth } = run.state().metrics;
    expect(Math.abs(successRate - exact)).toBeLessThan(1.5 * successHalfWidth);
  });

  it('takes the sides of the box as an obstacle when leaving pays nothing', async () => {
    const { at } = await chances(
      walk({ states: [{ name: 'x', min: 0, max: 6 }], boundary: { kind: 'value', value: 0 } }),
    );
    expect(Math.abs(at(0.5) - mass(0.5, 1.5))).toBeLessThan(0.005);
  });

  it.each([
    [{ sense: 'minimize' }, /terminal reward to maximise/],
    [{ runningCost: 'u^2' }, /running cost of 0/],
    [{ obstacle: 'x < 0' }, /0 as the reward for hitting/],
    [{ controls: [{ name: 'u' }] }, /with bounds/],
  ])('is refused with %j', (fields, reason) =>
    expect(new Study(walk(fields)).summary.methods.find(({ id }) => id === ID).whyNot).toMatch(reason),
  );
});
