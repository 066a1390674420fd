/** The functions and constants that a formula may name, with their spellings in MATLAB, NumPy and LaTeX. */
import { apply, number, type Expr, type Operator } from './tree';

export interface KnownFunction {
  least: number;
  most: number;
  build(...args: Expr[]): Expr;
}

const native = (operator: Operator, least = 1, most = least): KnownFunction => ({
  least,
  most,
  build: (...args) => apply(operator, ...args),
});
const derived = (build: (a: Expr) => Expr): KnownFunction => ({ least: 1, most: 1, build });
const reciprocal = (operator: Operator): KnownFunction =>
  derived((a) => apply('/', number(1), apply(operator, a)));
const logarithm = (base: number): KnownFunction =>
  derived((a) => apply('/', apply('log', a), apply('log', number(base))));

// prettier-ignore
const UNARY = [
  'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'exp', 'log', 'sqrt', 'abs', 'sign',
  'floor', 'integral',
] as const;

const CORE = new Map<string, KnownFunction>([
  ...UNARY.map((name) => [name, native(name)] as const),
  ['atan2', native('atan2', 2)],
  ['mod', native('mod', 2)],
  ['min', native('min', 2, Infinity)],
  ['max', native('max', 2, Infinity)],
]);

/** Words that cannot be declared. Any other declared name wins over a built-in one. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set([...CORE.keys(), 'and', 'or']);

export const FUNCTIONS: ReadonlyMap<string, KnownFunction> = new Map([
  ...CORE,
  ['ln', native('log')],
  ['arcsin', native('asin')],
  ['arccos', native('acos')],
  ['arctan', native('atan')],
  ['arctan2', native('atan2', 2)],
  ['sgn', native('sign')],
  ['fabs', native('abs')],
  ['minimum', native('min', 2)],
  ['maximum', native('max', 2)],
  ['pow', native('^', 2)],
  ['power', native('^', 2)],
  ['sec', reciprocal('cos')],
  ['csc', reciprocal('sin')],
  ['cot', reciprocal('tan')],
  ['sech', reciprocal('cosh')],
  ['log10', logarithm(10)],
  ['log2', logarithm(2)],
  ['ceil', derived((a) => apply('negate', apply('floor', apply('negate', a))))],
]);

export const CONSTANTS: ReadonlyMap<string, Expr> = new Map<string, Expr>([
  ['pi', { kind: 'number', value: Math.PI, constant: 'pi' }],
  ['e', { kind: 'number', value: Math.E, constant: 'e' }],
]);
