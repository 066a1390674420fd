import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { Random } from '../../../numerics/random';
import { flyKicked } from '../../../study/stress/kicked';
import { iterate, tabulate, weigh } from './iteration';
import { KdTree } from '../../../numerics/kd-tree';
import { layOut, sampledControls } from './layout';
import { shepard } from './method';
import { bestOf, searchShapes } from './selection';

function finish(solver) {
  for (;;) {
    const step = solver.next();
    if (step.done) return step.value;
  }
}

const box = (names, reach = 2) => [...names].map((name) => ({ name, min: -reach, max: reach }));
const discounted = (discount) => ({ kind: 'infinite', discount });
const cart = (fields = {}) =>
  odeScenario(
    ['y', 'u'],
    'x^2 + y^2 + u^2',
    [1, 0],
    { states: box('xy'), horizon: discounted(0.5), ...fields },
    12,
  );

test('the tree finds what a search of all points finds', () => {
  const random = new Random(1);
  const draw = () => Float64Array.from({ length: 4 }, () => Math.round(8 * random.uniform()));
  const points = Array.from({ length: 300 }, draw);
  const tree = new KdTree(points);
  for (const z of Array.from({ length: 30 }, draw)) {
    const distances = points.map((point) => Math.hypot(...point.map((entry, k) => entry - z[k])));
    const found = [];
    tree.within(z, 2.5, (index) => found.push(index));
    expect(found.toSorted((a, b) => a - b)).toEqual([...points.keys()].filter((i) => distances[i] < 2.5));
    expect(tree.nearest(z).distance).toBeCloseTo(Math.min(...distances), 12);
  }
});

test('weights are convex, so that sweeps contract by 1 − λΔt', () => {
  const setting = modelOf(cart());
  const given = { layout: 'scattered', nodes: 150, scheme: 'euler', step: 0.2, policySweeps: 0 };
  const options = shepard.fitOptions(setting, given);
  const { scheme } = finish(layOut({ ...setting, options }));
  const table = finish(tabulate(scheme, sampledControls(setting.model, 5)));
  const rows = finish(weigh(scheme, table, scheme.cloud.spacing));
  for (let row = 0; row < table.gains.length; row++) {
    const weights = rows.weights.subarray(rows.rowStart[row], rows.rowStart[row + 1]);
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(weights.reduce((a, b) => a + b, 0)).toBeCloseTo(1, 6);
  }
  const changes = [...iterate(table, rows, new Float64Array(150), options)].map(({ residual }) => residual);
  expect(changes.length).toBeGreaterThan(30);
  changes.slice(1).forEach((change, k) => expect(change / changes[k]).toBeLessThan(0.9 + 1e-6));
});

test.each([
  ['cost', 5, 0.02],
  ['descent', 0, 0.001],
])('the search by %s finds the bottom of a parabola', (selection, refinements, accuracy) => {
  const trials = finish(
    searchShapes({ shape: [1, 2, 3], selection, refinements }, function* (shape) {
      yield { iteration: 0 };
      return { shape, score: 0.4 * (shape - 1.3) ** 2 };
    }),
  );
  expect(Math.abs(bestOf(trials).shape - 1.3)).toBeLessThan(accuracy);
});

describe('the paper’s tests', async () => {
  const eikonal = { ...(await loadExample('shepard-eikonal')), starts: [] };
  const errorWith = async (options, seed = 1) =>
    (await solveWith({ ...eikonal, seed }, 'shepard', { controls: 16, scheme: 'euler', ...options })).metrics
      .relativeError;

  test.each([
    [21, 0.0654],
    [41, 0.0377],
    [81, 0.0224],
  ])('a grid of %i² nodes has the error %f of an independent program', async (side, error) => {
    expect(await errorWith({ nodes: side ** 2 })).toBeCloseTo(error, 3);
  });

  test.each([
    [200, 0.3],
    [400, 0.23],
  ])('%i k-means nodes stay below the published error %f', async (nodes, published) => {
    let total = 0;
    for (const seed of [1, 2, 3]) total += await errorWith({ layout: 'scattered', nodes, shape: 2 }, seed);
    expect(total / 3).toBeLessThan(published);
  });

  test('the heat feedback is near the open-loop optimum from an unseen start, and doubts a distant state', async () => {
    const heat = await loadExample('shepard-heat');
    const run = await finishedRun(heat, 'shepard', heat.runs[0].options);
    const problem = { ...heat.problem, horizon: { kind: 'finite', time: 5, discount: 1 } };
    const optimum = await solveWith({ ...heat, problem, starts: heat.starts.slice(2) }, 'pontryagin');
    const { cost, warnings } = run.fly(2);
    expect(relativeError(cost, optimum.starts[0].cost)).toBeLessThan(0.01);
    expect(warnings.join()).not.toMatch(/far from/);
    // The paper's noise: a deviation of 0.025 at every node and step.
    const random = new Random(1);
    const kicks = Array.from({ length: 66 }, (_, k) => ({
      time: 0.075 * k,
      by: Array.from(run.setting.starts[0], () => 0.025 * random.normal()),
    }));
    const shaken = await flyKicked(heat, run, 2, kicks);
    expect(shaken.cost).toBeLessThan(0.2 * (await finishedRun(heat, 'uncontrolled')).fly(2).cost);
    // Its projection on the modes lies among the nodes.
    const rough = run.setting.starts[0].map((entry, i) => entry + (i % 11 < 5 ? 0.3 : -0.3));
    expect(run.solution.doubt(rough, 0)).toMatch(/far from every node/);
    expect(run.solution.value(rough, 0)).toBeNaN();
  });
});

describe('typed problems with default options', () => {
  test('a discounted cart pays what LQR does, and V is doubted for being higher', async () => {
    const [exact] = (await solveWith(cart(), 'lqr')).starts;
    const { starts, warnings } = await solveWith(cart(), 'shepard');
    expect(relativeError(starts[0].cost, exact.cost)).toBeLessThan(0.005);
    expect(warnings.join()).toMatch(/averaging blurs V/);
  });

  test('two controls', async () => {
    // The rotation leaves |x| alone, so V = P|x|² with P² + P = 1.
    const controls = box('uv', 1.5);
    const fields = { states: box('xy'), controls, horizon: discounted(1) };
    const scenario = odeScenario(['y + u', '-x + v'], 'x^2 + y^2 + u^2 + v^2', [1, 0.5], fields, 12);
    const [{ value, cost }] = (await solveWith(scenario, 'shepard')).starts;
    const exact = (1.25 * (Math.sqrt(5) - 1)) / 2;
    expect(relativeError(value, exact)).toBeLessThan(0.05);
    expect(relativeError(cost, exact)).toBeLessThan(0.015);
  });

  test('a slice carries the reach of the average along each axis', async () => {
    const states = [...box('x'), ...box('y', 4)];
    const run = await finishedRun(cart({ states }), 'shepard', { nodes: 441, controls: 5 });
    const { reach, nodes } = run.slice({ axes: [1, 0], time: 0, samples: 5 }).support;
    [0.8, 0.4].forEach((twoCells, k) => expect(reach[k]).toBeCloseTo(twoCells, 9));
    expect(nodes.map((along) => Math.max(...along))).toEqual([4, 2]);
  });

  test('a reward keeps its sign', async () => {
    const fields = { states: box('x'), horizon: discounted(1), sense: 'maximize' };
    const [{ value, cost }] = (
      await solveWith(odeScenario(['x + u'], '3 - x^2 - u^2', [1], fields), 'shepard')
    ).starts;
    for (const found of [value, cost])
      expect(relativeError(found, 3 - (1 + Math.sqrt(5)) / 2)).toBeLessThan(0.01);
  });

  test('an angle turns the short way, across its seam', async () => {
    const fields = {
      states: [{ name: 'x', min: 0, max: '2*pi', periodic: true }],
      controls: [{ name: 'u', min: -1, max: 1 }],
      horizon: { kind: 'target', target: 'abs(x - 1) <= 0.25' },
    };
    const [{ value, cost }] = (await solveWith(odeScenario(['u'], '1', [5.5], fields), 'shepard')).starts;
    for (const found of [value, cost]) expect(relativeError(found, 2 * Math.PI - 4.75)).toBeLessThan(0.02);
  });

  test('an exit is taken at its price', async () => {
    const fields = {
      states: box('x'),
      controls: [{ name: 'u', min: -1, max: 1 }],
      horizon: discounted(1),
      boundary: { kind: 'value', value: '0.5' },
    };
    const [{ value, cost }] = (await solveWith(odeScenario(['u'], '1', [1], fields), 'shepard')).starts;
    for (const found of [value, cost]) expect(relativeError(found, 1 - 0.5 / Math.E)).toBeLessThan(0.005);
  });

  test('a path that leaves a window says so', async () => {
    const { warnings } = await solveWith({ ...cart(), starts: [[1.9, 1.9]] }, 'shepard', { nodes: 441 });
    expect(warnings.join()).toMatch(/no nodes and the feedback is a guess/);
  });

  test.each([
    [{ horizon: { kind: 'infinite' } }, /needs a discount/],
    [{ horizon: discounted(0.001) }, /stronger discount/],
    [{ horizon: { kind: 'finite', time: 1 } }, /finite/],
    [{ boundary: { kind: 'constraint' } }, /cannot keep the state/],
  ])('%j is refused', (fields, reason) =>
    expect(shepard.whyNot(modelOf(cart(fields)).model)).toMatch(reason),
  );
});
