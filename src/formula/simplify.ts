/**
 * Constant folding and the rules for 0 and 1. A zero factor or numerator removes its term, so that a parameter
 * set to 0 switches the term off. Nothing else widens a domain: x/x and sqrt(x)^2 stay, and 0/0 is NaN.
 */
import { evaluate } from './evaluate';
import { apply, number, type Expr, type Operator } from './tree';

export const isNumber = (expr: Expr, value: number): boolean =>
  expr.kind === 'number' && expr.value === value;

const operandOf = (expr: Expr, operator: Operator): Expr | undefined =>
  expr.kind === 'apply' && expr.operator === operator ? expr.args[0] : undefined;

export function negate(a: Expr): Expr {
  if (a.kind === 'number') return number(0 - a.value);
  return operandOf(a, 'negate') ?? apply('negate', a);
}

export function add(a: Expr, b: Expr): Expr {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value + b.value);
  if (isNumber(a, 0)) return b;
  return isNumber(b, 0) ? a : apply('+', a, b);
}

export function subtract(a: Expr, b: Expr): Expr {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value - b.value);
  if (isNumber(a, 0)) return negate(b);
  return isNumber(b, 0) ? a : apply('-', a, b);
}

export function multiply(a: Expr, b: Expr): Expr {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value * b.value);
  if (b.kind === 'number') return multiply(b, a);
  if (isNumber(a, 0)) return number(0);
  if (isNumber(a, 1)) return b;
  return isNumber(a, -1) ? negate(b) : apply('*', a, b);
}

export function divide(a: Expr, b: Expr): Expr {
  if (a.kind === 'number' && b.kind === 'number') return number(a.value / b.value);
  if (isNumber(a, 0)) return number(0);
  return isNumber(b, 1) ? a : apply('/', a, b);
}

export function power(base: Expr, exponent: Expr): Expr {
  if (exponent.kind !== 'number') return apply('^', base, exponent);
  if (base.kind === 'number') return number(base.value ** exponent.value);
  if (exponent.value === 0) return number(1);
  if (exponent.value === 1) return base;
  // |u|^2 is smooth and quadratic, which derivatives and degrees see only without the bars.
  const unsigned = exponent.value % 2 === 0 ? operandOf(base, 'abs') : undefined;
  return apply('^', unsigned ?? base, exponent);
}

/** Adds in pairs, so that the depth grows with the logarithm of the count. */
export function sum(exprs: readonly Expr[]): Expr {
  if (exprs.length <= 1) return exprs[0] ?? number(0);
  const half = Math.ceil(exprs.length / 2);
  return add(sum(exprs.slice(0, half)), sum(exprs.slice(half)));
}

const BUILDERS: Partial<Record<Operator, (a: Expr, b: Expr) => Expr>> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  '^': power,
  negate,
};

/** `apply` for arguments that are already simplified. */
export function build(operator: Operator, ...args: Expr[]): Expr {
  const builder = BUILDERS[operator];
  if (builder) return builder(args[0], args[1]);
  if ((operator === 'integral' || operator === 'and') && args.some((arg) => isNumber(arg, 0)))
    return number(0);
  const expr = apply(operator, ...args);
  return operator !== 'integral' && args.every((arg) => arg.kind === 'number')
    ? number(evaluate(expr))
    : expr;
}

export function simplify(expr: Expr): Expr {
  return expr.kind === 'apply' ? build(expr.operator, ...expr.args.map(simplify)) : expr;
}
