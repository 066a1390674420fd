import { expect, test } from 'vitest';
import { variablesAbout } from '../numerics/polynomial/algebra';
import { Monomials } from '../numerics/polynomial/monomials';
import { derivative } from './derivative';
import { evaluate } from './evaluate';
import { parseFormula } from './parse';
import { expand, NotSmooth } from './taylor';

const space = new Monomials(2, 4);
const read = (text) => parseFormula(text, { names: new Set('xy') });

function about(text, point) {
  const [x, y] = variablesAbout(space, point);
  return expand(space, [read(text)], new Map(Object.entries({ x, y })))[0];
}

test.each([
  'sin(x*y) - cos(x)/(2 + y) + exp(-x^2)',
  'tan(x) * tanh(y) + sinh(x - y) * cosh(y)',
  'asin(x) + acos(x*y) + atan(y - x)',
  'log(1 + x*y) + sqrt(x + y) + x^y + y^-1.5',
  'atan2(x, -y) + abs(x - y) * max(x, y^2, 0) + mod(5*x, y) + (x < y) * x^3',
])('%s has the derivatives of its formula', (text) => {
  const values = new Map(Object.entries({ x: 0.3, y: 0.7 }));
  about(text, [0.3, 0.7]).forEach((coefficient, i) => {
    let [expr, factorial] = [read(text), 1];
    space.exponents(i).forEach((exponent, j) => {
      for (let e = 1; e <= exponent; factorial *= e++) expr = derivative(expr, 'xy'[j]);
    });
    expect(coefficient).toBeCloseTo(evaluate(expr, values) / factorial, 9);
  });
});

test('whole powers expand about zero', () => {
  expect(about('(x + y)^3', [0, 0]).slice(6, 10)).toEqual(Float64Array.of(1, 3, 3, 1));
});

test.each(['abs(x)', 'sqrt(x)', 'max(x, y)', '1/x', 'sign(y)', 'x^1.5', 'floor(x)', 'x > 0'])(
  '%s is not smooth at zero',
  (text) => expect(() => about(text, [0, 0])).toThrow(NotSmooth),
);
