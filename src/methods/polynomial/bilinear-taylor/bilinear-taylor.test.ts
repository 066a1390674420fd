import { expect, test } from 'vitest';
import { expectExactDerivatives } from '../../../../tests/support/derivatives';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { loadExample } from '../../../catalog/examples';
import { dot, identity } from '../../../numerics/dense';
import { finish } from '../../../numerics/sliced-product';
import { misfit } from '../../fit';
import { bilinearTaylor } from './method';
import { bilinearOf, projected } from './system';
import { taylorTerms } from './terms';

const ID = 'bilinear-taylor';
const changed = async (id, fields) => {
  const scenario = await loadExample(id);
  return { ...scenario, problem: { ...scenario.problem, ...fields } };
};
const mesh = (nodes) => ({ space: [{ name: 'x', min: -6, max: 6, nodes }] });

test('a scalar system has the series of its closed form', () => {
  const { model } = modelOf(odeScenario(['-x + (x + 1)*u'], '(x^2 + u^2/3)/2', [0.1]));
  const { value } = finish(taylorTerms(model, projected(bilinearOf(model), identity(1), identity(1)), 6));
  [0, 0, 1 / 6, -1 / 18, 1 / 64, -1 / 960, -61 / 18432].forEach((wanted, k) =>
    expect(value[k]).toBeCloseTo(wanted, 12),
  );
});

test('the middle well has the Hankel values and the costs of an independent computation', async () => {
  const run = await finishedRun(await loadExample('fokker-planck-centre'), ID, { modes: 9, degree: 6 });
  const { metrics } = run.state();
  // Those values belong to a cost without the factor 1/2.
  [0.031436, 0.0030585, 0.00091574, 0.00064402].forEach((sigma, k) =>
    expect(relativeError(Math.SQRT2 * metrics[`hankel${k + 1}`], sigma)).toBeLessThan(5e-3),
  );
  [0.1278, 0.116, 0.1149, 0.1152, 0.1147].forEach((cost, k) =>
    expect(metrics[`cost${k + 2}`]).toBeCloseTo(cost, 3),
  );
  expect(metrics.costOpenLoop).toBeLessThan(metrics.cost6);
  expect(relativeError(run.fly(0).cost, metrics.cost6)).toBeLessThan(1e-3);
});

test('ADI finds the modes that the Schur form finds, and a new price keeps them', async () => {
  const options = { modes: 6, degree: 2, compare: false };
  const schur = await finishedRun(await changed('fokker-planck-centre', mesh(250)), ID, options);
  const fine = await changed('fokker-planck-centre', mesh(251));
  const adi = await finishedRun(fine, ID, options);
  for (const name of ['hankel1', 'hankel4'])
    expect(relativeError(adi.state().metrics[name], schur.state().metrics[name])).toBeLessThan(1e-3);
  fine.problem.parameters = { beta: 1e-3 };
  expect((await finishedRun(fine, ID, options, adi)).solution.warmStart).toBe(adi.solution.warmStart);
});

test('a false equilibrium is said', async () => {
  const run = await finishedRun(await changed('fokker-planck-far', { parameters: { beta: 5e-5 } }), ID, {
    modes: 9,
    degree: 5,
  });
  expect(run.state().warnings[0]).toMatch(/degree 5 traps the state at a false equilibrium/);
  expect(run.state().metrics).toMatchObject({ lost2: 0, lost5: 1 });
  expect(run.fly(0).outcome).not.toBe('settled');
});

test.each([
  [
    'an unstable ODE with two controls and a discount',
    odeScenario(['y + x*v', 'x - 0.5*y + (1 + 0.5*y)*u'], 'x^2 + y^2 + u^2 + v^2 + 0.5*u*v', [0.2, 0.1], {
      controls: [{ name: 'u' }, { name: 'v' }],
      horizon: { kind: 'infinite', discount: 0.4 },
    }),
  ],
  [
    'an unstable rod',
    changed('heat', {
      space: [{ name: 'x', min: 0, max: 1, nodes: 21 }],
      dynamics: '0.1*y_xx + 1.2*y + u*(exp(-20*(x - 0.3)^2) + 0.05*x*y)',
    }),
  ],
])('on %s, defaults pay what Pontryagin pays, and V is Al’brekht’s', async (_, given) => {
  const scenario = await given;
  const best = (await finishedRun(scenario, 'pontryagin')).fly(0).cost;
  const { value, cost } = (await finishedRun(scenario, ID)).fly(0);
  expect(relativeError(cost, best)).toBeLessThan(1e-3);
  const series = (await finishedRun(scenario, 'albrekht', { region: false })).fly(0).value;
  expect(relativeError(value, series)).toBeLessThan(1e-4);
});

test('a product of states is refused', () => {
  expect(misfit(bilinearTaylor, modelOf(odeScenario(['x^2 + u'], 'x^2 + u^2', [1])).model)).toMatch(
    /bilinear/,
  );
});

test('a density keeps its mass, and rests near the Gibbs density', async () => {
  const { model, starts } = modelOf(
    await changed('fokker-planck-centre', { ...mesh(1201), potential: 'x^2/2 + u*sin(x)' }),
  );
  const rate = starts[0].slice();
  model.dynamics(starts[0], Float64Array.of(3), 0, rate);
  expect(dot(model.weights, starts[0])).toBeCloseTo(1, 12);
  expect(dot(model.weights, rate)).toBeCloseTo(0, 10);
  expect(model.equilibrium.state[600]).toBeCloseTo(1 / Math.sqrt(2 * Math.PI), 2);
  expectExactDerivatives(modelOf(await changed('fokker-planck-centre', mesh(9))).model);
});

test.each([
  [{ potential: 'x*u^2' }, /linear in the controls/],
  [{ dynamics: 'rho_xx - rho' }, /only the diffusion/],
  [{ edges: { x: [{ kind: 'dirichlet' }, { kind: 'neumann' }] } }, /Neumann edges/],
])('a density with %j is refused', async (fields, message) => {
  const scenario = await changed('fokker-planck-centre', fields);
  expect(() => modelOf(scenario)).toThrow(message);
});
