import { describe, expect, test } from 'vitest';
import { addScaled, dot, fromRows, maxNorm } from '../dense';
import { Random } from '../random';
import { finish } from '../sliced-product';
import { addProduct, compose, constant, gradient, partOf, product } from './algebra';
import { solveFlowEquation, solveStepEquation } from './homological';
import { monomialCount, Monomials } from './monomials';

const random = new Random(9);
const draw = (length) => Float64Array.from({ length }, () => 2 * random.uniform() - 1);
const valueOf = (space, p, point) => dot(p, space.evaluate(point));

test('monomials are numbered once each, by degree', () => {
  const space = new Monomials(4, 5);
  expect([monomialCount(12, 4), space.count]).toEqual([1820, 126]);
  for (let i = 0; i < space.count; i++) {
    const exponents = space.exponents(i);
    expect(space.indexOf(exponents)).toBe(i);
    expect(space.degreeOf(i)).toBe(exponents.reduce((a, b) => a + b));
    expect(space.exponentOf(i, 2)).toBe(exponents[2]);
  }
});

test('products and compositions have the values that they should', () => {
  const space = new Monomials(3, 6);
  const [a, b, point] = [draw(20), draw(20), draw(3)];
  expect(valueOf(space, product(space, a, b), point)).toBeCloseTo(
    valueOf(space, a, point) * valueOf(space, b, point),
    12,
  );
  for (const offset of [0, 0.7]) {
    const inner = [0, 1, 2].map(() => draw(10).with(0, offset));
    const image = inner.map((one) => valueOf(space, one, point));
    const whole = compose(space, a, inner);
    expect(valueOf(space, whole, point)).toBeCloseTo(valueOf(space, a, image), 11);
    const cut = compose(space, a, inner, 2);
    addScaled(cut, -1, whole);
    expect(maxNorm(cut)).toBeLessThan(1e-13);
  }
});

describe.each([
  [
    'complex poles',
    [
      [-0.2, 0.6, 0.1, 0],
      [-0.5, -0.3, 0, 0.2],
      [0.1, 0, -0.1, -0.7],
      [0, 0.1, 0.4, -0.4],
    ],
  ],
  [
    'a Jordan block',
    [
      [-0.5, 1, 0, 0],
      [0, -0.5, 1, 0],
      [0, 0, -0.5, 0],
      [0.3, 0, 0, -0.2],
    ],
  ],
])('with %s', (_, rows) => {
  const space = new Monomials(4, 5);
  const F = fromRows(rows);
  const field = rows.map((row) => Float64Array.of(0, ...row));
  const known = draw(56);
  const whole = (part) => {
    const p = constant(space, 0);
    partOf(space, p, 5).set(part);
    return p;
  };

  test('the equation of a flow is solved', () => {
    const p = whole(finish(solveFlowEquation(space, 5, F, known, 0.3)));
    const residual = whole(known);
    addScaled(residual, -0.3, p);
    gradient(space, p).forEach((slope, i) => addProduct(space, residual, slope, field[i]));
    expect(maxNorm(residual)).toBeLessThan(1e-13 * maxNorm(p));
  });

  test('the equation of a step is solved', () => {
    const p = whole(finish(solveStepEquation(space, 5, F, known, 0.9)));
    const residual = whole(known);
    addScaled(residual, -1, p);
    addScaled(residual, 0.9, compose(space, p, field));
    expect(maxNorm(residual)).toBeLessThan(1e-13 * maxNorm(p));
  });
});
