import { describe, expect, it } from 'vitest';
import { finishedRun, relativeError, solveWith } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { provideThreads, serveOrders } from '../../../study/colleagues';
import { Study } from '../../../study/study';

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

  it('patches need a few sweeps where quadrants need half the nodes, and agree with them', async () => {
    const patchy = await solve(varied(eikonal, 1e-9), { ...PAPER, nodes: 100 });
    const fixed = await solve(varied(eikonal, 1e-9), { ...PAPER, nodes: 100, decomposition: 'quadrants' });
    expect(patchy.solution.iterations).toBeLessThanOrEqual(7);
    expect(Math.abs(fixed.solution.iterations - 52)).toBeLessThanOrEqual(3);
    expect(distance(patchy, fixed)).toBeLessThan(1e-8);
    for (const size of ['smallestPart', 'largestPart'])
      expect(relativeError(patchy.solution.metrics[size], 98 ** 2 / 4)).toBeLessThan(0.05);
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

  it('crosses the Zermelo current', async () => {
    const run = await solve(varied(zermelo, 0), { nodes: 100 });
    expect(Math.abs(at(run, 0.5, 0) - 0.781)).toBeLessThan(0.005);
    expect(Math.abs(at(run, 0.5, 0.5) - 0.61)).toBeLessThan(0.005);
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

it('several workers reach the fixed point of one', async () => {
  const scenario = varied(eikonal, 1e-2);
  const alone = await solve(scenario, { ...PAPER, nodes: 24, decomposition: 'quadrants' });
  provideThreads(() => {
    const replies = [];
    const obey = serveOrders((reply) => replies.push(reply));
    return { post: (order) => obey(structuredClone(order)), poll: () => replies.shift() };
  });
  for (const workers of [2, 4]) {
    const [run] = new Study({
      ...scenario,
      runs: [{ method: METHOD, options: { ...PAPER, nodes: 24, workers } }],
    }).runs;
    await run.start();
    while (!run.finished) await new Promise((resume) => setImmediate(() => resume(run.advance(50))));
    expect(run.solution.metrics.workers).toBe(workers);
    expect(distance(run, alone)).toBeLessThan(1e-8);
  }
});
