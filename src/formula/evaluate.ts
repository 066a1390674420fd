import type { Expr, Operator } from './tree';

type Operation = (...args: number[]) => number;

function unexpanded(): never {
  throw new Error('A formula with indices or delays must be written out before it is evaluated.');
}

const OPERATIONS: Record<Operator, Operation> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
  negate: (a) => -a,
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  min: Math.min,
  max: Math.max,
  floor: Math.floor,
  mod: (a, b) => a - b * Math.floor(a / b),
  member: unexpanded,
  delay: unexpanded,
  sum: unexpanded,
  integral: () => {
    throw new Error('An integral must be replaced by a quadrature before it is evaluated.');
  },
};

const NO_VALUES: ReadonlyMap<string, number> = new Map();

/** Walks the tree: right for a few values. Loops should compile the formula with `toCode`. */
export function evaluate(expr: Expr, values: ReadonlyMap<string, number> = NO_VALUES): number {
  if (expr.kind === 'number') return expr.value;
  if (expr.kind === 'apply')
    return OPERATIONS[expr.operator](...expr.args.map((arg) => evaluate(arg, values)));
  const value = values.get(expr.name);
  if (value === undefined) throw new Error(`No value was given for ${expr.name}.`);
  return value;
}
