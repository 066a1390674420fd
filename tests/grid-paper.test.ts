/** The tests of Alla, Falcone and Kalise (2015), against their tables and against closed forms. */
import { describe, expect, it } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { finishedRun, relativeError, solveWith } from './support/solve';

const [VI, PI, API] = ['value-iteration', 'policy-iteration', 'accelerated-policy-iteration'];

describe('Test 1, a kink in one dimension', async () => {
  const scenario = await loadExample('kink');
  const options = (nodes) => ({ nodes, controls: 20, stepRatio: 0.5 });

  it.each([
    [81, 228, undefined, 23],
    [161, 512, 34, 73],
    [321, 1134, 65, 200],
  ])('takes the published iterations on %i nodes', async (nodes, byValue, byPolicy, coarse) => {
    const paper = { ...options(nodes), paperMode: true };
    expect(Math.abs((await solveWith(scenario, VI, paper)).iterations - byValue)).toBeLessThanOrEqual(2);
    if (byPolicy) {
      expect(Math.abs((await solveWith(scenario, PI, paper)).iterations - byPolicy)).toBeLessThanOrEqual(2);
    }
    const { metrics } = await solveWith(scenario, API, { ...paper, coarseTolerance: 10 });
    expect(Math.abs(metrics.coarseIterations - coarse)).toBeLessThanOrEqual(1);
    expect(metrics.fineIterations).toBeLessThanOrEqual(3);
  });

  it.each([
    [81, 1.41e-2],
    [161, 7.04e-3],
    [321, 3.52e-3],
  ])('is first order: %i nodes', async (nodes, error) => {
    const { metrics } = await solveWith(scenario, API, options(nodes));
    expect(relativeError(metrics.maxError, error)).toBeLessThan(0.03);
  });
});

describe('Test 2, Van der Pol', async () => {
  const starts = [
    [0.5, 0.5],
    [1, 0],
    [0, 1],
    [1, 1],
    [-1, 1],
  ];
  const scenario = { ...(await loadExample('van-der-pol')), duration: 8 };
  const options = (nodes) => ({ nodes, controls: 32, stepRatio: 0.3 });
  const nodalValues = async (method, nodes) =>
    (await finishedRun(scenario, method, { ...options(nodes), tolerance: 1e-8 })).slice({
      axes: [0, 1],
      time: 0,
      samples: nodes,
      withControl: false,
    }).value;

  it.each([
    [81, [0.30726, 0.68038, 0.74713, 1.29201, 1.47647]],
    [161, [0.29585, 0.66788, 0.72108, 1.26584, 1.45871]],
  ])('matches an independent solve on %i² nodes', async (nodes, values) => {
    const run = await solveWith({ ...scenario, starts }, API, { ...options(nodes), tolerance: 1e-8 });
    run.starts.forEach((start, i) => expect(Math.abs(start.value - values[i])).toBeLessThan(5e-4));
  });

  // The paper checks repeat this on 161² nodes.
  it('has one symmetric fixed point for all three solvers on 81² nodes', async () => {
    const nodes = 81;
    const fast = await nodalValues(API, nodes);
    const gap = (other) => fast.reduce((worst, value, i) => Math.max(worst, Math.abs(value - other[i])), 0);
    expect(gap(await nodalValues(VI, nodes))).toBeLessThan(1e-5);
    expect(gap(await nodalValues(PI, nodes))).toBeLessThan(1e-5);
    expect(gap(fast.toReversed())).toBeLessThan(1e-6);
  });

  it.each([81, 161])('needs few fine iterations and a third of the work on %i² nodes', async (nodes) => {
    const paper = { ...options(nodes), paperMode: true };
    const [accelerated, plain] = [
      await solveWith(scenario, API, paper),
      await solveWith(scenario, VI, paper),
    ];
    expect(accelerated.metrics.fineIterations).toBeLessThanOrEqual(6);
    expect(accelerated.metrics.evaluations).toBeLessThan(plain.metrics.evaluations / 3);
  });

  it('pays 1.270 by Euler steps on 81² nodes', async () => {
    const { metrics } = await solveWith(scenario, API, { ...options(81), paperMode: true });
    expect(Math.abs(metrics.eulerCost - 1.27)).toBeLessThan(0.005);
  });

  it('estimates its own distance from the true value 1.239', async () => {
    const [{ value, valueError }] = (await solveWith(scenario, API, options(161))).starts;
    expect(relativeError(valueError, value - 1.239)).toBeLessThan(0.1);
  });
});

describe('minimum time', () => {
  it.each([
    [41, 8.9e-3, 2.1e-2],
    [81, 5.8e-3, 1.4e-2],
    [161, 3.7e-3, 8.5e-3],
    [321, 2.2e-3, 5.3e-3],
  ])('Test 4 has the published errors on %i² nodes, with Δt = Δx', async (nodes, max, l1) => {
    const { metrics } = await solveWith(await loadExample('eikonal-point'), API, {
      nodes,
      controls: 64,
      stepRatio: 1,
    });
    expect(relativeError(metrics.kruzhkovMaxError, max)).toBeLessThan(0.03);
    expect(relativeError(metrics.kruzhkovL1Error, l1)).toBeLessThan(0.06);
  });

  it('Test 8 is within 5e-3 on 21⁴ nodes', async () => {
    const { metrics, starts } = await solveWith(await loadExample('hypercube'), API, {
      nodes: 21,
      stepRatio: 0.8,
    });
    expect(metrics.kruzhkovMaxError).toBeLessThan(5e-3);
    expect(starts[0].outcome).toBe('target');
    expect(starts[0].cost).toBeCloseTo(0.7, 5);
  });
});
