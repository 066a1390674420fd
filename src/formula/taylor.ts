/** Taylor expansion of any formula, by arithmetic on truncated polynomials. */
import { addScaled, allFinite } from '../numerics/dense';
import { applySeries, constant, type Polynomial, product } from '../numerics/polynomial/algebra';
import type { Monomials } from '../numerics/polynomial/monomials';
import { powerSeries, SERIES } from '../numerics/polynomial/series';
import { evaluate } from './evaluate';
import { apply, type Expr, number, type Operator } from './tree';

/** The formula has a kink, a jump or a pole at the point of expansion. */
export class NotSmooth extends Error {
  override name = 'NotSmooth';
  /** The operation at fault, as it is typed. */
  readonly operator: Operator;

  constructor(operator: Operator) {
    super(`"${operator}" has no Taylor series at this point`);
    this.operator = operator;
  }
}

const isConstant = (p: Polynomial): boolean => p.every((value, i) => i === 0 || value === 0);
const scaled = (p: Polynomial, factor: number): Polynomial => p.map((value) => factor * value);

function combined(a: Polynomial, factor: number, b: Polynomial): Polynomial {
  const sum = a.slice();
  addScaled(sum, factor, b);
  return sum;
}

function operate(space: Monomials, degree: number, operator: Operator, args: Polynomial[]): Polynomial {
  const [a, b] = args;
  const next = (name: Operator, ...operands: Polynomial[]): Polynomial =>
    operate(space, degree, name, operands);
  const raised = (base: Polynomial, exponent: number): Polynomial =>
    applySeries(space, powerSeries(base[0], exponent, degree), base);
  const atPoint = (): number => evaluate(apply(operator, ...args.map((arg) => number(arg[0]))));
  /** Beside a switch the formula is one of its branches; on the switch it is neither. */
  const demandOffSwitch = (distance: Polynomial): void => {
    if (distance[0] === 0 && !isConstant(distance)) throw new NotSmooth(operator);
  };
  switch (operator) {
    case '+':
      return combined(a, 1, b);
    case '-':
      return combined(a, -1, b);
    case 'negate':
      return scaled(a, -1);
    case '*':
      return product(space, a, b, degree);
  }
  if (args.every(isConstant)) return constant(space, atPoint(), degree);
  switch (operator) {
    case '/':
      return product(space, a, raised(b, -1), degree);
    case '^':
      return isConstant(b) ? raised(a, b[0]) : next('exp', next('*', b, next('log', a)));
    case 'abs':
      demandOffSwitch(a);
      return scaled(a, Math.sign(a[0]));
    case 'min':
    case 'max': {
      const value = atPoint();
      const [chosen, ...tied] = args.filter((arg) => arg[0] === value);
      for (const other of tied) demandOffSwitch(combined(chosen, -1, other));
      return chosen ?? constant(space, NaN, degree);
    }
    case 'mod':
      return combined(a, -next('floor', next('/', a, b))[0], b);
    case 'atan2': {
      const across = combined(scaled(a, b[0]), -a[0], b);
      return next('atan', next('/', across, combined(scaled(b, b[0]), a[0], a))).with(0, atPoint());
    }
    case 'floor':
      demandOffSwitch(a.with(0, a[0] % 1));
      return constant(space, atPoint(), degree);
  }
  if (operator in SERIES) return applySeries(space, SERIES[operator as keyof typeof SERIES](a[0], degree), a);
  const isLogic = operator === 'and' || operator === 'or';
  for (const distance of isLogic || !b ? args : [combined(a, -1, b)]) demandOffSwitch(distance);
  return constant(space, atPoint(), degree);
}

/**
 * The formulas with polynomials in place of their variables, up to a degree. Parts that are one object are expanded
 * once. Throws `NotSmooth`.
 */
export function expand(
  space: Monomials,
  exprs: readonly Expr[],
  inputs: ReadonlyMap<string, Polynomial>,
  degree: number = space.degree,
): Polynomial[] {
  const known = new Map<Expr | string, Polynomial>();
  const size = space.start[degree + 1];
  const work = (expr: Expr): Polynomial => {
    if (expr.kind === 'number') return constant(space, expr.value, degree);
    if (expr.kind === 'variable') {
      const input = constant(space, 0, degree);
      input.set(inputs.get(expr.name)!.subarray(0, size));
      return input;
    }
    const args = expr.args.map(visit);
    const result = operate(space, degree, expr.operator, args);
    if (!allFinite(result) && args.every(allFinite)) throw new NotSmooth(expr.operator);
    return result;
  };
  const visit = (expr: Expr): Polynomial => {
    const key = expr.kind === 'variable' ? expr.name : expr;
    let result = known.get(key);
    if (!result) known.set(key, (result = work(expr)));
    return result;
  };
  return exprs.map((expr) => visit(expr).slice());
}
