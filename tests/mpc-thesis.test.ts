/** Chapter 5 of Alla's thesis, on its mesh. Figures are published there unless said to be recomputed. */
import { describe, expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { freeEnding } from '../src/methods/trajectory/ending';
import { certify } from '../src/methods/trajectory/mpc/certificate';
import { gradientOf } from '../src/methods/trajectory/mpc/descent';
import { layoutOf } from '../src/methods/trajectory/mpc/planner';
import { Transcription } from '../src/methods/trajectory/transcription';
import { Random } from '../src/numerics/random';
import { modelOf } from './support/models';
import { finishedRun, relativeError } from './support/solve';

async function certificateOf(id, change = {}, start = undefined) {
  const scenario = await loadExample(id);
  const { model, starts } = modelOf({
    ...scenario,
    problem: { ...scenario.problem, ...change },
    starts: start ? [start] : scenario.starts,
  });
  return certify(model, starts, 0.01);
}

async function runOf(id, options = {}) {
  const scenario = await loadExample(id);
  return finishedRun(scenario, 'mpc', { ...scenario.runs[0].options, tolerance: 1e-6, ...options });
}

describe('the certificate', () => {
  test.each([
    ['mpc-unbounded-paper', 10, 2.46],
    ['mpc-bounded-paper', 14, 1.5],
    ['mpc-weak-diffusion-paper', 30, 5],
    ['mpc-step-paper', 43, 9.99],
  ])('of %s is N = %d with K = %d', async (id, steps, gain) => {
    const certificate = await certificateOf(id);
    expect(certificate.steps).toBe(steps);
    expect(Math.abs(certificate.gain - gain)).toBeLessThan(0.02);
  });

  test('changes sign as recomputed', async () => {
    const { boundAt } = await certificateOf('mpc-unbounded-paper');
    expect(boundAt(10).alpha).toBeCloseTo(0.0139, 3);
    expect(boundAt(9).alpha).toBeCloseTo(-0.006, 3);
  });

  test('sees Test 2 through other units, signs and spelling', async () => {
    const disguise = {
      space: [{ name: 'x', min: 1, max: 3, nodes: 41 }],
      controls: [{ name: 'v', distributed: true, min: 0, max: 0.15 }],
      dynamics: '4*y_xx + 3*y_x - 11*y*(y - 1)*(y + 1) - 2*v',
      runningCost: '5*integral(y^2) + 0.2*integral(v^2)',
    };
    const { steps, gain } = await certificateOf('mpc-bounded', disguise, '0.2*sin(pi*(x - 1)/2)');
    expect([steps, gain]).toEqual([14, expect.closeTo(1.5, 6)]);
  });

  test.each([
    [{ dynamics: 'y_xx + 11*(y + y^3) + u' }, /needs the equation/],
    [{ dynamics: 'y_xx + 11*y + y^2 + u' }, /needs the equation/],
    [{ dynamics: 'y_xx + 11*y + u*(x < 0.9)' }, /needs the equation/],
    [{ dynamics: 'y_xx + (11 + (x > 0.5))*y + u' }, /needs the equation/],
    [{ runningCost: 'integral((y - 0.1)^2 + u^2)' }, /running cost/],
    [{ controls: [{ name: 'u' }] }, /distributed control/],
    [{ horizon: { kind: 'infinite', discount: 1 } }, /without discount/],
    [{ edges: { x: [{ kind: 'neumann' }, { kind: 'dirichlet' }] } }, /both ends/],
    [{ controls: [{ name: 'u', distributed: true, min: -0.2, max: 0 }] }, /K > 1.13 .* at most 1 /],
  ])('is refused for %j', async (change, reason) =>
    expect(await certificateOf('mpc-unbounded', change)).toMatch(reason),
  );
});

describe('the closed loop', () => {
  test.each([
    ['mpc-unbounded-paper', 1.141e-3, 0.0025],
    ['mpc-bounded-paper', 2.584e-3, 0.0035],
    ['mpc-weak-diffusion-paper', 1.506e-3, undefined],
    ['mpc-step-paper', 2.76e-4, undefined],
  ])('of %s pays the recomputed %d, less than u = −Ky, within its bounds', async (id, cost, comparison) => {
    const run = await runOf(id);
    const { status, metrics, warnings, figures } = run.state();
    expect([status, warnings]).toEqual(['converged', []]);
    expect(relativeError(metrics.schemeCost, cost)).toBeLessThan(0.003);
    expect(metrics.schemeCost).toBeLessThan(metrics.comparisonCost);
    if (comparison) expect(relativeError(metrics.comparisonCost, comparison)).toBeLessThan(0.03);
    // The figure holds the plans' own controls, which nothing has clipped afterwards.
    const { min, max } = run.setting.model.controls.axes[0];
    expect(figures.find(({ kind }) => kind === 'field').values.every((u) => min <= u && u <= max)).toBe(true);
  });

  test('on the exact dynamics pays what it does on its scheme', async () => {
    expect(relativeError((await runOf('mpc-bounded-paper')).fly(0).cost, 2.584e-3)).toBeLessThan(0.03);
  });

  test('with θ = 0.1 fails for N = 5 and succeeds for N = 10', async () => {
    const finalNorm = async (steps) =>
      (await runOf('mpc-short-horizon-paper', { steps })).state().metrics.schemeFinalNorm;
    expect(await finalNorm(5)).toBeGreaterThan(0.2);
    expect(await finalNorm(10)).toBeLessThan(1e-3);
  });
});

test('the adjoint gradient matches central differences', async () => {
  const {
    model,
    starts: [start],
  } = modelOf(await loadExample('mpc-short-horizon-paper'));
  const layout = layoutOf(model, { scheme: 'implicit-euler' });
  const scales = { states: start, controls: start, cost: 1 };
  const mesh = Array.from({ length: 11 }, (_, k) => k / 100);
  const problem = new Transcription({ layout, mesh, start, ending: freeEnding(model), scales }, start);
  const random = new Random(1);
  const draw = () => mesh.slice(1).map(() => start.map(() => 10 * random.uniform() - 3));
  const inputs = draw();
  const gradient = gradientOf(problem, problem.follow(start, { inputs }));
  for (const direction of [draw(), draw(), draw()]) {
    const costAt = (h) =>
      problem.follow(start, { inputs: inputs.map((v, k) => v.map((u, j) => u + h * direction[k][j])) }).cost;
    const slope = direction.flatMap((v) => [...v]).reduce((sum, d, i) => sum + d * gradient[i], 0);
    expect(relativeError(slope, (costAt(1e-3) - costAt(-1e-3)) / 2e-3)).toBeLessThan(1e-5);
  }
});
