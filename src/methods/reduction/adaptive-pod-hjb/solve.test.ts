/** The partition of Test 4 is published. Other figures of the thesis's tests come from an independent recomputation. */
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import bump from '../../../catalog/examples/adaptive-pod/bump-tracking.json';
import switched from '../../../catalog/examples/adaptive-pod/switched-tracking.json';
import { adaptivePodHjb } from './method';

const { id } = adaptivePodHjb;
const solved = async (example, changes) =>
  (await finishedRun(example, id, { ...example.runs[0].options, ...changes })).solution;
const seriesOf = ({ figures }, title) => figures.find((figure) => figure.title === title).series;

describe('Test 4', async () => {
  const unsplit = { residualTolerance: 100 };
  const { metrics } = await solved(bump, unsplit);

  test('is cut where the thesis cuts it', () => {
    expect(metrics.windows).toBe(3);
    expect(metrics.firstCut).toBeCloseTo(0.744, 10);
    expect(metrics.lastCut).toBeCloseTo(1.496, 10);
  });

  test.each([
    ['globalEnergyLost', 1.38e-2],
    ['energyLost', 1.01e-4],
    ['globalError', 0.133],
    ['windowedError', 0.0108],
    ['globalResidual', 1.49],
    ['windowedResidual', 0.198],
  ])('%s is %f', (name, expected) => expect(relativeError(metrics[name], expected)).toBeLessThan(0.03));

  test('the windows track better than one basis', async () => {
    const single = await solved(bump, { ...unsplit, tolerance: 1 });
    expect(metrics.loopDistance).toBeLessThan(Math.min(0.25, single.metrics.loopDistance));
  });

  test.each(['free', 'next-value'])(
    'a large residual halves a window once, with the end %s',
    async (windowEnd) => {
      const { metrics: split, warnings } = await solved(bump, {
        nodes: 3,
        residualTolerance: 1e-6,
        windowEnd,
      });
      expect(split).toMatchObject({ windows: 6, residualSplits: 3 });
      expect(warnings.join()).toMatch(/residual .* stays above/);
    },
  );
});

test('Test 5 finds the switches of the reference control', async () => {
  const run = await finishedRun(switched, id, switched.runs[0].options);
  const { cost } = run.fly(0);
  expect(run.solution.metrics.loopDistance).toBeLessThan(0.1);
  expect(cost).toBeGreaterThan(0.019);
  expect(cost).toBeLessThan(0.028);
  const [applied, reference] = seriesOf(run.solution, 'Control against the guess');
  expect(applied.y.filter((u, k) => u === reference.y[k]).length / applied.y.length).toBeGreaterThan(0.9);
});

describe('a typed Burgers problem', async () => {
  const typed = {
    problem: {
      kind: 'pde',
      field: 'y',
      space: [{ name: 'x', min: 0, max: 1, nodes: 13 }],
      edges: { x: [{ kind: 'neumann', value: 'u' }, { kind: 'neumann' }] },
      controls: [{ name: 'u' }],
      dynamics: '0.1*y_xx - y*y_x',
      runningCost: 'integral(y^2) + 0.02*u^2',
      horizon: { kind: 'finite', time: 2, discount: 0.5, terminalCost: 'integral(y^2)' },
    },
    starts: ['0.5*cos(pi*x) + 0.3', '-0.4'],
  };
  const run = await finishedRun(typed, id);

  test('pays and predicts the optimum from each start, with default options', async () => {
    (await solveWith(typed, 'pontryagin')).starts.forEach((best, k) => {
      const { cost, value, warnings } = run.fly(k);
      expect(relativeError(cost, best.cost)).toBeLessThan(0.01);
      expect(relativeError(value, best.cost)).toBeLessThan(0.05);
      expect(warnings).toEqual([]);
    });
  });

  test('doubts a state outside the box, and one that the modes cannot see', () => {
    const [start] = run.setting.starts;
    expect(
      run.solution.doubt(
        start.map((y) => 3 * y),
        0,
      ),
    ).toMatch(/leaves .* box/);
    expect(
      run.solution.doubt(
        start.map((y, i) => y + 0.3 * (-1) ** i),
        0,
      ),
    ).toMatch(/span/);
  });

  test('the chart follows the windows', () => {
    const { chart, value } = run.solution;
    const [place, x, back] = [Float64Array.of(1, -0.5, 0), new Float64Array(13), new Float64Array(3)];
    chart.lift(place, x, 1.5);
    chart.project(x, back, 1.5);
    back.forEach((entry, k) => expect(entry).toBeCloseTo(place[k], 6));
    expect(value(x, 1.5)).toBeGreaterThan(0);
  });

  test('refuses a guess of the wrong length, and says when a guess blows up', async () => {
    const problem = {
      ...typed.problem,
      controls: [{ name: 'u' }, { name: 'v' }],
      dynamics: 'y_xx + y^2 + v',
    };
    expect(() =>
      adaptivePodHjb.fitOptions(modelOf({ version: 1, ...typed, problem, runs: [{ method: id }] }), {
        guess: [1],
      }),
    ).toThrow(/guess: needs 2/);
    await expect(solveWith({ ...typed, problem }, id, { guess: [0, 9] })).rejects.toThrow(
      /blows up under the guessed/,
    );
  });
});
