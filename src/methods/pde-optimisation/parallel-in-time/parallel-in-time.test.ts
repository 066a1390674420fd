import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { relativeError } from '../../../../tests/support/solve';
import { posed, solved, typed } from '../../../../tests/support/templates';
import { fromRows, maxNorm, transpose } from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import { finish } from '../../../numerics/sliced-product';
import { thinSvd } from '../../../numerics/svd';
import { AllAtOnce } from './all-at-once';
import { blockOperator, oseenBlock, stokesBlock } from './blocks';
import { Periodic, routine } from './frequencies';
import { VARIANTS } from './method';
import { Spaces } from './spaces';
import { factorSparse } from '../../../numerics/sparse-lu';

async function systemOf(id, inputs) {
  const { model } = modelOf(await posed(id, {}, inputs));
  const system = new AllAtOnce(new Spaces(model.template), model.template, inputs.steps);
  const { levelSize, pressures } = system.spaces;
  const isPin = (k) => [levelSize - pressures, levelSize - 2 * pressures].includes(k % levelSize);
  const unit = (k) => new Float64Array(system.levels * levelSize).with(k, 1);
  return { model, system, isPin, unit };
}
const distance = (a, b) => maxNorm(a.map((value, k) => value - b[k]));

test('the error on 16 × 16 cells is that of an independent computation', { tags: ['long'] }, async () => {
  const { error } = await solved(posed('stokes-exact', {}, { cells: 16 }), { tolerance: 1e-6 });
  expect(relativeError(error, 5.88e-4)).toBeLessThan(0.1);
});

test.each([
  ['stokes-variants-paper', 26, 8],
  ['oseen-cavity-paper', 3, 2],
])('%s takes the published iterations', { tags: ['long'] }, async (id, inner, spread) => {
  const { iteration, innerIterations } = await solved(posed(id));
  expect(Math.abs(iteration - 3)).toBeLessThanOrEqual(1);
  expect(Math.abs(innerIterations - inner)).toBeLessThanOrEqual(spread);
});

test('each block, solved tightly, inverts its frequency', async () => {
  const { system, isPin } = await systemOf('stokes-variants', { cells: 2, steps: 11 });
  const { spaces, tau } = system;
  const d = { re: 1 - Math.cos(1), im: Math.sin(1) };
  const right = new Float64Array(2 * spaces.levelSize).map((_, k) => (isPin(k) ? 0 : Math.sin(k * k)));
  for (const block of [
    stokesBlock(spaces, d, tau, 1e-14),
    oseenBlock(spaces, factorSparse(spaces.M), d, tau, 1e-14),
  ]) {
    const image = right.slice();
    blockOperator(spaces, d, tau)(block(right).x, image);
    expect(distance(image, right)).toBeLessThan(1e-9);
  }
});

test('with exact blocks the preconditioned system differs from I in rank at most twice the velocities', async () => {
  const { system, isPin, unit } = await systemOf('stokes-variants', { cells: 2, steps: 5 });
  const { spaces, tau, levels } = system;
  const exact = ({ frequency, right }) => {
    const angle = (2 * Math.PI * frequency) / levels;
    return stokesBlock(spaces, { re: 1 - Math.cos(angle), im: Math.sin(angle) }, tau, 1e-11)(right);
  };
  const periodic = new Periodic({ variant: 'non-constant', levels, tau }, exact, []);
  const kept = [...unit(0).keys()].filter((k) => !isPin(k));
  const columns = kept.map((k) =>
    finish(periodic.apply(system.apply(unit(k)))).map((value, i) => value - Number(i === k)),
  );
  expect(thinSvd(fromRows(columns), 1e-7).values.length).toBeLessThanOrEqual(4 * spaces.inner.length);
});

test.each([...VARIANTS.map((variant) => ['stokes-variants', variant]), ['oseen-cavity', 'oseen']])(
  'on %s, %s agrees with a direct solve',
  async (id, variant) => {
    const inputs = { cells: 3, steps: 5 };
    const { system, isPin, unit } = await systemOf(id, inputs);
    const columns = Array.from(unit(0), (_, k) => (isPin(k) ? unit(k) : system.apply(unit(k))));
    const direct = solveLu(factorLu(transpose(fromRows(columns))), system.rightSide().right);
    const { J } = await solved(posed(id, {}, inputs), { variant, tolerance: 1e-10 });
    expect(relativeError(J, system.cost(direct))).toBeLessThan(1e-6);
  },
);

test('only the constant variant needs many more iterations with more steps', async () => {
  const count = async (variant, steps) =>
    (await solved(posed('stokes-variants', { beta: 0.1 }, { cells: 3, steps }), { variant })).iteration;
  expect(await count('constant', 128)).toBeGreaterThan(1.4 * (await count('constant', 16)));
  expect(await count('non-constant', 128)).toBeLessThanOrEqual(12);
});

test('a colleague’s blocks give the same result', async () => {
  const { model, system } = await systemOf('oseen-cavity', { cells: 3, steps: 8 });
  const [serve, answers] = [routine(model), []];
  const colleague = {
    send: (request) => answers.push({ answer: serve(request) }),
    receive: () => answers.shift(),
  };
  const [alone, shared] = [[], [colleague]].map((team) =>
    finish(
      new Periodic({ variant: 'oseen', levels: 7, tau: system.tau }, routine(model), team).apply(
        system.rightSide().right,
      ),
    ),
  );
  expect(shared).toEqual(alone);
});

const channel = (inputs) =>
  typed('flow', 'parallel-in-time', {
    beta: 0.01,
    nu: 0.3,
    time: 2,
    steps: 6,
    cells: 3,
    wind1: 2,
    start1: '1 - y^2',
    edge1: '(1 + t)*(1 - y^2)',
    target1: '(1 + t)*(1 - y^2)',
    force1: '1 - y^2',
    exact1: '(1 + t)*(1 - y^2)',
    ...inputs,
  });

test('a channel flow that already meets its target needs no control', async () => {
  const { error, J, warnings } = await solved(channel({}));
  expect(error).toBeLessThan(1e-4);
  expect(J).toBeLessThan(1e-8);
  expect(warnings).toEqual([]);
});

test('an edge that lets more in than out is said', async () => {
  expect((await solved(channel({ edge1: '1 - x' }))).warnings.join()).toMatch(/cannot be free of divergence/);
});
