/** Identities that turn a function of several variables into sums and products of simpler ones. */
import { add, build, divide, multiply, power, subtract, sum } from './simplify';
import { type Expr, number, variablesOf } from './tree';

export const MOST_POWER = 40;

export class NotSeparable extends Error {}

export type Apply = Extract<Expr, { kind: 'apply' }>;

export function summands(expr: Expr, factor: number = 1): Expr[] {
  if (expr.kind === 'apply') {
    const {
      operator,
      args: [a, b],
    } = expr;
    if (operator === '+' || operator === '-')
      return [...summands(a, factor), ...summands(b, operator === '+' ? factor : -factor)];
    if (operator === 'negate') return summands(a, -factor);
    if (operator === '*' && a.kind === 'number') return summands(b, factor * a.value);
    if (operator === '/' && b.kind === 'number') return summands(a, factor / b.value);
  }
  return [multiply(number(factor), expr)];
}

/** The same formula with a function of several variables broken up, by an addition theorem or the like. */
export function brokenUp({ operator, args: [a, b] }: Apply): Expr {
  const one = number(1);
  if (operator === '/' && b.kind === 'apply' && b.operator === '*')
    return divide(divide(a, b.args[0]), b.args[1]);
  if (operator === '/' && variablesOf(b).size <= 1) return multiply(a, divide(one, b));
  if (
    operator === '^' &&
    b.kind === 'number' &&
    Number.isInteger(b.value) &&
    b.value > 1 &&
    b.value <= MOST_POWER
  )
    return multiply(a, power(a, number(b.value - 1)));
  if (operator === '^' && a.kind === 'number' && a.value > 0)
    return build('exp', multiply(number(Math.log(a.value)), b));
  const [first, ...others] = summands(a);
  if (others.length === 0) throw new NotSeparable();
  const pair = (left: Apply['operator'], right: Apply['operator']): Expr =>
    multiply(build(left, first), build(right, sum(others)));
  if (operator === 'exp') return pair('exp', 'exp');
  // Each further summand doubles the work.
  if (others.length > 5) throw new NotSeparable();
  if (operator === 'sin') return add(pair('sin', 'cos'), pair('cos', 'sin'));
  if (operator === 'cos') return subtract(pair('cos', 'cos'), pair('sin', 'sin'));
  throw new NotSeparable();
}
