import { expect, test } from 'vitest';
import { toCode } from './code';
import { polynomialDegree } from './degree';
import { derivative } from './derivative';
import { evaluate } from './evaluate';
import { nearest } from './nearest';
import { parseFormula } from './parse';
import { toText } from './print';
import { simplify, sum } from './simplify';
import { nameToTex, toTex } from './tex';
import { variable } from './tree';

const read = (text: string) => parseFormula(text, { names: new Set(['x', 'y']), allowIntegral: true });
const at = (x: number) =>
  new Map([
    ['x', x],
    ['y', 0],
  ]);

test.each([
  ['x^3', -2, 12],
  ['x^2', 0, 0],
  ['abs(x)', 0, 0],
  ['x*sqrt(x^2 + y^2)', 0, 0],
  ['(x^2 + y^2)^0.5', 0, 0],
  ['sqrt(x)', 0, Infinity],
  ['max(x, 0, -x)', 0, 1],
  ['min(3, 2, x)', 1, 1],
  ['mod(7, x)', 2.5, -2],
  ['floor(x) + (x > 0)', 0, 0],
])('the slope of %s at %d is %d', (text, x, slope) => {
  expect(evaluate(derivative(read(text), 'x'), at(x))).toBeCloseTo(slope, 12);
});

test('|x|^2 has curvature 2 at its kink', () => {
  expect(evaluate(derivative(derivative(read('|x|^2'), 'x'), 'x'), at(0))).toBe(2);
});

test.each([
  ['sin(y)', 0],
  ['x*sin(y)/2', 1],
  ['(x + 1)^(1 + 2)*x', 4],
  ['integral(x^2)', 2],
  ['|x|^2', 2],
  ['1/x', Infinity],
  ['x^y', Infinity],
  ['x^0.5', Infinity],
  ['x > 0', Infinity],
])('%s has degree %d in x', (text, degree) =>
  expect(polynomialDegree(read(text), new Set(['x']))).toBe(degree),
);

test.each([
  ['0*x + 1*y^1', 'y'],
  ['x/x', 'x/x'],
  ['sqrt(x)^2', 'sqrt(x)^2'],
  ['0*(1/0)', '(0/0)'],
])('%s simplifies to %s', (text, simple) => expect(toText(simplify(read(text)))).toBe(simple));

test('a long sum is shallow enough to walk', () => {
  expect(evaluate(sum(Array(100_000).fill(variable('x'))), at(1))).toBe(100_000);
});

test('nested powers give code of linear size', () => {
  expect(toCode(read(`${'('.repeat(50)}x${')^8'.repeat(50)}`), () => 's[0]').length).toBeLessThan(3000);
});

test.each([
  ['theta1', '\\theta_{1}'],
  ['y_xx', 'y_{xx}'],
  ['y_x1x2', 'y_{x_{1} x_{2}}'],
  ['ω_max', '\\omega_{\\mathit{max}}'],
  ['}\\href', '\\textit{??href}'],
])('the name %s is typeset as %s', (name, tex) => expect(nameToTex(name)).toBe(tex));

test.each([
  ['x - (y - 1)', 'x - (y - 1)'],
  ['2*3*-x', '2 \\cdot 3\\,(-x)'],
  ['(-x)^2', '(-x)^{2}'],
  ['(x + 1)/y', '\\frac{x + 1}{y}'],
])('%s is typeset as %s', (text, tex) => expect(toTex(read(text))).toBe(tex));

test('nearest finds slips, and nothing for a stranger', () => {
  const known = ['nodes', 'runningCost', 'x'];
  expect(['ndoes', 'running_cost', 'cost', 'X', 'z'].map((word) => nearest(word, known))).toEqual([
    'nodes',
    'runningCost',
    'runningCost',
    'x',
    undefined,
  ]);
});
