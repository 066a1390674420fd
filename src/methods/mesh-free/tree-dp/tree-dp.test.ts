import { describe, expect, it } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { Random } from '../../../numerics/random';
import { Study } from '../../../study/study';
import { NodeSet } from './node-set';

async function solved(scenario, options = {}) {
  const run = await finishedRun(scenario, 'tree-dp', options);
  const { solution, setting } = run;
  const own = solution.forStart(setting.starts[0]);
  const value = setting.model.sign * own.value?.(setting.starts[0], 0);
  return { run, value, converged: solution.converged, warnings: own.warnings.join(), ...solution.metrics };
}

async function example(id, options = {}, parameters = {}) {
  const scenario = await loadExample(id);
  const problem = { ...scenario.problem, parameters: { ...scenario.problem.parameters, ...parameters } };
  return solved({ ...scenario, problem }, { ...scenario.runs[0].options, ...options });
}

const typed = (dynamics, cost, start, time, fields = {}, horizon = {}) =>
  odeScenario(
    dynamics,
    cost,
    start,
    { controls: [{ name: 'u', min: -1, max: 1 }], horizon: { kind: 'finite', time, ...horizon }, ...fields },
    time,
  );

describe('the search for a node within ε', () => {
  it.each([
    [1, 1],
    [3, 3],
    [7, 5],
    [7, 0],
  ])('agrees with a scan, for %i states and %i keys', (n, count) => {
    const random = new Random(n, count);
    const weights = new Float64Array(n).map(() => 0.5 + random.uniform());
    const radius = 0.01 * n * n;
    const set = new NodeSet(weights, { count, complete: count === n }, radius);
    const kept = [];
    for (let trial = 0; trial < 600; trial++) {
      const x = weights.map(() => random.uniform() - 0.5);
      const keys = x.slice(0, count).map((entry, i) => entry * Math.sqrt(weights[i]));
      const distances = kept.map((y) =>
        Math.sqrt(x.reduce((sum, a, i) => sum + weights[i] * (a - y[i]) ** 2, 0)),
      );
      const least = Math.min(...distances);
      expect(set.nearest(x, keys)).toBe(least <= radius ? distances.indexOf(least) : -1);
      if (least > radius) kept[set.add(x, keys)] = x;
    }
    expect(kept.length).toBeLessThan(570);
  });

  it('does no more work per node on a tree 80 times as large', async () => {
    const [small, large] = [
      await example('tree-exact', { steps: 20 }),
      await example('tree-exact', { steps: 80 }),
    ];
    expect(large.nodes).toBe(252_620);
    expect(Math.abs(large.errorMax - 0.008)).toBeLessThan(0.001);
    expect(Math.abs(large.errorL2 - 0.005)).toBeLessThan(0.002);
    expect(large.comparisonsPerNode).toBeLessThan(1.5 * small.comparisonsPerNode);
  });
});

describe('the tests of Alla, Falcone and Saluzzi', () => {
  it.each([
    [5, 42, 0.091, 0.122],
    [10, 324, 0.044, 0.062],
    [20, 3151, 0.021, 0.031],
    [40, 29_248, 0.011, 0.016],
  ])('Table 2 with %i steps', async (steps, nodes, l2, max) => {
    const found = await example('tree-exact', { steps });
    expect(found.nodes).toBe(nodes);
    expect(Math.abs(found.errorL2 - l2)).toBeLessThan(0.002);
    expect(Math.abs(found.errorMax - max)).toBeLessThan(0.001);
  });

  it.each([
    [5, -1.39],
    [10, -1.485],
  ])('the full tree of %i steps', async (steps, value) => {
    const found = await example('tree-exact', { steps, mergeFactor: 0 });
    expect(found.nodes).toBe(2 ** (steps + 1) - 1);
    expect(found.value).toBeCloseTo(value, 9);
  });

  it('ε = Δt does not converge', async () => {
    const [coarse, fine] = await Promise.all(
      [10, 80].map((steps) => example('tree-exact', { steps, mergeFactor: steps })),
    );
    expect(fine.errorMax).toBeGreaterThan(coarse.errorMax / 2);
  });

  it('Van der Pol', async () => {
    const first = await example('tree-van-der-pol');
    expect(first.nodes).toBe(37_030);
    expect(first.value).toBeCloseTo(0.40631, 5);
    expect((await example('tree-van-der-pol', {}, { delta: 1, gamma: 0.01 })).value).toBeCloseTo(1.590211, 5);
  });

  it('the forced oscillator, whose levels must stay apart', async () => {
    const found = await example('tree-forced');
    expect(found.value).toBeCloseTo(0.17931, 4);
    expect(found.replayedCost).toBeCloseTo(0.18022, 4);
    expect(found.uncontrolledCost).toBeCloseTo(0.48153, 4);
    await expect(example('tree-forced', { scope: 'tree' })).rejects.toThrow(/formulas use t/);
  });

  it('the heat equation with 999 states', async () => {
    const found = await example('tree-heat');
    expect(relativeError(found.value, 0.0136)).toBeLessThan(0.03);
    // By a separate program in the sine basis. Other orders of the branches give 0.0120 to 0.0136.
    expect(found.nodes).toBe(643);
    expect(found.value).toBeCloseTo(0.0140070037, 9);
    expect(relativeError(found.replayedCost, 0.013587)).toBeLessThan(0.005);
    expect(found.uncontrolledCost).toBeCloseTo(0.020333, 5);
  });
});

describe('the comparison with a grid', () => {
  it('finds the tree as far from a good grid as from the exact value', async () => {
    const found = await example('tree-exact', { steps: 20, gridNodes: 81 });
    expect(found.gridErrorMax).toBeLessThan(0.01);
    expect(Math.abs(found.gridDistanceMax - found.errorMax)).toBeLessThan(1.1 * found.gridErrorMax);
  });

  it('leaves out nodes beyond the grid, and says so', async () => {
    const { run, gridDistanceMax } = await solved(typed(['6 + u'], 'x^2', [3], 2), {
      steps: 10,
      gridNodes: 41,
    });
    expect(gridDistanceMax).toBeGreaterThan(0);
    const { caption } = run.state().figures.find(({ title }) => title === 'Tree minus grid');
    expect(caption).toMatch(/At \d+ of \d+ nodes one of the two has no finite V/);
  });

  it('is refused for a PDE', () =>
    expect(example('tree-heat', { gridNodes: 11 })).rejects.toThrow(/comparison needs a grid/));
});

describe('typed problems, with default options', () => {
  it.each([
    ['a regulator', typed(['u'], 'x^2 + u^2', [1], 1), Math.tanh(1)],
    [
      'a reward',
      typed(['u*x'], '(1 - u)*x', [1], 2, { controls: [{ name: 'u', min: 0, max: 1 }], sense: 'maximize' }),
      Math.E,
    ],
    [
      'a discounted exit',
      typed(['u'], '1', [4.5], 1, { boundary: { kind: 'value', value: 0.2 } }, { discount: 1 }),
      1 - 0.8 * Math.exp(-0.5),
    ],
    ['a wall', typed(['u'], '6 - x', [4.5], 1, { boundary: { kind: 'constraint' } }), 1.125],
  ])('%s meets its closed form', async (_, scenario, optimum) => {
    const { run, value } = await solved(scenario);
    expect(relativeError(value, optimum)).toBeLessThan(0.03);
    expect(relativeError(run.fly(0).cost, optimum)).toBeLessThan(0.01);
  });

  it('a stiff nonlinear system gets implicit steps, and pays what its slow limit pays', async () => {
    // x + x³ follows y closely, which leaves a problem in one state.
    const { run } = await solved(typed(['-2000*(x + x^3 - y)', 'u'], '(x + x^3)^2 + u^2', [0.5, 0.625], 1));
    expect(run.plan.options.scheme).toBe('implicit');
    const limit = await solved(typed(['u'], 'x^2 + u^2', [0.625], 1), {
      steps: 20,
      controls: 5,
      mergeFactor: 0.1,
    });
    expect(relativeError(run.fly(0).cost, limit.run.fly(0).cost)).toBeLessThan(0.005);
  });

  it('in discrete time it finds the best of all sequences', async () => {
    const controlSet = { kind: 'list', vectors: [[-1], [0.3], [1]] };
    const best = (x, left) =>
      left === 0
        ? x ** 2
        : Math.min(
            ...controlSet.vectors.map(
              ([u]) => Math.cos(3 * x) + Math.exp(-0.1) * best(Math.sin(x) + u, left - 1),
            ),
          );
    const scenario = typed(
      ['sin(x) + u'],
      'cos(3*x)',
      [0.2],
      6,
      { time: 'discrete', controlSet },
      { terminalCost: 'x^2', discount: 0.1 },
    );
    const { run, value } = await solved(scenario);
    expect(value).toBeCloseTo(best(0.2, 6), 3);
    expect(run.fly(0).cost).toBeCloseTo(best(0.2, 6), 10);
    expect(run.fly([-0.7]).cost).toBeCloseTo(best(-0.7, 6), 10);
  });
});

describe('what the user is told', () => {
  it('the budget stops the run, with advice and the tree so far', async () => {
    const { run, converged, warnings, value } = await example('tree-van-der-pol', { maxNodes: 1000 });
    expect([converged, value]).toEqual([false, NaN]);
    expect(warnings).toMatch(/budget of 1000 nodes at level \d+ of 20\. Try a merge factor of 2 /);
    expect(run.state().figures[0].caption).toMatch(/so far/);
  });

  it('a value that merging has spoilt is not accepted', async () => {
    const found = await solved(typed(['y', 'u'], 'x^2 + y^2 + u^2', [1, 0], 10), {
      controls: 9,
      mergeFactor: 0.5,
    });
    expect(found.converged).toBe(false);
    expect(found.warnings).toMatch(/Merging within ε = 0.125 has moved the value/);
  });

  it('a start from which every branch meets a wall has no value', async () => {
    const found = await solved(typed(['3 + u'], 'x^2', [4.9], 1, { boundary: { kind: 'constraint' } }));
    expect([found.converged, found.value]).toEqual([false, NaN]);
    expect(found.warnings).toMatch(/No sequence/);
  });

  it('the tree is drawn as it grows', async () => {
    const [run] = new Study(await loadExample('tree-van-der-pol')).runs;
    await run.start();
    const drawn = [];
    for (let step = 0; step < 9; step++) {
      run.step();
      drawn.push(run.state().figures.find(({ title }) => title === 'The tree')?.series[0].x.length);
    }
    expect(drawn.slice(-3).every((count, k) => count > drawn.at(k - 4))).toBe(true);
  });
});
