/**
 * Tests 1, 2 and 6 of Alla's thesis. It publishes plots only, so the figures here come from an independent
 * recomputation with its Euler stepping; the optimal costs are those of the box-constrained quadratic programme.
 */
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import kinked from '../../../catalog/examples/pod/pod-kinked-heat-paper.json';
import nonlinear from '../../../catalog/examples/pod/pod-nonlinear-heat-paper.json';
import smooth from '../../../catalog/examples/pod/pod-smooth-heat-paper.json';
import { stepByEuler } from '../responses';
import { podHjb } from './method';
import { reduce } from '../reduce';
import { solvePodHjb } from './solve';

function finish(solver) {
  for (;;) {
    const { done, value } = solver.next();
    if (done) return value;
  }
}

function taskOf(scenario, changes = {}) {
  const setting = modelOf(scenario);
  return { ...setting, options: podHjb.fitOptions(setting, { ...scenario.runs[0].options, ...changes }) };
}

function expectBetween(value, least, most) {
  expect(value).toBeGreaterThan(least);
  expect(value).toBeLessThan(most);
}

describe('Test 1', () => {
  test.each([
    [1, 1.09e-4],
    [2, 6.96e-7],
    [3, 1.76e-8],
  ])('%i modes lose %f of the energy', (modes, lost) => {
    expectBetween(finish(reduce(taskOf(smooth, { modes }))).basis.energyLost / lost, 0.95, 1.05);
  });

  test('the start has the known coordinates and uncontrolled cost', () => {
    const task = taskOf(smooth);
    const { model, starts } = task;
    const w = finish(reduce(task)).subspace.project(starts[0]);
    [0.9125, 0.0262, 0.0035].forEach((size, k) => expectBetween(Math.abs(w[k]) - size, -2e-4, 2e-4));
    let cost = 0;
    finish(
      stepByEuler(model, starts[0], 0.012, 5, (x, t, u) => (cost += 0.012 * model.runningCost(x, u, t)), ''),
    );
    expectBetween(cost / 2.045, 0.99, 1.01);
  });

  test('on the tight box, cost and value are near the optimum 0.2795', () => {
    const task = taskOf(smooth);
    const solution = finish(solvePodHjb(task));
    expectBetween(solution.metrics.eulerCost, 0.279, 0.286);
    expectBetween(solution.value(task.starts[0], 0) / 0.2795, 0.95, 1.05);
    expect(solution.value(task.starts[0], 5)).toBe(0);
  });

  test('on the box of the thesis, so is the cost', () => {
    expectBetween(
      finish(solvePodHjb(taskOf(smooth, { constantControls: undefined }))).metrics.eulerCost,
      0.279,
      0.286,
    );
  });
});

test('Test 2 costs little more than the optimum 0.3037', () => {
  expectBetween(finish(solvePodHjb(taskOf(kinked))).metrics.eulerCost, 0.303, 0.315);
});

describe('Test 6', () => {
  test('the feedback finds that u = 0 is best', () => {
    const task = taskOf(nonlinear);
    const { control, metrics } = finish(solvePodHjb(task));
    const chosen = [];
    const steer = (x, t, u) => {
      control(x, t, u);
      chosen.push(u[0]);
    };
    finish(stepByEuler(task.model, task.starts[0], 0.00625, 1, steer, ''));
    expect(chosen.filter((u) => u === 0).length).toBeGreaterThanOrEqual(0.95 * 160);
    expect(metrics.eulerCost).toBeLessThan(1e-3);
  });

  test('the printed Euler step is refused as unstable', () => {
    expect(() => taskOf(nonlinear, { eulerStep: 0.0125 })).toThrow(/eulerStep: .*unstable/);
  });
});
