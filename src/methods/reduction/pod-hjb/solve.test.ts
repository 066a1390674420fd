import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import boundaryControl from '../../../catalog/examples/pde/boundary-control.json';
import tracking from '../../../catalog/examples/pde/tracking.json';
import kinked from '../../../catalog/examples/pod/pod-kinked-heat.json';
import nonlinear from '../../../catalog/examples/pod/pod-nonlinear-heat.json';
import smooth from '../../../catalog/examples/pod/pod-smooth-heat.json';
import { loadExample } from '../../../catalog/examples';
import { checkScenario } from '../../../scenario/schema';
import { solveScenario } from '../../../study/report';
import { podHjb } from './method';
import { solvePodHjb } from './solve';

const heat = await loadExample('heat');
const burgers = await loadExample('burgers');
const dirichlet = (value = '0') => ({ kind: 'dirichlet', value });
const finite = { kind: 'finite', time: 2, terminalCost: 'integral(y^2)' };
const bump = (at) => `exp(-50*(x - ${at})^2)`;

const variant = (changes, starts = heat.starts) => ({
  ...heat,
  problem: { ...heat.problem, ...changes },
  starts,
});

async function solve(scenario, ...runs) {
  const report = await solveScenario(checkScenario({ ...scenario, runs }));
  return report.runs.map((run) => ({ ...run, ...run.starts?.[0] }));
}

const chain = (rows, cols, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_row, j) => entry(i, j)));

describe('with default options the cost is within 2.5% of LQR’s', () => {
  test.each([
    ['an unstable heat equation', heat],
    [
      'a discounted reward with a terminal term',
      variant({
        sense: 'maximize',
        runningCost: '-integral(y^2) - 0.1*u^2',
        horizon: { ...finite, discount: 0.7, terminalCost: '-integral(y^2)' },
      }),
    ],
    [
      'two unstable modes and two controls',
      variant(
        {
          controls: [{ name: 'u' }, { name: 'v' }],
          dynamics: `nu*y_xx + 4.5*y + u*${bump(0.3)} + v*${bump(0.75)}`,
          runningCost: 'integral(y^2) + 0.1*(u^2 + v^2)',
        },
        ['sin(pi*x) + sin(2*pi*x)'],
      ),
    ],
    [
      'control of a Dirichlet edge',
      variant({ edges: { x: [dirichlet(), dirichlet('u')] }, dynamics: 'nu*y_xx + a*y' }),
    ],
    [
      'the same on a finite horizon',
      variant({ edges: { x: [dirichlet(), dirichlet('u')] }, dynamics: 'nu*y_xx + a*y', horizon: finite }),
    ],
    [
      'a warm edge and a set point',
      variant({
        edges: { x: [dirichlet('1'), dirichlet()] },
        dynamics: `nu*y_xx + u*${bump(0.3)}`,
        runningCost: 'integral((y - 1)^2) + 0.1*u^2',
        horizon: { kind: 'infinite', discount: 1 },
      }),
    ],
    [
      'an edge that changes with time',
      variant({
        edges: { x: [dirichlet('sin(3*t)'), { kind: 'neumann', value: 'u' }] },
        dynamics: 'nu*y_xx',
        runningCost: 'integral((y - 0.5)^2) + 0.01*u^2',
        horizon: { kind: 'finite', time: 2 },
      }),
    ],
    [
      'a square',
      variant(
        {
          space: ['x1', 'x2'].map((name) => ({ name, min: 0, max: 1, nodes: 13 })),
          edges: { x1: [dirichlet(), dirichlet()], x2: [dirichlet(), dirichlet()] },
          dynamics: 'nu*(y_x1x1 + y_x2x2) + 2.5*y + u*exp(-20*((x1 - 0.3)^2 + (x2 - 0.4)^2))',
        },
        ['sin(pi*x1)*sin(pi*x2)'],
      ),
    ],
    [
      'a chain of 30 states',
      {
        version: 1,
        problem: {
          kind: 'linear',
          A: chain(30, 30, (i, j) => [-20, 10][Math.abs(i - j)] ?? 0),
          B: chain(30, 1, (i) => Number(i > 5 && i < 15)),
          Q: chain(30, 30, (i, j) => Number(i === j)),
          R: [[1]],
          horizon: { kind: 'infinite' },
        },
        starts: chain(1, 30, () => 1),
        duration: 30,
      },
    ],
    ['the boundary-control example', boundaryControl],
    ['the tracking example', tracking],
    ['Test 1 of the thesis', smooth],
    ['Test 2 of the thesis', kinked],
  ])('for %s', async (_name, scenario) => {
    const own = scenario === tracking ? tracking.runs[0] : { method: 'pod-hjb' };
    const [reduced, lqr] = await solve(scenario, own, { method: 'lqr' });
    expect(reduced.converged).toBe(true);
    expect(Math.abs(reduced.cost / lqr.cost - 1)).toBeLessThan(0.025);
    expect(Math.abs(reduced.value / reduced.cost - 1)).toBeLessThan(0.2);
    expect(reduced.warnings.join()).not.toMatch(/leaves|strays|growing/);
  });
});

test('Burgers’ equation costs under 0.19', async () => {
  const [run] = await solve(burgers, { method: 'pod-hjb', options: { modes: 3 } });
  expect(run.cost).toBeLessThan(0.19);
  expect(run.warnings).toEqual([expect.stringMatching(/value of the 3-mode model/)]);
});

test('Test 6 of the thesis is tracked at no cost', async () => {
  const [run] = await solve(nonlinear, { method: 'pod-hjb' });
  expect(Math.abs(run.cost)).toBeLessThan(1e-6);
});

test('a blow-up that escapes LQR is caught', async () => {
  const scenario = variant({ dynamics: 'nu*y_xx + y^3 + u*exp(-10*(x - 0.4)^2)' }, ['2*sin(pi*x)']);
  const [reduced, lqr] = await solve(scenario, { method: 'pod-hjb' }, { method: 'lqr' });
  expect([reduced.outcome, lqr.outcome]).toEqual(['settled', 'diverged']);
  expect(reduced.warnings).toHaveLength(1);
});

test('a term that is no polynomial is handled better than by its linearisation', async () => {
  const scenario = variant({ dynamics: `nu*y_xx + 2*sin(y) + u*${bump(0.3)}`, horizon: finite });
  const [reduced, lqr] = await solve(scenario, { method: 'pod-hjb' }, { method: 'lqr' });
  expect(reduced.cost).toBeLessThan(lqr.cost);
  expect(reduced.value / reduced.cost).toBeCloseTo(1, 1);
});

test('more modes than the rank give fewer, with a warning', async () => {
  const [run] = await solve(variant({ horizon: finite }), {
    method: 'pod-hjb',
    options: { modes: 3, snapshots: 'free' },
  });
  expect(run.metrics.modes).toBe(1);
  expect(run.warnings.join()).toMatch(/rank 1/);
});

test('the pilot too notices a problem that moves along one shape', async () => {
  const [reduced, lqr] = await solve(
    variant({ dynamics: 'nu*y_xx + a*y + u*sin(pi*x)' }),
    { method: 'pod-hjb' },
    { method: 'lqr' },
  );
  expect(reduced.metrics.modes).toBe(1);
  expect(reduced.cost / lqr.cost).toBeCloseTo(1, 1);
});

test('pictures, doubts and figures speak of the full state', () => {
  const setting = modelOf(variant({ horizon: finite }));
  const options = podHjb.fitOptions(setting, { modes: 2, nodes: 11 });
  expect(podHjb.fitOptions(setting, options)).toEqual(options);
  const [start] = setting.starts;
  const solver = solvePodHjb({ ...setting, options });
  const pictured = [];
  let step = solver.next();
  for (; !step.done; step = solver.next()) pictured.push(step.value.estimate?.value(start, 0));
  const { value, doubt, chart, figures } = step.value;
  expect(new Set(pictured.filter(Number.isFinite)).size).toBeGreaterThan(10);

  const [w, nearest] = [new Float64Array(2), start.slice()];
  chart.project(start, w);
  chart.lift(w, nearest);
  expect(value(nearest, 0)).toBeCloseTo(value(start, 0), 10);
  expect(doubt(start, 0)).toBeUndefined();
  expect(
    doubt(
      start.map((y) => 3 * y),
      0,
    ),
  ).toMatch(/leaves the reduced box/);
  expect(
    doubt(
      start.map((y, i) => y + (-1) ** i),
      0,
    ),
  ).toMatch(/far from the span/);
  expect(figures.map(({ title }) => title)).toEqual([
    'Singular values',
    'Modes',
    'Path in the reduced box',
    'Reduced against full',
  ]);
});

test('what it cannot do is said', async () => {
  expect(podHjb.whyNot(modelOf(variant({ runningCost: 'integral((y - t)^2) + u^2' })).model)).toMatch(
    /finite horizon/,
  );
  expect(() => podHjb.fitOptions(modelOf(heat), { modes: 2, nodes: [5, 5, 5] })).toThrow(
    /nodes: has 3 entries/,
  );
  const [run] = await solve(variant({}, []), { method: 'pod-hjb' });
  expect(run.error).toMatch(/Add a start/);
});
