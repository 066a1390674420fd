import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LANGUAGES } from '../src/methods/export/program';
import { admit } from '../src/model/controls';
import { checkScenario } from '../src/scenario/schema';
import { Study } from '../src/study/study';
import { CAN_RUN, runExported } from './support/exported';
import { finishedRun } from './support/solve';

const axis = (name, min, max, periodic = undefined) => ({ name, min, max, periodic });
const plane = [axis('x', -2, 2), axis('v', -2, 2)];
const ode = (fields) => ({
  problem: {
    kind: 'ode',
    states: plane,
    controls: [axis('u', -1, 1)],
    dynamics: ['v', '-x + (1 - x^2)*v + u'],
    runningCost: 'x^2 + v^2 + 0.5*u^2',
    horizon: { kind: 'infinite', discount: 0.5 },
    ...fields,
  },
});
const pendulum = {
  states: [axis('theta', '-pi', 'pi', true), axis('omega', -4, 4)],
  controls: [axis('u', -3, 3)],
  dynamics: ['omega', 'sin(theta) + u'],
  runningCost: '1 - cos(theta) + 0.1*omega^2 + 0.1*u^2',
};
const twoControls = {
  controls: [axis('a', -0.8, 1), axis('b', -1, 1)],
  dynamics: ['v + a', 'b - x + 0.3*a'],
  runningCost: 'x^2 + v^2 + a^2 + b^2 + 0.5*a*b',
};
const stepwise = { time: 'discrete', dynamics: ['x + 0.2*v', '0.9*v + 0.3*u'] };
const deadline = { kind: 'finite', time: 1, terminalCost: 'x^2 + 2*v^2' };
const heat = (horizon) => ({
  problem: {
    kind: 'pde',
    field: 'y',
    space: [{ name: 'x', min: 0, max: 1, nodes: 71 }],
    edges: { x: [{ kind: 'dirichlet' }, { kind: 'neumann' }] },
    controls: [axis('u', -2, 2)],
    dynamics: '0.1*y_xx - y^3 + x*u',
    runningCost: 'integral(y^2) + 0.1*u^2',
    horizon,
  },
  starts: ['sin(pi*x)'],
  duration: 2,
});
const EVERY_FUNCTION =
  'u^2 + abs(x)^1.5 + (x < v)/(1 + (v >= 0 and x != 1)) + (x > 1 or v > 1) - -x^2 + sign(x)*tanh(x) + mod(v, 0.7) + ' +
  'floor(x)^2/4 + max(x, v, u) - min(x, u) + 0.1*(atan2(u, 3) + asin(u/2) + acos(u/3) + atan(u) + tan(u/2) + sinh(u) + cosh(u)) + ' +
  '0.1*(log(2 + u) + exp(-u) + sqrt(1 + u)) + 2^(-u)/(3 - u) - (u - (x - v))/8 + 1/2';

const GRID = 'accelerated-policy-iteration';
const coarse = { nodes: 21 };
const CASES = {
  'LQR with a wrapped angle and clipping': [ode(pendulum), 'lqr'],
  'LQR about an equilibrium, in a ball': [
    ode({
      ...twoControls,
      runningCost: '(x - 0.2)^2 + v^2 + a^2 + b^2',
      controlSet: { kind: 'ball', radius: 1 },
    }),
    'lqr',
  ],
  'LQR with a list of controls': [ode({ controlSet: { kind: 'list', vectors: [[-1], [0], [0.5]] } }), 'lqr'],
  'LQR over a finite horizon': [ode({ ...twoControls, horizon: deadline }), 'lqr'],
  'LQR in steps': [ode({ ...stepwise, horizon: { ...deadline, time: 6 } }), 'lqr'],
  'a power series with a wrapped angle': [ode(pendulum), 'albrekht', { degree: 6, region: false }],
  'patches with a wrapped angle': [ode(pendulum), 'patchy-series', { rings: 4, spacing: 0.2, region: false }],
  'a bilinear feedback on balanced modes': [
    ode({ dynamics: ['v + x*u', '-x - v + u'], horizon: { kind: 'infinite' } }),
    'bilinear-taylor',
    { modes: 1, region: false },
  ],
  'a power series on Riccati modes': [
    { ...heat({ kind: 'infinite' }), reduction: { basis: 'riccati', modes: 2 } },
    'albrekht',
    { region: false },
  ],
  'a Galerkin polynomial': [ode(pendulum), 'galerkin', { degree: 4, box: 1, region: false }],
  'a Galerkin feedback that is no polynomial': [
    ode({ dynamics: ['v', '-x + (2 + cos(x))*u'], horizon: { kind: 'infinite' } }),
    'galerkin',
    { degree: 4, box: 1, region: false },
  ],
  'a tensor train with a wrapped angle and two trains': [
    ode(pendulum),
    'tensor-train',
    { sampler: 'sdre', twoBoxes: 'fit' },
  ],
  'a tensor train with a softened bound': [
    ode({ controls: [axis('u', -4, 6)], dynamics: ['v', '-x + (2 + cos(x))*u'] }),
    'tensor-train',
    { basisSize: 8, tolerance: 0.02 },
  ],
  'LQR for a PDE': [heat({ kind: 'infinite' }), 'lqr'],
  'the closed form with its smooth gradient': [ode({}), 'value-iteration', coarse],
  'polished values on a periodic axis': [
    ode({ ...pendulum, horizon: { kind: 'infinite' } }),
    GRID,
    { nodes: 31, polish: 1 },
  ],
  'the quadratic patch and an unbounded control': [
    ode({ controls: [{ name: 'u' }], dynamics: ['v', 'u'], horizon: { kind: 'infinite' } }),
    GRID,
    { nodes: 33, minimisation: 'refined', controls: 5 },
  ],
  'two controls in closed form': [ode(twoControls), 'policy-iteration', { nodes: 13 }],
  'two controls in a ball': [
    ode({ ...twoControls, controlSet: { kind: 'ball', radius: 1 } }),
    GRID,
    { nodes: 11, controls: 5 },
  ],
  'minimum time by samples': [
    ode({ dynamics: ['v', 'u'], runningCost: 1, horizon: { kind: 'target', target: 'x^2 + v^2 <= 0.1' } }),
    GRID,
    { ...coarse, minimisation: 'samples' },
  ],
  'an angle as the control, and a target on the edge': [
    ode({
      controls: [axis('a', '-pi', 'pi', true)],
      dynamics: ['cos(a)', 'sin(a)'],
      runningCost: '1 + 0.2*x^2',
      horizon: { kind: 'target', target: 'x >= 2 and v > 0', terminalCost: '0.1*v' },
    }),
    GRID,
    { ...coarse, minimisation: 'refined', controls: 8 },
  ],
  'an exit cost': [ode({ boundary: { kind: 'value', value: '1 + x*v/8' } }), GRID, coarse],
  'a state constraint': [ode({ dynamics: ['v/4', 'u'], boundary: { kind: 'constraint' } }), GRID, coarse],
  'a grid over a finite horizon': [ode({ dynamics: ['v', 'sin(3*t) + u'], horizon: deadline }), GRID, coarse],
  'a grid in steps': [ode(stepwise), GRID, coarse],
  'a reward that is undefined beyond the box': [
    ode({
      states: [axis('k', 0, 4)],
      controls: [axis('c', 0, 2)],
      dynamics: ['sqrt(k) - 0.2*k - c'],
      runningCost: 'log(c)',
      sense: 'maximize',
      horizon: { kind: 'finite', time: 2 },
    }),
    GRID,
    { nodes: 41 },
  ],
  'every function of the formula language': [
    ode({ runningCost: EVERY_FUNCTION }),
    GRID,
    { nodes: 11, controls: 7 },
  ],
  'POD-HJB over a finite horizon': [heat({ kind: 'finite', time: 1 }), 'pod-hjb', { modes: 2, nodes: 11 }],
  'POD-HJB over an infinite horizon': [
    heat({ kind: 'infinite', discount: 1 }),
    'pod-hjb',
    { modes: 2, nodes: 11 },
  ],
};

/** States in and around the box, some near its middle, with the control that the app gives there. */
async function solved({ reduction, ...scenario }, method, options = {}) {
  const study = new Study(checkScenario({ version: 1, ...scenario, runs: [{ method, options, reduction }] }));
  const [run] = study.runs;
  await run.start();
  run.advance(Infinity);
  expect(run.state()).toMatchObject({ error: undefined, exportable: true });
  const { model, starts } = study.setting;
  const shares = fc.sample(fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })), {
    seed: 1,
    numRuns: 150 * (model.stateCount + 2),
  });
  const random = () => shares.pop() / 2 ** 30;
  const points = Array.from({ length: 150 }, (_, index) => {
    const spread = [1, 1.6, 0.15][index % 3];
    const size = 2 * random() - 0.5;
    const x = Float64Array.from(model.states, ({ min, max }, i) =>
      model.field
        ? size * starts[0][i] + 0.2 * (random() - 0.5)
        : (min + max) / 2 + spread * (random() - 0.5) * (max - min),
    );
    const t = (1.2 * random() - 0.1) * Math.min(model.horizon.time, 10);
    const u = new Float64Array(model.controlCount);
    run.solution.control(x, t, u);
    admit(model.controls, u);
    return { x, t, u };
  });
  return { run, points };
}

async function expectSameControl({ run, points }, language, title = undefined) {
  // Octave interprets loops slowly.
  const tried = language === 'matlab' ? points.slice(0, 18) : points;
  const found = runExported(await run.exportController(language, title), language, tried, tried[0].u.length);
  expect(found).toHaveLength(tried.length);
  const misses = tried.flatMap(({ x, t, u }, k) =>
    u.every((entry, j) => Math.abs(entry - found[k][j]) <= 1e-6)
      ? []
      : [`x = ${x.slice(0, 3)}, t = ${t}: ${found[k]}, not ${u}`],
  );
  expect(misses).toEqual([]);
}

describe.each(Object.entries(CASES))('%s', (_, [scenario, method, options]) => {
  let solution;
  for (const language of LANGUAGES) {
    test.skipIf(!CAN_RUN[language])(
      `gives the app's control in ${language}`,
      { timeout: 60_000 },
      async () => {
        await expectSameControl(await (solution ??= solved(scenario, method, options)), language);
      },
    );
  }
});

describe.each(LANGUAGES)('text in %s', (language) => {
  test.skipIf(!CAN_RUN[language])('stays in its comment, and names stay out of the code', async () => {
    const title = 'coding: utf-7\nLEAK\r*/ LEAK /* """ \'\'\' \\\nLEAK\n%{\n%}\nLEAK\u2028LEAK\0 θ ??/ \\';
    const solution = await solved(
      ode({
        states: [axis('lambda', -2, 2), axis('end', -2, 2)],
        controls: [axis('double', -1, 1)],
        dynamics: ['end', 'double'],
        runningCost: 'lambda^2 + double^2',
      }),
      GRID,
      { nodes: 11 },
    );
    const { code } = await solution.run.exportController(language, title);
    const lines = code.split(/[\n\r\u2028]/).filter((line) => /LEAK|lambda/.test(line));
    expect(lines.length).toBeGreaterThan(1);
    for (const line of lines) expect(line).toMatch(/^(?:#|%|\/\/) /);
    expect(lines.join('\n')).not.toMatch(/\\|\*\/|"""|%\{|\?\?/);
    await expectSameControl(solution, language, title);
  });
});

test('a run without a feedback law says so', async () => {
  const run = await finishedRun(ode({}), 'uncontrolled');
  expect(run.state().exportable).toBe(false);
  await expect(run.exportController('c')).rejects.toThrow(/no feedback law to export/);
});

test('a controller that is too large is refused with advice', { timeout: 60_000 }, async () => {
  const line = ode({
    states: [axis('x', -1, 1)],
    dynamics: ['u'],
    runningCost: 'x^2',
    horizon: { kind: 'finite', time: 1 },
  });
  const run = await finishedRun(line, GRID, {
    nodes: 5201,
    step: 0.001,
    controls: 2,
    minimisation: 'samples',
  });
  await expect(run.exportController('python')).rejects.toThrow(/the limit is 60 MB\. Try fewer "nodes"/);
});
