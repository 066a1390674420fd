import { describe, expect, it } from 'vitest';
import { scattered } from './arnoldi';
import { add, maxNorm, multiply, transpose } from './dense';
import { conjugateGradients } from './krylov/conjugate-gradients';
import { gmres } from './krylov/gmres';
import { minres } from './krylov/minres';
import { incompleteLu, jacobi } from './krylov/preconditioners';
import { leftDivide } from './lu';
import { ShiftedSystems } from './shifted-systems';
import {
  addSparse,
  applySparse,
  fromEntries,
  multiplySparse,
  sparseIdentity,
  toDense,
  transposeSparse,
} from './sparse';
import { factorSparse } from './sparse-lu';

const sample = (rows, cols) => ({ rows, cols, data: scattered(rows * cols) });
const gap = (A, B) => maxNorm(add(A, B, -1).data);

/** Diffusion and a wind on a square mesh. */
function mesh(side, wind = 0, centre = 4) {
  const entries = [];
  for (let i = 0; i < side * side; i++) {
    entries.push([i, i, centre]);
    if (i % side) entries.push([i, i - 1, -1 - wind], [i - 1, i, -1 + wind]);
    if (i >= side) entries.push([i, i - side, -1], [i - side, i, -1]);
  }
  return fromEntries(side * side, side * side, entries);
}

it('sparse sums, transposes and products match dense ones', () => {
  const [A, X] = [
    fromEntries(3, 5, [
      [0, 4, 2],
      [2, 0, -1],
      [2, 4, 3],
    ]),
    sample(5, 2),
  ];
  const B = fromEntries(3, 5, [
    [1, 1, 7],
    [2, 4, 1],
  ]);
  expect(toDense(addSparse(A, B, 2))).toEqual(add(toDense(A), toDense(B), 2));
  expect(gap(multiplySparse(A, X), multiply(toDense(A), X))).toBeLessThan(1e-15);
  expect(multiplySparse(transposeSparse(A), X, { transposed: true })).toEqual(multiplySparse(A, X));
});

describe.each([false, true])('sparse elimination (transposed: %s)', (transposed) => {
  const times = (A, X) => multiplySparse(A, X, { transposed });
  const scatter = (n) =>
    fromEntries(
      n,
      n,
      Array.from(scattered(3 * n), (value, p) => [
        p % n,
        p < n ? (p + 1) % n : (p * p) % n,
        p < n ? 3 : value,
      ]),
    );
  const arrow = (n) =>
    fromEntries(
      n,
      n,
      Array.from({ length: n }, (_, i) => [
        [i, i, 3],
        [0, i, 0.01],
        [i, 0, -0.02],
      ]).flat(),
    );

  it.each([
    ['one unknown', mesh(1)],
    ['a mesh', mesh(17, 0.4)],
    ['a strong wind', mesh(17, 300)],
    ['an indefinite mesh', mesh(18, 0, 0.37)],
    ['a diagonal', sparseIdentity(300)],
    ['an arrow', arrow(300)],
    ['a matrix with hardly a diagonal', scatter(301)],
  ])('solves %s like dense elimination', (_, A) => {
    for (const cols of [1, 7]) {
      const B = sample(A.rows, cols);
      const expected = leftDivide(transposed ? transpose(toDense(A)) : toDense(A), B);
      expect(gap(factorSparse(A).solve(B, { transposed }), expected)).toBeLessThan(
        1e-11 * maxNorm(expected.data),
      );
    }
  });

  it('takes real and complex shifts with a mass matrix', () => {
    const [A, E] = [mesh(40, 0.3), mesh(40, 0.1, 9)];
    const systems = new ShiftedSystems(A, E);
    const B = { re: sample(1600, 3), im: transpose(sample(3, 1600)) };
    const shifted = addSparse(A, E, 0.5);
    expect(gap(times(shifted, systems.factor(0.5).solve(B.re, { transposed })), B.re)).toBeLessThan(1e-13);
    const { re, im } = systems.factorComplex({ re: 0.5, im: 2 }).solve(B, { transposed });
    expect(gap(add(times(shifted, re), times(E, im), -2), B.re)).toBeLessThan(1e-13);
    expect(gap(add(times(shifted, im), times(E, re), 2), B.im)).toBeLessThan(1e-13);
  });
});

it('sparse elimination solves scattered patterns of every density, in several pieces or one', () => {
  const noise = scattered(4000);
  for (let trial = 0; trial < 60; trial++) {
    const n = 20 + 4 * trial;
    const node = (p) => Math.floor(Math.abs(noise[p + trial]) * 1e6) % n;
    const entries = Array.from({ length: Math.floor(n * (0.4 + (trial % 6) / 2)) }, (_, p) => [
      node(2 * p),
      node(2 * p + 1),
      noise[p],
    ]);
    const A = addSparse(fromEntries(n, n, entries), sparseIdentity(n), trial % 5 ? 2 : 0.01);
    for (const transposed of [false, true]) {
      const X = factorSparse(A).solve(sample(n, 2), { transposed });
      expect(gap(multiplySparse(A, X, { transposed }), sample(n, 2))).toBeLessThan(1e-13 * maxNorm(X.data));
    }
  }
});

it('sparse elimination refuses singular matrices and NaN', () => {
  expect(new ShiftedSystems(sparseIdentity(200)).factor(-1)).toBeUndefined();
  const A = mesh(20);
  A.values[777] = NaN;
  expect(factorSparse(A)).toBeUndefined();
});

describe.each([
  ['conjugate gradients', conjugateGradients, mesh(15)],
  ['MINRES', minres, mesh(15, 0, 3.5)],
  ['GMRES', gmres, mesh(15, 0.5)],
])('%s', (_, solve, A) => {
  const b = sample(225, 1);
  const apply = (x, out) => applySparse(A, x, out);

  it('agrees with elimination, and sooner when preconditioned', () => {
    const counts = [undefined, jacobi(A), incompleteLu(mesh(15))].map((precondition) => {
      const { x, status, iterations } = solve(apply, b.data, { precondition, tolerance: 1e-12 });
      expect(status).toBe('converged');
      expect(gap({ ...b, data: x }, leftDivide(toDense(A), b))).toBeLessThan(1e-9);
      return iterations;
    });
    expect(counts[2]).toBeLessThan(counts[0]);
  });

  it('names its outcome', () => {
    expect(solve(apply, b.data, { maxIterations: 3 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 3,
    });
    expect(solve(apply, new Float64Array(225))).toMatchObject({ status: 'converged', iterations: 0 });
    expect(solve(apply, b.data, { start: solve(apply, b.data).x }).iterations).toBe(0);
    expect(solve((_x, out) => out.fill(0), b.data).status).toBe('breakdown');
    expect(solve(apply, b.data.with(3, NaN)).status).toBe('breakdown');
  });
});
