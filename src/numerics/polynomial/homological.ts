/**
 * The linear equations that give each further degree of a value function about a rest point, where the closed loop
 * is x' = Fx or x⁺ = Fx. Known terms and solutions are homogeneous: the coefficients of one degree alone.
 */
import { addScaled, maxNorm, multiply, rowsOf, transpose } from '../dense';
import type { Matrix } from '../matrix-types';
import { blockEigenvalues, diagonalBlocks, realSchur } from '../schur';
import type { Monomials } from './monomials';

type Slices<Result> = Generator<void, Result, void>;

interface Split {
  re: Float64Array;
  im?: Float64Array;
}

/** A sparse linear form, as its real and its imaginary part. */
type Form = Record<'re' | 'im', { variable: number; weight: number }[]>;

const TERMS_PER_SLICE = 20_000;
const MOST_DOUBLINGS = 40;

const entriesOf = (row: ArrayLike<number> = []): Form['re'] =>
  Array.from(row).flatMap((weight, variable) => (weight === 0 ? [] : [{ variable, weight }]));

const formsOf = (re: Matrix, im?: Matrix): Form[] =>
  rowsOf(re).map((row, i) => ({ re: entriesOf(row), im: entriesOf(im && rowsOf(im)[i]) }));

/** p(Mx), where the forms are the rows of M. Horner's rule, with each level holding one degree. */
function* substitute(space: Monomials, degree: number, p: Split, forms: Form[]): Slices<Split> {
  const { variables: n, raised, last, start } = space;
  const isComplex = p.im !== undefined || forms.some(({ im }) => im.length > 0);
  const sums = Array.from({ length: degree + 1 }, (_, depth) => {
    const size = start[degree - depth + 1] - start[degree - depth];
    return { re: new Float64Array(size), im: new Float64Array(isComplex ? size : 0) };
  });
  const addTimes = (
    depth: number,
    sum: Float64Array,
    q: Float64Array,
    form: Form['re'],
    sign: number,
  ): void => {
    const [from, to] = [start[degree - depth - 1], start[degree - depth]];
    for (let i = 0; i < q.length && form.length > 0; i++) {
      const value = sign * q[i];
      if (value === 0) continue;
      const row = n * (from + i);
      for (let k = 0; k < form.length; k++)
        sum[raised[row + form[k].variable] - to] += value * form[k].weight;
    }
  };
  const absorb = (depth: number, j: number): void => {
    const [sum, q] = [sums[depth], sums[depth + 1]];
    addTimes(depth, sum.re, q.re, forms[j].re, 1);
    addTimes(depth, sum.re, q.im, forms[j].im, -1);
    addTimes(depth, sum.im, q.im, forms[j].re, 1);
    addTimes(depth, sum.im, q.re, forms[j].im, 1);
  };
  const clear = (depth: number): void => void [sums[depth].re.fill(0), sums[depth].im.fill(0)];
  const descend = (index: number, depth: number): void => {
    if (depth === degree) {
      sums[depth].re[0] = p.re[index - start[degree]];
      if (isComplex) sums[depth].im[0] = p.im?.[index - start[degree]] ?? 0;
      return;
    }
    clear(depth);
    for (let j = last[index]; j < n; j++) {
      descend(raised[n * index + j], depth + 1);
      absorb(depth, j);
    }
  };
  function* descendInSlices(index: number, depth: number): Slices<void> {
    if (sums[depth].re.length < TERMS_PER_SLICE) return descend(index, depth);
    clear(depth);
    for (let j = last[index]; j < n; j++) {
      yield* descendInSlices(raised[n * index + j], depth + 1);
      absorb(depth, j);
      yield;
    }
  }
  yield* descendInSlices(0, 0);
  return { re: sums[0].re, im: isComplex ? sums[0].im : undefined };
}

type ComplexMatrix = Record<'re' | 'im', Matrix>;

function times(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const [re, im] = [multiply(a.re, b.re), multiply(a.re, b.im)];
  addScaled(re.data, -1, multiply(a.im, b.im).data);
  addScaled(im.data, 1, multiply(a.im, b.re).data);
  return { re, im };
}

/** The unitary G, one block per complex pair, that makes G*TG triangular. */
function triangulariser(T: Matrix): ComplexMatrix {
  const n = T.rows;
  const [re, im] = [0, 1].map(() => ({ rows: n, cols: n, data: new Float64Array(n * n) }));
  for (const block of diagonalBlocks(T)) {
    const at = block.at * (n + 1);
    re.data[at] = 1;
    if (block.size === 1) continue;
    const [pole] = blockEigenvalues(T, block);
    // The eigenvector is (b, λ − a), where the block's first row is (a, b).
    const [b, x, y] = [T.data[at + 1], pole.re - T.data[at], pole.im];
    const length = Math.hypot(b, x, y);
    re.data[at] = re.data[at + n + 1] = b / length;
    re.data[at + n] = x / length;
    re.data[at + 1] = -x / length;
    im.data[at + n] = im.data[at + 1] = y / length;
  }
  return { re, im };
}

/** Forward substitution: each xⱼ∂ᵢ with j > i moves a monomial to a later one. Overwrites the known terms. */
function* solveTriangular(
  space: Monomials,
  degree: number,
  T: ComplexMatrix,
  discount: number,
  { re, im }: Required<Split>,
): Slices<void> {
  const { variables: n, raised, parent, last } = space;
  const first = space.start[degree];
  for (let k = 0; k < re.length; k++) {
    let [a, b] = [discount, 0];
    for (let i = first + k; i > 0; i = parent[i]) {
      a -= T.re.data[last[i] * (n + 1)];
      b -= T.im.data[last[i] * (n + 1)];
    }
    const size = a * a + b * b;
    const [x, y] = [(re[k] * a + im[k] * b) / size, (im[k] * a - re[k] * b) / size];
    re[k] = x;
    im[k] = y;
    // Takes out each factor in turn; `tail` is the product of those after it.
    for (let i = first + k, tail = 0; i > 0; i = parent[i]) {
      const row = n * space.times(parent[i], tail);
      for (let j = last[i] + 1, at = last[i] * n + j; j < n; j++, at++) {
        const later = raised[row + j] - first;
        re[later] += x * T.re.data[at] - y * T.im.data[at];
        im[later] += x * T.im.data[at] + y * T.re.data[at];
      }
      tail = raised[n * tail + last[i]];
    }
    if (k % TERMS_PER_SLICE === TERMS_PER_SLICE - 1) yield;
  }
}

/** Solves discount · p − ∇p·Fx = known in the complex Schur basis of F, where it is triangular. */
export function* solveFlowEquation(
  space: Monomials,
  degree: number,
  F: Matrix,
  known: Float64Array,
  discount: number = 0,
): Slices<Float64Array> {
  const { T, basis } = realSchur(F);
  const G = triangulariser(T);
  const adjoint = { re: transpose(G.re), im: transpose({ ...G.im, data: G.im.data.map((value) => -value) }) };
  const triangle = times(adjoint, times({ re: T, im: { ...T, data: new Float64Array(T.data.length) } }, G));
  const turned = yield* substitute(space, degree, { re: known }, formsOf(transpose(basis)));
  const { re, im = new Float64Array(known.length) } = yield* substitute(
    space,
    degree,
    turned,
    formsOf(G.re, G.im),
  );
  yield* solveTriangular(space, degree, triangle, discount, { re, im });
  const back = yield* substitute(space, degree, { re, im }, formsOf(adjoint.re, adjoint.im));
  return (yield* substitute(space, degree, { re: back.re }, formsOf(basis))).re;
}

/** Solves p(x) − factor · p(Fx) = known by summing its series in doubling lengths. NaN if that diverges. */
export function* solveStepEquation(
  space: Monomials,
  degree: number,
  F: Matrix,
  known: Float64Array,
  factor: number = 1,
): Slices<Float64Array> {
  const p = known.slice();
  let power: Matrix = { ...F, data: F.data.map((value) => value * factor ** (1 / degree)) };
  for (let doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
    const { re: more } = yield* substitute(space, degree, { re: p }, formsOf(power));
    addScaled(p, 1, more);
    if (maxNorm(more) <= 1e-17 * maxNorm(p)) return p;
    power = multiply(power, power);
    yield;
  }
  return p.fill(NaN);
}
