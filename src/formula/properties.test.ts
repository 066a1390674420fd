import fc from 'fast-check';
import katex from 'katex';
import { expect, test } from 'vitest';
import { toCode } from './code';
import { derivative } from './derivative';
import { evaluate } from './evaluate';
import { FormulaError, parseFormula } from './parse';
import { toText } from './print';
import { simplify } from './simplify';
import { nameToTex, toTex } from './tex';
import { apply, number, variable, type Expr, type Operator } from './tree';

const settings = { seed: 7, numRuns: 1500 };
const names = new Set(['x', 'theta_1']);
const SMOOTH_UNARY = 'negate sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs';
const SMOOTH_BINARY = '+ - * / ^ atan2 min max';

function trees(unary: string, binary: string) {
  const operators = (list: string) => fc.constantFrom(...(list.split(' ') as Operator[]));
  const leaf = fc.constantFrom(...[0, 1, 2, 3, 0.5].map(number), ...['x', 'x', 'x', 'theta_1'].map(variable));
  const grow = (part: fc.Arbitrary<Expr>) =>
    fc.oneof(
      leaf,
      fc.tuple(operators(unary), part).map((node) => apply(...node)),
      { weight: 3, arbitrary: fc.tuple(operators(binary), part, part).map((node) => apply(...node)) },
    );
  return grow(grow(grow(leaf)));
}

const anyTree = trees(`${SMOOTH_UNARY} sign floor`, `${SMOOTH_BINARY} mod < <= > >= == != and or`);
const coordinate = fc.integer({ min: -200, max: 200 }).map((n) => n / 100 + 0.00317);
const at = (expr: Expr, x: number) =>
  evaluate(
    expr,
    new Map([
      ['x', x],
      ['theta_1', 0.731],
    ]),
  );
const isDefined = (expr: Expr, x: number): boolean =>
  Math.abs(at(expr, x)) < 1e3 && (expr.kind !== 'apply' || expr.args.every((arg) => isDefined(arg, x)));
const render = (tex: string) => katex.renderToString(tex, { strict: 'ignore', throwOnError: true });

test('printed text reads back as the same tree', () => {
  fc.assert(
    fc.property(anyTree, (expr) => void expect(parseFormula(toText(expr), { names })).toEqual(expr)),
    settings,
  );
});

test('compiled code agrees with the walk of the tree', () => {
  fc.assert(
    fc.property(anyTree, coordinate, (expr, x) => {
      fc.pre(isDefined(expr, x));
      const code = toCode(expr, (name) => (name === 'x' ? 'a' : 'b'));
      expect(code).not.toContain('theta');
      expect(new Function('a', 'b', `return ${code}`)(x, 0.731)).toBeCloseTo(at(expr, x), 9);
    }),
    settings,
  );
});

test('simplifying keeps every defined value', () => {
  fc.assert(
    fc.property(anyTree, coordinate, (expr, x) => {
      // The sign of a zero is not kept, and atan2 alone can tell.
      fc.pre(isDefined(expr, x) && !toText(expr).includes('atan2'));
      expect(at(simplify(expr), x)).toBeCloseTo(at(expr, x), 9);
    }),
    settings,
  );
});

test('derivatives agree with central differences', () => {
  const step = 1e-6;
  fc.assert(
    fc.property(trees(SMOOTH_UNARY, SMOOTH_BINARY), coordinate, (tree, x) => {
      const expr = simplify(tree);
      fc.pre([x - step, x, x + step].every((point) => isDefined(expr, point)));
      const slope = at(derivative(expr, 'x'), x);
      // A base that is 0 throughout, as in (x - x)^x, leaves the rules with 0 times infinity.
      fc.pre(Number.isFinite(slope));
      const difference = (at(expr, x + step) - at(expr, x - step)) / (2 * step);
      expect(Math.abs(slope - difference)).toBeLessThan(1e-4 * (1 + Math.abs(slope)));
    }),
    settings,
  );
});

test('KaTeX accepts every formula and every name', () => {
  fc.assert(
    fc.property(anyTree, (expr) => void expect(render(toTex(expr))).toContain('katex')),
    settings,
  );
  const name = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }), fc.stringMatching(/^[axθéж_1]{1,6}$/));
  fc.assert(
    fc.property(name, (text) => void expect(render(`${nameToTex(text)}^2`)).toContain('katex')),
    settings,
  );
});

test('any text gives a tree or an error with a position inside it', () => {
  const pieces =
    "x theta_1 1 2.5 e pi sin max integral ( ) [ ] { } | + - * / ^ ² ½ √ \\frac \\ _ , ; = < ' . θ ˆ and np.".split(
      ' ',
    );
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(' ', ...pieces) }));
  fc.assert(
    fc.property(text, (typed) => {
      try {
        expect(toText(parseFormula(typed, { names, allowIntegral: true }))).not.toBe('');
      } catch (error) {
        if (!(error instanceof FormulaError)) throw error;
        expect(error.span.start).toBeLessThanOrEqual(error.span.end);
        expect(error.span.end).toBeLessThanOrEqual(typed.length);
      }
    }),
    { ...settings, numRuns: 20_000 },
  );
});
