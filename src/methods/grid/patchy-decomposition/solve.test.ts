import { describe, expect, it } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { finish } from '../../../numerics/sliced-product';
import { provideThreads, serveOrders } from '../../../study/colleagues';
import { Study } from '../../../study/study';
import { Course } from './course';
import { byValue, innerNodes } from './patches';
import { startFrom } from './relax';
import { LocalScheme } from './scheme';

const METHOD = 'patchy-decomposition';
const PAPER = { diffusion: 'printed', tolerance: 1e-12, workers: 1 };
const [eikonal, zermelo] = await Promise.all(['patchy-eikonal', 'patchy-zermelo'].map(loadExample));

function varied(scenario, epsilon, fields = {}) {
  const { noise, parameters, ...problem } = scenario.problem;
  const diffusive = { parameters: { ...parameters, epsilon }, ...(epsilon > 0 && { noise }) };
  return { ...scenario, starts: [], problem: { ...problem, ...diffusive, ...fields } };
}
const solve = (scenario, options) => finishedRun(scenario, METHOD, options);
const nodal = (run) =>
  run.slice({ axes: [0, 1], time: 0, samples: run.plan.options.nodes, withControl: false }).value;
const at = (run, ...x) => run.solution.value(Float64Array.from(x), 0);
function distance(a, b) {
  const other = nodal(b);
  return nodal(a).reduce((most, value, k) => Math.max(most, Math.abs(value - other[k])), 0);
}

const figure = (run, title) => run.solution.figures.find((each) => each.title === title);

/** Patches and quadrants must agree, and the patches share out all inner nodes evenly. */
async function bothWays(scenario, nodes) {
  const options = { ...PAPER, nodes, coarseNodes: 50 };
  const run = await solve(scenario, options);
  const other = await solve(scenario, { ...options, decomposition: 'quadrants' });
  expect(distance(run, other)).toBeLessThan(1e-8);
  const owners = figure(run, 'Parts').values;
  const sizes = [0, 1, 2, 3].map((part) => owners.filter((owner) => owner === part).length);
  expect(sizes.reduce((a, b) => a + b)).toBe((nodes - 2) ** 2);
  for (const size of sizes) expect(relativeError(size, (nodes - 2) ** 2 / 4)).toBeLessThan(0.05);
  return { run, patchy: run.solution, fixed: other.solution };
}

describe('the paper’s tests', () => {
  it.each([
    ['a constant drift', { dynamics: ['-1', '0'] }, [2, 0], 176],
    ['unit speed', {}, [26, 1], 145],
    ['two speeds', { dynamics: ['(1 + (x >= 0))*cos(a)', '(1 + (x >= 0))*sin(a)'] }, [33, 2], undefined],
  ])(
    'solving out the own weight saves sweeps with %s',
    async (_name, fields, [sweeps, slack], originalSweeps) => {
      const options = { ...PAPER, nodes: 50, decomposition: 'none' };
      const modified = await solve(varied(eikonal, 0, fields), options);
      expect(Math.abs(modified.solution.iterations - sweeps)).toBeLessThanOrEqual(slack);
      if (!originalSweeps) return;
      const original = await solve(varied(eikonal, 0, fields), { ...options, scheme: 'original' });
      expect(relativeError(original.solution.iterations, originalSweeps)).toBeLessThan(0.05);
      expect(distance(modified, original)).toBeLessThan(1e-9);
    },
  );

  it.each([
    [100, 52],
    [200, 102],
  ])('on %i² nodes patches need a few sweeps, and quadrants %i', async (nodes, sweeps) => {
    const { patchy, fixed } = await bothWays(varied(eikonal, 1e-9), nodes);
    expect(patchy.iterations).toBeLessThanOrEqual(7);
    expect(Math.abs(fixed.iterations - sweeps)).toBeLessThanOrEqual(3);
  });

  it.each([1e-4, 1e-2])('patches keep a lead at ε = %f', async (epsilon) => {
    const { patchy, fixed } = await bothWays(varied(eikonal, epsilon), 100);
    expect(patchy.iterations).toBeLessThan(fixed.iterations);
  });

  it('finds the distance to the edge', async () => {
    const run = await solve(varied(eikonal, 0), { nodes: 101 });
    const exact = (k) => 1 - Math.max(Math.abs((k % 101) - 50), Math.abs(Math.floor(k / 101) - 50)) / 50;
    expect(Math.max(...nodal(run).map((value, k) => Math.abs(value - exact(k))))).toBeLessThan(4e-3);
  });

  it('solves Poisson’s equation, where the printed scheme doubles the answer and says so', async () => {
    const still = varied(eikonal, 0.5, { dynamics: ['0', '0'] });
    const run = await solve(still, { nodes: 51, controls: 2, coarseNodes: 13 });
    expect(Math.abs(at(run, 0, 0) - 0.5894)).toBeLessThan(0.002);
    const printed = await solve(still, { nodes: 21, controls: 2, coarseNodes: 13, diffusion: 'printed' });
    expect(at(printed, 0, 0)).toBeCloseTo(1.178, 1);
    expect(printed.solution.warnings.join()).toMatch(/1\/2 of this problem’s diffusion/);
  });

  it('crosses the Zermelo current in under 60% of the quadrants’ sweeps', async () => {
    const { run, patchy, fixed } = await bothWays(varied(zermelo, 1e-9), 100);
    expect(Math.abs(at(run, 0.5, 0) - 0.781)).toBeLessThan(0.005);
    expect(Math.abs(at(run, 0.5, 0.5) - 0.61)).toBeLessThan(0.005);
    expect(patchy.iterations).toBeLessThan(0.6 * fixed.iterations);
  });

  it('plots the sweeps against ε, with the threshold Δx/4 of the printed scheme', async () => {
    const run = await solve(varied(eikonal, 1e-4), { ...PAPER, nodes: 21, compareQuadrants: true });
    const [patchy, fixed, threshold] = figure(run, 'Sweeps against noise').series;
    expect(threshold.x[0]).toBeCloseTo(0.1 / 4, 10);
    const direct = await solve(varied(eikonal, fixed.x.at(-1)), {
      ...PAPER,
      nodes: 21,
      decomposition: 'quadrants',
    });
    expect(fixed.y.at(-1)).toBe(direct.solution.iterations);
    expect(patchy.y[0] / fixed.y[0]).toBeLessThan(patchy.y.at(-1) / fixed.y.at(-1));
  });
});

describe('typed problems', () => {
  const typed = (fields, start) => ({
    problem: {
      kind: 'ode',
      states: [
        { name: 'p', min: 0, max: 3 },
        { name: 'q', min: -1, max: 1 },
      ],
      controls: [{ name: 'u', min: -1, max: 1 }],
      horizon: { kind: 'infinite' },
      ...fields,
    },
    starts: [start],
    duration: 10,
  });

  it('agrees with Pontryagin on a discounted crossing with an exit cost', async () => {
    const scenario = typed(
      {
        dynamics: ['1 + q/2', 'u'],
        runningCost: '0.2 + u^2',
        horizon: { kind: 'infinite', discount: 0.3 },
        boundary: { kind: 'value', value: '3 - p + q^2' },
      },
      [0.5, -0.3],
    );
    const best = (await solveWith(scenario, 'pontryagin')).starts[0].value;
    const [{ value, cost, outcome }] = (await solveWith(scenario, METHOD)).starts;
    expect(outcome).toBe('exit');
    expect(relativeError(value, best)).toBeLessThan(0.02);
    expect(relativeError(cost, best)).toBeLessThan(0.01);
  });

  it('does not call the first guess an answer where no path leaves', async () => {
    const trapped = typed(
      { dynamics: ['1.5 - p', '0.1*u - q'], runningCost: '1', boundary: { kind: 'value', value: '0' } },
      [1, 0],
    );
    const run = await solveWith(trapped, METHOD, { nodes: 15, maxIterations: 200 });
    expect(run.converged).toBe(false);
    expect(run.warnings.join()).toMatch(/discount/);
  });
});

it('a sweep that skips searches and keeps stencils equals one that does neither', async () => {
  const { model } = modelOf(await loadExample('patchy-general'));
  const scheme = new LocalScheme(model, {
    nodes: 15,
    controls: 16,
    scheme: 'modified',
    diffusion: 'consistent',
  });
  const order = innerNodes(scheme.grid);
  const [quick, plain] = [0, 1].map(() => startFrom(scheme, () => 3));
  const course = new Course(scheme, order);
  for (let sweep = 0; sweep < 40; sweep++) {
    finish(course.sweep(quick));
    finish(new Course(scheme, order, 0).sweep(plain));
    expect(Math.max(...quick.map((value, node) => Math.abs(value - plain[node])))).toBeLessThan(1e-13);
  }
});

it('sorts nodes by values of either sign, and keeps ties in order', () => {
  const values = Float64Array.of(1 + 1e-15, -2, 1, 0, -1e-300, 1e6, 1, -2.5);
  expect([...byValue(Int32Array.from(values.keys()), values)]).toEqual([7, 1, 4, 3, 2, 6, 0, 5]);
});

describe('several workers', () => {
  async function together(scenario, options) {
    provideThreads(() => {
      const replies = [];
      const obey = serveOrders((reply) => replies.push(reply));
      return { post: (order) => obey(structuredClone(order)), poll: () => replies.shift() };
    });
    const [run] = new Study({ ...scenario, runs: [{ method: METHOD, options: { ...PAPER, ...options } }] })
      .runs;
    await run.start();
    while (!run.finished) await new Promise((resume) => setImmediate(() => resume(run.advance(50))));
    expect(run.solution.metrics.workers).toBe(options.workers);
    return run;
  }

  it.each([
    { workers: 2 },
    { workers: 4 },
    { workers: 2, decomposition: 'quadrants' },
    { workers: 1, threshold: 0.1 },
    { workers: 3, threshold: 0.1 },
  ])('reach the fixed point of one with %j', async (options) => {
    const scenario = varied(zermelo, 1e-2);
    const alone = await solve(scenario, { ...PAPER, nodes: 24, decomposition: 'none' });
    const run = await together(scenario, { nodes: 24, coarseNodes: 12, ...options });
    expect(distance(run, alone)).toBeLessThan(1e-8);
    expect(figure(run, 'Parts').categories.includes('overlap')).toBe('threshold' in options);
  });

  it('need no more sweeps than one', async () => {
    const scenario = varied(eikonal, 2e-3);
    const alone = await solve(scenario, { ...PAPER, nodes: 120, coarseNodes: 30 });
    const pair = await together(scenario, { nodes: 120, coarseNodes: 30, workers: 2 });
    expect(pair.solution.iterations).toBeLessThanOrEqual(alone.solution.iterations);
  });
});
