/** The five main examples against known figures, and the others against their own run. */
import { describe, expect, it } from 'vitest';
import { EXAMPLES, loadExample } from '../src/catalog/examples';
import { checkScenario } from '../src/scenario/schema';
import { solveScenario } from '../src/study/report';
import { Study } from '../src/study/study';
import { relativeError } from './support/solve';

const runsOf = async (id) => (await solveScenario(await loadExample(id))).runs;

describe('the main examples', () => {
  it('Van der Pol predicts a little more than the true 1.239, and pays nearly that', async () => {
    const [{ value, cost }] = (await runsOf('van-der-pol'))[0].starts;
    expect(Math.abs(value - 1.2658)).toBeLessThan(0.002);
    expect(cost).toBeGreaterThan(1.235);
    expect(cost).toBeLessThan(1.26);
  });

  it('the pendulum swings up under the grid policy, and never under LQR', async () => {
    const [grid, lqr] = await runsOf('pendulum');
    expect(grid.starts[0].cost).toBeLessThan(20);
    expect(Math.hypot(...grid.starts[0].finalState)).toBeLessThan(0.05);
    expect(lqr.warnings.join()).toMatch(/never reaches the equilibrium/);
  });

  it('LQR pays what it predicts on the heat equation', async () => {
    const [{ value, control, cost }] = (await runsOf('heat'))[0].starts;
    expect(relativeError(value, 1.0888)).toBeLessThan(0.005);
    expect(relativeError(control[0], -4.022)).toBeLessThan(0.005);
    expect(relativeError(cost, value)).toBeLessThan(0.005);
  });

  it('POD-HJB and LQR nearly halve the cost of Burgers', async () => {
    const [pod, lqr, free] = (await runsOf('burgers')).map((run) => run.starts[0].cost);
    expect(relativeError(free, 0.3315)).toBeLessThan(0.01);
    expect(relativeError(lqr, 0.1842)).toBeLessThan(0.01);
    expect(pod).toBeLessThan(0.19);
  });

  it('the double integrator costs √3', async () => {
    const [{ value, cost }] = (await runsOf('double-integrator'))[0].starts;
    expect(value).toBeCloseTo(Math.sqrt(3), 10);
    expect(cost).toBeCloseTo(Math.sqrt(3), 5);
  });
});

describe('the catalogue', async () => {
  const ids = EXAMPLES.map(({ id }) => id);
  const classroom = ids.filter((id) => !id.endsWith('-paper'));

  /** The first example of each pairing of a method with a kind of problem. */
  const firsts = new Map();
  for (const id of classroom) {
    const { problem, runs } = await loadExample(id);
    const key = [runs[0].method, problem.template ?? problem.kind].join();
    if (!firsts.has(key)) firsts.set(key, id);
  }

  it('has unique ids', () => expect(new Set(ids).size).toBe(ids.length));

  it.each(ids)('%s is a valid scenario', async (id) => {
    const scenario = await loadExample(id);
    expect(checkScenario(structuredClone(scenario)).runs).toHaveLength(scenario.runs.length);
  });

  for (const id of ids) {
    const tags = classroom.includes(id) ? [] : ['long'];
    it(`${id} keeps its options when they are stored in a link`, { tags }, async () => {
      const { scenario } = new Study(await loadExample(id));
      expect(new Study(structuredClone(scenario)).scenario).toEqual(scenario);
    });
  }

  for (const id of classroom) {
    const tags = [...firsts.values()].includes(id) ? [] : ['long'];
    it(`${id} converges and pays a finite cost`, { tags }, async () => {
      const runs = await runsOf(id);
      for (const run of runs) expect(run).toMatchObject({ converged: true });
      for (const start of runs[0].starts) expect(Number.isFinite(start.cost)).toBe(true);
    });
  }
});
