/** Kunisch and Xie's Burgers problem at classroom size. Its paper size is on the page that checks the papers. */
import { describe, expect, test } from 'vitest';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import noisy from '../../../catalog/examples/pod-lax-friedrichs/burgers-biased-noise.json';
import paper from '../../../catalog/examples/pod-lax-friedrichs/burgers-flux-paper.json';
import { podLaxFriedrichs } from './method';

const { id } = podLaxFriedrichs;
const classroom = { nodes: [12, 8, 6], snapshots: 'free' };

describe('boundary control of Burgers', async () => {
  const run = await finishedRun(noisy, id, noisy.runs[0].options);

  test('three modes pay the published cost', () =>
    expect(relativeError(run.fly(0).cost, 0.00675)).toBeLessThan(0.05));

  test.each([
    [2, 0.018],
    [0, 0.1121],
  ])('without control, the discount %f gives the published %f', async (mu, published) => {
    const problem = { ...paper.problem, parameters: { ...paper.problem.parameters, mu } };
    const [{ cost }] = (await solveWith({ ...paper, problem }, 'uncontrolled')).starts;
    expect(relativeError(cost, published)).toBeLessThan(0.025);
  });

  test.each(['NoisyStart', 'NoisyRate'])(
    'the feedback recovers from a %s, and the replay does not',
    (key) => {
      expect(run.solution.metrics[`feedback${key}`]).toBeLessThan(0.12);
      expect(run.solution.metrics[`replay${key}`]).toBeGreaterThan(0.4);
    },
  );

  test('the loop leaves a box around the uncontrolled path, and says so', async () => {
    const tight = await finishedRun(noisy, id, { ...classroom, nodes: [6, 5, 4], box: 'free', margin: 0.1 });
    expect(tight.fly(0).warnings.join()).toMatch(/leaves the reduced box/);
  });
});

test('an unstable rod with a bounded control pays the optimum, with default options', async () => {
  const typed = {
    problem: {
      kind: 'pde',
      field: 'y',
      space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
      edges: { x: [{ kind: 'dirichlet' }, { kind: 'dirichlet' }] },
      controls: [{ name: 'u', min: -2, max: 2 }],
      dynamics: '0.1*y_xx + 2*y - y^3 + u*(x < 0.6)',
      runningCost: 'integral(y^2) + 0.1*u^2',
      horizon: { kind: 'finite', time: 1.5 },
    },
    starts: ['sin(pi*x) + 0.5*sin(3*pi*x)'],
  };
  const [{ cost, value }] = (await solveWith(typed, id)).starts;
  const [best] = (await solveWith(typed, 'pontryagin')).starts;
  expect(relativeError(cost, best.cost)).toBeLessThan(0.01);
  expect(relativeError(value, best.cost)).toBeLessThan(0.03);
});
