import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { odeScenario } from '../../../../tests/support/problems';
import { finishedRun, relativeError } from '../../../../tests/support/solve';
import { posed, solved } from '../../../../tests/support/templates';
import { loadExample } from '../../../catalog/examples';
import { fromRows, identity, add, maxNorm, multiply, rowsOf } from '../../../numerics/dense';
import { factorLu, invert, solveLu } from '../../../numerics/lu';
import { eigenvalues } from '../../../numerics/schur';
import { preconditioner, standAt } from './homotopy';
import { Interface } from './interface';
import { shooting } from './shooting';
import { Vertex } from './system';

const ID = 'tree-shooting';
const THESIS = { guess: 0.5, scheme: 'euler' };

async function firstSystem(options) {
  const { model, starts } = modelOf(await loadExample('shooting-fishery'));
  const root = new Vertex(shooting(model, starts[0], { ...THESIS, shape: 'binary', ...options }).root);
  const { right } = standAt(root);
  for (const vertex of root.all()) vertex.factor(0.01, 0.01);
  return { root, right };
}

test('direct and recursive are exact, at the cost that the theory counts', async () => {
  const { root, right } = await firstSystem({ leaves: 7, steps: 4 });
  const columns = rowsOf(identity(root.end)).map((unit) => {
    const image = unit.slice();
    root.apply(unit, image, 0, 0.01);
    return image;
  });
  const wanted = solveLu(factorLu(fromRows(columns)), right);
  for (const kind of ['direct', 'recursive', 'hook']) {
    for (const vertex of root.all()) vertex.solves = 0;
    const found = preconditioner(root, kind, 0.01)(right);
    for (const { solves, depth, children } of root.all())
      expect(solves).toBe(kind === 'hook' ? 1 : 2 ** (depth + Math.sign(children.length)));
    if (kind !== 'hook') expect(maxNorm(found.map((value, k) => value - wanted[k]))).toBeLessThan(1e-8);
  }
});

test('block Jacobi on the interface contracts, though barely', async () => {
  const S = new Interface((await firstSystem({ leaves: 8, steps: 20 })).root, 0.01);
  const { matrix, places } = S.dense(S.inner);
  const owner = (k) => S.inner.find(({ arcsAt, end }) => places[k] >= arcsAt && places[k] < end);
  const diagonal = {
    ...matrix,
    data: matrix.data.map((value, k) =>
      owner(Math.floor(k / matrix.cols)) === owner(k % matrix.cols) ? value : 0,
    ),
  };
  const poles = eigenvalues(add(identity(matrix.rows), multiply(invert(diagonal), matrix), -1));
  expect(Math.max(...poles.map(({ re, im }) => Math.hypot(re, im)))).toBeCloseTo(0.99911, 4);
});

test('the preconditioners take the known iterations', async () => {
  const binary = await solved(loadExample('shooting-fishery'), { ...THESIS, compare: true });
  const wanted = {
    direct: 1,
    recursive: 1,
    exact_schur: 2,
    hook: 44,
    block_diagonal: 37,
    v: 21,
    v_super: 12,
    w: 20,
    w_super: 12,
    bottom_up: 22,
    even_odd: 21,
  };
  for (const [name, count] of Object.entries(wanted))
    expect(relativeError(binary[`gmres_${name}`], count)).toBeLessThan(0.2);
  const shallow = await solved(loadExample('shooting-fishery'), {
    ...THESIS,
    compare: true,
    shape: 'shallow',
    leaves: 64,
    steps: 3,
  });
  expect(shallow.gmres_hook).toBe(2);
  for (const name of ['v', 'w', 'f', 'bottom_up', 'even_odd'])
    expect(shallow[`gmres_${name}`]).toBeLessThanOrEqual(3);
});

test.each([
  ['direct', 'binary'],
  ['hook', 'shallow'],
  ['v-super', 'binary'],
  ['block-diagonal', 'binary'],
])('%s on a %s tree reaches the same cost', async (solver, shape) => {
  const run = await finishedRun(await loadExample('shooting-fishery'), ID, { ...THESIS, solver, shape });
  expect(run.fly(0).value).toBeCloseTo(0.401733, 5);
});

test.each([
  [
    'an unstable system with a deadline',
    ['y', 'x + x^3 + u'],
    'x^2 + u^2',
    { horizon: { kind: 'finite', time: 3, terminalCost: '5*y^2' } },
  ],
  [
    'bounds, a discount and a moving target',
    ['y + v', '-sin(x) + u'],
    '(x - sin(t))^2 + 0.05*u^2 + v^2',
    {
      controls: [{ name: 'u', min: -0.5, max: 0.5 }, { name: 'v' }],
      horizon: { kind: 'finite', time: 6, discount: 0.2 },
    },
  ],
])('on %s, defaults agree with Pontryagin', async (_, dynamics, cost, fields) => {
  const scenario = odeScenario(dynamics, cost, [1, 0], fields, 6);
  const [run, best] = [
    await finishedRun(scenario, ID),
    (await finishedRun(scenario, 'pontryagin')).fly(0).cost,
  ];
  expect(run.state().status).toBe('converged');
  expect(relativeError(run.fly(0).value, best)).toBeLessThan(1e-3);
  expect(relativeError(run.fly(0).cost, best)).toBeLessThan(1e-3);
});

test('a scenario tree costs what its Riccati recursion says', async () => {
  const [h, p, r] = [0.1, 0.2, 0.1];
  const stepBack = (P, k) => {
    const F = fromRows([
      [1 - h * h * k, h, h * h],
      [-h * k, 1, h],
    ]);
    const W = multiply(fromRows([0, 1, 2].map((j) => [F.data[j], F.data[3 + j]])), multiply(P, F)).data;
    return fromRows(
      [0, 1].map((i) =>
        [0, 1].map((j) => W[3 * i + j] + (i === j ? h : 0) - (W[3 * i + 2] * W[6 + j]) / (W[8] + h * r)),
      ),
    );
  };
  let [whole, broken] = [0, 1].map(() =>
    fromRows([
      [0, 0],
      [0, 0],
    ]),
  );
  for (let step = 18; step >= 0; step--) {
    const mixed = step < 4 ? add(whole, add(broken, whole, -1), p) : whole;
    [whole, broken] = [stepBack(mixed, 6), stepBack(broken, 1.8)];
  }
  const { objective } = await solved(posed('scenario-springs', { p }, { masses: 1, depth: 4, damping: 0 }));
  expect(relativeError(objective, (whole.data[0] * 0.3 ** 2) / 2)).toBeLessThan(1e-6);
});

test.each(['subdomains-poisson', 'subdomains-control'])(
  '%s has an error of second order, on either tree',
  async (id) => {
    const [coarse, fine] = [
      await solved(posed(id, {}, { cells: 8 })),
      await solved(posed(id), { shape: 'shallow' }),
    ];
    expect(relativeError(coarse.error / fine.error, 4)).toBeLessThan(0.1);
  },
);
