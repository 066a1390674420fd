import { EigenvalueDecomposition, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { eigenvaluesNear, scattered } from './arnoldi';
import { BandedLu } from './banded-lu';
import { factorCholesky, lowRankFactor, solveCholesky } from './cholesky';
import { add, fromRows, identity, maxNorm, multiply, shift, toRows, transpose } from './dense';
import { factorLu, invert, solveLu } from './lu';
import { blockEigenvalues, diagonalBlocks, eigenvalues, realSchur } from './schur';
import { orderSchur } from './schur-order';
import { finish, multiplyInSlices } from './sliced-product';
import { fromEntries, toDense } from './sparse';

const sample = (rows, cols = rows) => ({ rows, cols, data: scattered(rows * cols) });
const gap = (A, B) => maxNorm(add(A, B, -1).data);
const column = (data) => ({ rows: data.length, cols: 1, data });

describe('dense algebra', () => {
  it.each([
    [1, 1, 1],
    [3, 300, 5],
    [70, 9, 66],
  ])('multiplies %i × %i × %i like ml-matrix', (rows, inner, cols) => {
    const [A, B] = [sample(rows, inner), sample(inner, cols)];
    const expected = fromRows(new Oracle(toRows(A)).mmul(new Oracle(toRows(B))).to2DArray());
    expect(gap(multiply(A, B), expected)).toBeLessThan(1e-12);
    expect(gap(finish(multiplyInSlices(A, B)), expected)).toBeLessThan(1e-12);
  });

  it.each([1, 5, 32, 75])('solves and inverts at size %i', (n) => {
    const [A, b] = [sample(n), scattered(n)];
    expect(gap(multiply(A, invert(A)), identity(n))).toBeLessThan(1e-10);
    expect(gap(multiply(A, column(solveLu(factorLu(A), b))), column(b))).toBeLessThan(1e-10);
  });

  it('tells definite from singular', () => {
    const F = sample(3, 8);
    const gram = multiply(transpose(F), F);
    expect(factorCholesky(shift(gram, -1e-12))).toBeUndefined();
    const root = lowRankFactor(gram, 1e-13);
    expect(root.rows).toBe(3);
    expect(gap(multiply(transpose(root), root), gram)).toBeLessThan(1e-13);
    const [definite, b] = [shift(gram, 1), scattered(8)];
    const x = solveCholesky(factorCholesky(definite), b);
    expect(gap(multiply(definite, column(x)), column(b))).toBeLessThan(1e-13);
  });
});

describe('band elimination', () => {
  it('narrows a periodic stencil, and pivots past a zero diagonal', () => {
    const n = 101;
    const entries = Array.from(scattered(n)).flatMap((value, i) => [
      [i, (i + 1) % n, 2 + value],
      [i, (i + n - 1) % n, -1],
    ]);
    const A = fromEntries(n, n, entries);
    const lu = new BandedLu(A);
    expect(lu.bandwidth).toBe(2);
    expect(lu.factor(A.values)).toBe(true);
    const x = scattered(n);
    lu.solve(x);
    expect(gap(multiply(toDense(A), column(x)), column(scattered(n)))).toBeLessThan(1e-11);
  });
});

describe('eigenvalues', () => {
  it.each([2, 3, 10, 41])('agree with ml-matrix at size %i, and can be ordered', (n) => {
    const A = sample(n);
    const expected = new EigenvalueDecomposition(new Oracle(toRows(A))).realEigenvalues.toSorted(
      (a, b) => a - b,
    );
    const found = eigenvalues(A).toSorted((a, b) => a.re - b.re);
    found.forEach(({ re }, i) => expect(re).toBeCloseTo(expected[i], 10));

    const schur = realSchur(A);
    const count = orderSchur(schur, ({ re }) => re < 0);
    const { T, basis } = schur;
    expect(gap(multiply(transpose(basis), multiply(T, basis)), A)).toBeLessThan(1e-11);
    const ordered = diagonalBlocks(T).flatMap((block) => blockEigenvalues(T, block));
    expect(ordered.map(({ re }) => re < 0)).toEqual(ordered.map((_, i) => i < count));
  });

  it('of a cyclic shift, on which plain shifts stall, are roots of unity', () => {
    const cycle = toDense(
      fromEntries(
        6,
        6,
        Array.from({ length: 6 }, (_, i) => [(i + 1) % 6, i, 1]),
      ),
    );
    for (const { re, im } of eigenvalues(cycle)) expect(Math.hypot(re, im)).toBeCloseTo(1, 12);
  });

  it('near a centre are those of the second difference', () => {
    const n = 200;
    const entries = Array.from({ length: n }, (_, i) => [-1, 0, 1].map((k) => [i, i + k, k ? 1 : -2]));
    const A = toDense(fromEntries(n, n, entries.flat().slice(1, -1)));
    const found = eigenvaluesNear(A, 0).toSorted((a, b) => b.re - a.re);
    for (let k = 1; k <= 10; k++)
      expect(found[k - 1].re).toBeCloseTo(2 * Math.cos((k * Math.PI) / (n + 1)) - 2, 9);
  });
});
