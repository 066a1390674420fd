import { expect, test } from 'vitest';
import { modelOf } from '../../../../tests/support/models';
import { relativeError } from '../../../../tests/support/solve';
import { posed, solved, typed } from '../../../../tests/support/templates';
import { dot } from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import { finish } from '../../../numerics/sliced-product';
import { problemToLatex } from '../../../scenario/latex';
import { Equation, rieszMatrix } from './equation';
import { approximateInverse, spectral } from './preconditioners';
import { pricesOf, ReducedProblem } from './problem';

const coarse = (id, parameters) => posed(id, parameters, { nodes: 20 });

test('the Riesz matrix has its known entries, and nears the exact solution', () => {
  [1.5737875, -0.6744803, -0.0613164].forEach((g, k) =>
    expect(rieszMatrix(1.5, 3, 1).data[k]).toBeCloseTo(g, 6),
  );
  [2, -1, 0].forEach((g, k) => expect(rieszMatrix(2, 3, 1).data[k]).toBeCloseTo(g, 11));
  const middle = (n) =>
    solveLu(factorLu(rieszMatrix(1.5, n, (n + 1) ** 1.5)), new Float64Array(n).fill(1))[(n - 1) / 2];
  expect(middle(39)).toBeCloseTo(0.26349, 5);
  expect(middle(79)).toBeCloseTo(0.26472, 5);
});

test.each(['l-bfgs-b', 'newton'])('%s solves the box test', async (solver) => {
  const free = await solved(await coarse('fractional-box', { alpha: 1.5, beta: 1.5, k: 3 }), { solver });
  expect(relativeError(free.J, 7.089325e-3)).toBeLessThan(1e-4);
  expect(free.atBound).toBe(0);
  const cut = await solved(await coarse('fractional-box', { alpha: 1.5, beta: 1.5, k: 6 }), { solver });
  expect(relativeError(cut.J, 1.553829e-3)).toBeLessThan(1e-4);
  expect(Math.abs(cut.atLower - 45)).toBeLessThanOrEqual(3);
  expect(Math.abs(cut.atBound - cut.atLower - 73)).toBeLessThanOrEqual(3);
});

test.each([
  [1.5, 1.5, 3, 3.08165e-2, 192, 6],
  [1.5, 1.5, 6, 1.960927e-2, 68, 10],
  [1.5, 1.5, 9, 1.957574e-2, 66, 10],
  [1.2, 1.8, 3, 3.728137e-2, 147, 5],
  [1.2, 1.8, 6, 2.582678e-2, 36, 9],
  [1.2, 1.8, 8, 2.572925e-2, 34, 8],
  [1.7, 1.3, 3, 2.840844e-2, 202, 6],
  [1.7, 1.3, 6, 1.793729e-2, 73, 12],
  [1.7, 1.3, 8, 1.791027e-2, 73, 11],
])(
  'the sparse test with the orders %d and %d and λ = 1e-%d',
  async (alpha, beta, k, J, nonzero, published) => {
    const found = await solved(await coarse('fractional-sparse', { alpha, beta, k }));
    expect(relativeError(found.J, J)).toBeLessThan(1e-5);
    expect(Math.abs(found.nonzero - nonzero)).toBeLessThanOrEqual(2);
    expect(found.iteration).toBeLessThanOrEqual(published);
  },
);

test('a price above the largest adjoint switches the control off', async () => {
  const at = async (eta) => solved(await coarse('fractional-sparse', { alpha: 1.5, beta: 1.5, eta }));
  expect(await at(0.0284)).toMatchObject({ nonzero: 0, largestAdjoint: expect.closeTo(0.02837, 5) });
  expect((await at(0.0283)).nonzero).toBeGreaterThan(0);
});

test('the gradient matches differences, and the approximate inverse saves iterations', async () => {
  const data = modelOf(await coarse('fractional-box', { alpha: 1.5, beta: 1.3 })).model.template;
  const equation = new Equation(data, 20);
  const problem = new ReducedProblem(equation, pricesOf(data), spectral(equation));
  const u = equation.target.map((z, k) => 10 * z + Math.sin(k));
  const gradient = u.slice();
  problem.objective(u, gradient);
  const [up, down] = [1.001, 0.999].map((factor) => problem.cost(u.map((value) => factor * value)));
  expect(relativeError((up - down) / 0.002, dot(gradient, u))).toBeLessThan(1e-6);

  for (const [drop, wanted] of [
    [undefined, 30],
    [0.1, 18],
    [0.01, 8],
  ]) {
    const own = new ReducedProblem(
      equation,
      pricesOf(data),
      drop && finish(approximateInverse(equation, drop)),
    );
    own.solveLinear(own.y, equation.target, false, 1e-8);
    expect(relativeError(own.inner[0], wanted)).toBeLessThan(0.3);
  }
});

const plain = (inputs) =>
  typed('fractional', 'fractional-control', {
    alpha: 2,
    beta: 2,
    L1: 2,
    K2: 0.5,
    reaction: 3,
    target: 'sin(pi*x1/2)*sin(pi*x2)',
    lambda: 0.01,
    nodes: 30,
    ...inputs,
  });

test.each([undefined, 'projected-gradient'])(
  'with order 2 on a rectangle, %s finds the closed form',
  async (solver) => {
    const mu = Math.PI ** 2 * 0.75 + 3;
    expect(
      relativeError((await solved(plain({}), { solver })).J, (0.25 * 0.01 * mu ** 2) / (1 + 0.01 * mu ** 2)),
    ).toBeLessThan(1e-3);
  },
);

test('the data are checked, and written as LaTeX', () => {
  expect(() => modelOf(plain({ alpha: 2.5 }))).toThrow(/inputs\.alpha.*at most 2/);
  expect(() => modelOf(plain({ lambda: 'x1' }))).toThrow(/inputs\.lambda.*cannot be used/);
  expect(() => modelOf(plain({ lamda: 1 }))).toThrow(/Did you mean "lambda"/);
  expect(problemToLatex(plain({}))).toContain('K_2 = 0.5');
});
