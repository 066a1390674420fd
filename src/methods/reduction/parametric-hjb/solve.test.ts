import { describe, expect, it, vi } from 'vitest';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { maxNorm } from '../../../numerics/dense';
import { finish } from '../../../numerics/sliced-product';
import { Study } from '../../../study/study';
import { Member } from './members';
import { assemble, directRows, tabulate } from './tables';

const ID = 'parametric-hjb';
const SMALL = { modes: 2, nodes: 15, coarseNodes: 7, depth: 1 };
const slider = (value, min, max) => ({ value, min, max });

function rod(dynamics, parameters, fields = {}) {
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
    edges: { x: [{ kind: 'dirichlet' }, { kind: 'dirichlet' }] },
    controls: [{ name: 'u', min: -3, max: 3 }],
    dynamics,
    runningCost: 'integral(y^2) + 0.05*u^2',
    horizon: { kind: 'infinite' },
    parameters,
    ...fields,
  };
  return { version: 1, problem, starts: ['sin(pi*x)'], duration: 8 };
}

const reaction = (a, nu = 0.1, fields = {}) =>
  rod('nu*y_xx + y/a - a*tanh(y)^3 + u*(0.2 < x < 0.5)', { a: slider(a, 0.5, 2), nu }, fields);

describe('the online phase', async () => {
  const options = { ...SMALL, vary: [1] };
  const first = await finishedRun(reaction(0.7), ID, options);
  const offline = first.solution.warmStart;

  it('reuses the offline phase, and gives what a fresh solve gives', async () => {
    const moved = await finishedRun(reaction(1.83), ID, options, first);
    const fresh = await finishedRun(reaction(1.83), ID, options);
    expect(moved.solution.warmStart).toBe(offline);
    const [start] = moved.setting.starts;
    expect(moved.solution.value(start, 0)).toBe(fresh.solution.value(start, 0));
    expect(moved.solution.value(start, 0)).toBeLessThan(0.8 * first.solution.value(start, 0));
  });

  it.each([
    ['another slider', reaction(0.7, 0.11), options],
    ['another cost', reaction(0.7, 0.1, { runningCost: 'integral(y^2) + u^2' }), options],
    ['a wider range', reaction(2.5), options],
    ['another start', { ...reaction(0.7), starts: ['2*sin(pi*x)'] }, options],
    ['another grid', reaction(0.7), { ...options, nodes: 13 }],
  ])('prepares anew after %s', async (_, scenario, changed) => {
    const { solution } = await finishedRun(scenario, ID, changed, first);
    expect(solution.converged).toBe(true);
    expect(solution.warmStart).not.toBe(offline);
  });

  it('sums the tables of three terms to those of the full model', () => {
    const { setting } = new Study({ ...reaction(0.613), runs: [{ method: ID }] });
    const member = new Member(setting, offline.weights);
    const { prepared } = offline.cells[0];
    const summed = finish(assemble(prepared, prepared.terms, member));
    const direct = finish(tabulate(prepared, member, directRows(prepared, member)));
    expect(prepared.terms.tables).toHaveLength(3);
    expect(maxNorm(summed.map((value, i) => value - direct[i]))).toBeLessThan(1e-10);
  });

  it('asks the full model at a few probes, and at no node', async () => {
    const [run] = new Study({ ...reaction(1.1), runs: [{ method: ID, options }] }).runs;
    const dynamics = vi.spyOn(run.setting.model, 'dynamics');
    await run.start(first);
    run.advance(Infinity);
    expect(run.solution.converged).toBe(true);
    expect(dynamics.mock.calls.length).toBeLessThan(30);
  });

  it('works the tables out anew where a parameter is no factor, and says so', async () => {
    const scenario = rod('0.1*y_xx - sinh(p*y) + u*(x < 0.5)', { p: slider(0.33, 0.1, 0.5) });
    const [summed, direct] = [
      await finishedRun(scenario, ID, SMALL),
      await finishedRun(scenario, ID, { ...SMALL, online: 'direct' }),
    ];
    expect(summed.solution.warnings.join()).toMatch(/worked out anew/);
    const [start] = direct.setting.starts;
    expect(summed.solution.value(start, 0)).toBeCloseTo(direct.solution.value(start, 0), 8);
  });
});

describe('typed problems with default options', () => {
  it('pays within 3% of Pontryagin on an unstable rod with a bounded control', async () => {
    const scenario = rod('0.1*y_xx + a*y - y^3 + u*(0.2 < x < 0.5)', { a: 1.5 });
    const [own, best] = [await finishedRun(scenario, ID), await finishedRun(scenario, 'pontryagin')];
    expect(relativeError(own.fly(0).cost, best.fly(0).cost)).toBeLessThan(0.03);
  });

  it('follows a rest point that moves with the slider, with a discount and a reward', async () => {
    const fields = {
      sense: 'maximize',
      horizon: { kind: 'infinite', discount: 1 },
      parameters: { c: slider(1.3, -2, 2) },
    };
    const run = await finishedRun(odeScenario(['x - c + u'], '2 - (x - c)^2 - u^2', [2.3], fields), ID);
    const { value, cost } = run.fly(0);
    const exact = 2 - (1 + Math.sqrt(5)) / 2;
    expect(Math.abs(cost - exact)).toBeLessThan(2e-3);
    expect(Math.abs(value - exact)).toBeLessThan(0.02);
  });

  it('estimates its error within a factor of two', async () => {
    const run = await finishedRun(odeScenario(['y', 'u'], 'x^2 + y^2 + u^2', [1, 0]), ID);
    const [start] = run.setting.starts;
    const error = run.solution.value(start, 0) - Math.sqrt(3);
    expect(Math.abs(Math.log2(run.solution.valueError(start, 0) / error))).toBeLessThan(1);
  });

  it('keeps to a ball of controls, and pays a little more with a list in it', async () => {
    const paid = async (controlSet) =>
      (await finishedRun(odeScenario(['u'], 'x^2 + u^2', [1], { controlSet }, 8), ID)).fly(0).cost;
    const inBall = await paid({ kind: 'ball', radius: 0.5 });
    // At the bound until x = 1/2, which takes one unit of time, and as the regulator from there.
    expect(relativeError(inBall, 7 / 12 + 1 / 4 + 1 / 4)).toBeLessThan(0.002);
    const sizes = [0.02, 0.1, 0.25, 0.5];
    const inList = await paid({ kind: 'list', vectors: [[0], ...sizes.flatMap((u) => [[u], [-u]])] });
    expect(inList).toBeGreaterThan(inBall);
    expect(inList).toBeLessThan(1.02 * inBall);
  });

  it('gives no value where the control is too weak, and says why', async () => {
    const controls = [{ name: 'u', min: -1, max: 1 }];
    const flight = (await finishedRun(odeScenario(['1.5*x + u'], 'x^2 + u^2', [1], { controls }, 5), ID)).fly(
      0,
    );
    expect(flight.value).toBeNull();
    expect(flight.warnings.join()).toMatch(/cannot be brought to rest/);
  });

  it('refuses a cost that is not least at rest, and a slider that does not exist', async () => {
    const scenario = odeScenario(['u - x'], '(x - 1)^2 + u^2', [0]);
    expect((await finishedRun(scenario, ID)).state().error).toMatch(/running cost is least/);
    await expect(finishedRun(reaction(1), ID, { vary: [3] })).rejects.toThrow(/1 for a, 2 for nu/);
  });
});

it('on the Burgers flow beats no control, the more so for larger weights, where LQR loses', async () => {
  const scenario = await loadExample('parametric-burgers');
  const options = { ...scenario.runs[0].options, samples: 10, trials: 2 };
  const heavy = await finishedRun(scenario, ID, options);
  for (const name of ['mu1', 'mu2']) scenario.problem.parameters[name].value = 1;
  const light = await finishedRun(scenario, ID, options, heavy);
  expect(heavy.solution.metrics.hjbOverFree).toBeLessThan(light.solution.metrics.hjbOverFree);
  expect(light.solution.metrics.hjbOverFree).toBeLessThan(1.001);
  expect(light.solution.metrics.lqrOverFree).toBeGreaterThan(1);
});
