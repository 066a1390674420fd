import { EigenvalueDecomposition, Matrix as Oracle, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { scattered } from './arnoldi';
import { BandedLu } from './banded-lu';
import { factorCholesky } from './cholesky';
import {
  add,
  allFinite,
  blockAt,
  copy,
  fromRows,
  identity,
  maxNorm,
  multiplyTransposed,
  scale,
  shift,
  submatrix,
  symmetrise,
  toRows,
  transpose,
  zeros,
} from './dense';
import { factorLu, invert, leftDivide } from './lu';
import { addProduct } from './product-kernel';
import { pivotedQr, thinQr } from './qr';
import { solveCare } from './riccati/algebraic';
import { solveLyapunov } from './riccati/lyapunov';
import { eigenvalues, realSchur, transposeSchur } from './schur';
import { applySparse, fromEntries } from './sparse';
import { factorSparse } from './sparse-lu';
import { leadingSvd, thinSvd } from './svd';
import { solveSylvester } from './sylvester';
import { symmetricEigen } from './symmetric-eigen';
import { openWorkspace } from './wasm/workspace';

const sample = (rows, cols = rows) => ({ rows, cols, data: scattered(rows * cols) });
const gap = (A, B) => maxNorm(add(A, B, -1).data);
const spoiled = (A) => ({ ...A, data: A.data.with(A.data.length - A.cols, NaN) });
const diagonal = (values) => fromRows(values.map((value, i) => values.map((_, j) => (i === j ? value : 0))));

function times(A, B) {
  const C = zeros(A.rows, B.cols);
  for (let i = 0; i < A.rows; i++)
    for (let k = 0; k < A.cols; k++)
      for (let j = 0; j < B.cols; j++)
        C.data[i * B.cols + j] += A.data[i * A.cols + k] * B.data[k * B.cols + j];
  return C;
}

const ofRank = (rows, cols, rank) => times(sample(rows, rank), transpose(sample(cols, rank)));
const skew = (Q) => gap(times(transpose(Q), Q), identity(Q.cols));

describe('the product', () => {
  it.each([
    [0, 3, 2],
    [3, 0, 2],
    [2, 3, 2],
    [9, 10, 11],
    [1, 700, 1],
    [37, 41, 1],
    [530, 7, 6],
    [6, 7, 530],
    [198, 261, 13],
  ])('of %i × %i × %i matches the plain loop, and leaves its surroundings alone', (rows, inner, cols) => {
    const [A, B, C] = [sample(rows + 1, inner + 2), sample(inner + 2, cols + 1), sample(rows + 2, cols + 3)];
    const [left, right] = [submatrix(A, 1, 2, rows, inner), submatrix(B, 2, 1, inner, cols)];
    const [product, expected] = [times(left, right), copy(C)];
    product.data.forEach(
      (value, p) => (expected.data[(Math.floor(p / cols) + 1) * C.cols + 1 + (p % cols)] -= 2 * value),
    );
    addProduct(rows, inner, cols, -2, blockAt(A, 1, 2), blockAt(B, 2, 1), blockAt(C, 1, 1));
    expect(gap(C, expected)).toBeLessThan(1e-11);
    expect(gap(multiplyTransposed(transpose(left), right), product)).toBeLessThan(1e-11);
  });

  it('carries a NaN to its own row alone', () => {
    const { data } = multiplyTransposed(transpose(spoiled(sample(13))), sample(13));
    expect(Array.from(data, Number.isNaN)).toEqual(Array.from(data, (_, p) => p >= 12 * 13));
  });
});

describe.each([1, 2, 7, 9, 33, 70])('at size %i', (n) => {
  const A = sample(n);

  it('elimination solves, and flags a zero column and NaN', () => {
    for (const B of [sample(n, 1), sample(n, 5)])
      expect(gap(times(A, leftDivide(A, B)), B)).toBeLessThan(1e-10);
    const singular = { ...A, data: A.data.map((value, p) => (p % n === n >> 1 ? 0 : value)) };
    expect([A, singular, spoiled(A)].map((M) => factorLu(M).singular)).toEqual([false, true, true]);
    expect(allFinite(invert(singular).data)).toBe(false);
  });

  it('Cholesky finds a known factor, and refuses what is not definite', () => {
    const L = shift({ ...A, data: A.data.map((value, p) => (p % n < Math.floor(p / n) ? value : 0)) }, 4);
    const gram = times(L, transpose(L));
    expect(gap(factorCholesky(gram), L)).toBeLessThan(1e-12);
    expect(factorCholesky(shift(ofRank(n, n, n - 1), -1e-9))).toBeUndefined();
    expect(factorCholesky(spoiled(gram))).toBeUndefined();
  });

  it('symmetric eigenpairs match ml-matrix, multiple and huge ones too', () => {
    for (const S of [symmetrise(A), ofRank(n, n, 2), identity(n), zeros(n)]) {
      const { values, vectors } = symmetricEigen(S);
      const V = transpose(fromRows(vectors));
      const expected = new EigenvalueDecomposition(new Oracle(toRows(S)), { assumeSymmetric: true })
        .realEigenvalues;
      expect(gap(fromRows([values]), fromRows([expected.toReversed()]))).toBeLessThan(1e-12);
      expect(gap(times(S, V), times(V, diagonal(values)))).toBeLessThan(1e-12);
      expect(skew(V)).toBeLessThan(1e-13);
      expect(symmetricEigen(scale(S, 1e200)).values[0] / 1e200).toBeCloseTo(values[0], 11);
    }
    expect(symmetricEigen(spoiled(identity(n))).values[0]).toBeNaN();
  });

  it('the Schur form rebuilds the matrix and its transpose', () => {
    for (const M of [A, ofRank(n, n, 2)]) {
      const schur = realSchur(M);
      for (const [{ T, basis }, expected] of [
        [schur, M],
        [transposeSchur(schur), transpose(M)],
      ]) {
        expect(gap(times(transpose(basis), times(T, basis)), expected)).toBeLessThan(1e-12);
        expect(skew(basis)).toBeLessThan(1e-13);
        expect(T.data.every((value, p) => value === 0 || p % n >= Math.floor(p / n) - 1)).toBe(true);
      }
    }
    expect(eigenvalues(spoiled(A))[0].re).toBeNaN();
  });

  it('Sylvester and Lyapunov equations leave no residual, from a matrix or its Schur form', () => {
    const [S, B, C] = [shift(A, -9), sample(6), sample(n, 6)];
    const X = solveSylvester(realSchur(S), B, C);
    expect(gap(add(times(S, X), times(X, B)), C)).toBeLessThan(1e-12);
    const YS = times(solveLyapunov(realSchur(S), symmetrise(A)), S);
    expect(gap(add(YS, transpose(YS)), scale(symmetrise(A), -1))).toBeLessThan(1e-12);
    expect(allFinite(solveSylvester(identity(n), scale(identity(6), -1), C).data)).toBe(false);
  });
});

describe.each([
  [1, 1, 1],
  [9, 1, 1],
  [1, 9, 1],
  [75, 37, 37],
  [37, 75, 37],
  [61, 45, 5],
  [50, 50, 30],
  [5, 4, 0],
])('a %i × %i matrix of rank %i', (rows, cols, rank) => {
  const A = rank === Math.min(rows, cols) ? sample(rows, cols) : ofRank(rows, cols, rank);
  const isUpper = (R, order = [...Array(cols).keys()]) =>
    toRows(R).every((row, i) => [...order].slice(0, i).every((j) => row[j] === 0));

  it('has QR decompositions', () => {
    const [plain, pivoted] = [thinQr(A), pivotedQr(A, 1e-12)];
    expect([plain.Q.cols, pivoted.Q.cols, pivoted.rank]).toEqual([Math.min(rows, cols), rank, rank]);
    for (const { Q, R, order } of [plain, pivoted]) {
      expect(gap(times(Q, R), A)).toBeLessThan(1e-12);
      expect(skew(Q)).toBeLessThan(1e-13);
      expect(isUpper(R, order)).toBe(true);
    }
    for (const factor of [thinQr, pivotedQr]) expect(allFinite(factor(spoiled(A)).R.data)).toBe(false);
  });

  it('has the singular values of ml-matrix', () => {
    const expected = new SingularValueDecomposition(new Oracle(toRows(A)), { autoTranspose: true }).diagonal;
    for (const [{ U, values, V }, count] of [
      [thinSvd(A, 1e-12), rank],
      [leadingSvd(A, 7, 1e-12), Math.min(7, rank)],
    ]) {
      expect(values).toHaveLength(count);
      values.forEach((value, k) => expect(value).toBeCloseTo(expected[k], 11));
      expect(gap(times(A, V), times(U, diagonal(values)))).toBeLessThan(1e-12);
      expect(gap(times(transpose(A), U), times(V, diagonal(values)))).toBeLessThan(1e-11);
      expect(Math.max(skew(U), skew(V))).toBeLessThan(1e-13);
    }
    expect((thinSvd(scale(A, 1e-200)).values[0] ?? 0) * 1e200).toBeCloseTo(expected[0], 11);
    expect(thinSvd(spoiled(A)).values[0]).toBeNaN();
  });
});

it('singular values that fall through twelve decades are right to rounding', () => {
  const expected = Array.from({ length: 60 }, (_, k) => 10 ** (-k / 5));
  const A = times(thinQr(sample(90, 60)).Q, times(diagonal(expected), thinQr(sample(60)).Q));
  const { U, values, V } = thinSvd(A);
  expect(gap(fromRows([values]), fromRows([expected]))).toBeLessThan(1e-14);
  expect(Math.max(skew(U), skew(V))).toBeLessThan(1e-13);
  const leading = leadingSvd(A, 15);
  expect(gap(fromRows([leading.values]), fromRows([expected.slice(0, 15)]))).toBeLessThan(1e-14);
  expect(gap(times(transpose(A), leading.U), times(leading.V, diagonal(leading.values)))).toBeLessThan(1e-14);
});

it('a band longer than one window is solved, with pivoting', () => {
  const n = 30_000;
  const entries = Array.from(scattered(n)).flatMap((value, i) => [
    [i, i, value / 4],
    [i, i ^ 1, 3],
    [i, i + 20, 1],
    [i, i - 20, value],
  ]);
  const A = fromEntries(
    n,
    n,
    entries.filter(([, j]) => j >= 0 && j < n),
  );
  const [lu, x] = [new BandedLu(A), new Float64Array(n)];
  applySparse(A, scattered(n), x);
  expect(lu.factor(A.values)).toBe(true);
  lu.solve(x);
  expect(gap({ ...sample(n, 1), data: x }, sample(n, 1))).toBeLessThan(1e-13);
});

it('repeated solves do not grow the memory of the kernels', () => {
  const sparse = fromEntries(
    40,
    40,
    Array.from({ length: 40 }, (_, i) => [i, (i + 1) % 40, 2]),
  );
  const firstFree = () => {
    solveCare({ A: shift(sample(12), -1), B: sample(12, 2), Q: identity(12), R: identity(2) });
    solveLyapunov(sample(20), identity(20));
    thinSvd(sample(40, 30));
    factorSparse(sparse).solve(sample(40, 3));
    const space = openWorkspace();
    return [space.reserve(0), space.heap.byteLength];
  };
  const first = firstFree();
  for (let round = 0; round < 100; round++) expect(firstFree()).toEqual(first);
});
