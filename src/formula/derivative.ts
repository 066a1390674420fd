import { add, build, divide, isNumber, multiply, negate, power, simplify, subtract } from './simplify';
import { number, type Expr, type Operator } from './tree';

const [ZERO, ONE, TWO] = [0, 1, 2].map(number);
const square = (a: Expr): Expr => power(a, TWO);

/** Jumps count as flat; `abs` and norms have slope 0 at their kink; a tie in `min` or `max` takes the first. */
export function derivative(expr: Expr, name: string): Expr {
  return differentiate(simplify(expr), name);
}

function differentiate(expr: Expr, name: string): Expr {
  if (expr.kind === 'number') return ZERO;
  if (expr.kind === 'variable') return expr.name === name ? ONE : ZERO;
  const slopes = expr.args.map((arg) => differentiate(arg, name));
  return slopes.every((slope) => isNumber(slope, 0)) ? ZERO : chainRule(expr.operator, expr.args, slopes);
}

function chainRule(operator: Operator, args: readonly Expr[], slopes: Expr[]): Expr {
  const [a, b] = args;
  const [da, db] = slopes;
  switch (operator) {
    case 'delay':
    case 'member':
    case 'sum':
      throw new Error('A formula with indices must be written out before it is differentiated.');
    case '+':
    case '-':
    case 'negate':
    case 'integral':
      return build(operator, ...slopes);
    case '*':
      return add(multiply(da, b), multiply(a, db));
    case '/':
      return subtract(divide(da, b), divide(multiply(a, db), square(b)));
    case '^':
      return powerRule(a, b, da, db);
    case 'sin':
      return multiply(build('cos', a), da);
    case 'cos':
      return negate(multiply(build('sin', a), da));
    case 'tan':
      return divide(da, square(build('cos', a)));
    case 'asin':
      return divide(da, build('sqrt', subtract(ONE, square(a))));
    case 'acos':
      return negate(chainRule('asin', args, slopes));
    case 'atan':
      return divide(da, add(ONE, square(a)));
    case 'atan2':
      return divide(subtract(multiply(b, da), multiply(a, db)), add(square(a), square(b)));
    case 'sinh':
      return multiply(build('cosh', a), da);
    case 'cosh':
      return multiply(build('sinh', a), da);
    case 'tanh':
      return multiply(subtract(ONE, square(build('tanh', a))), da);
    case 'exp':
      return multiply(build('exp', a), da);
    case 'log':
      return divide(da, a);
    case 'sqrt':
      return divide(da, add(multiply(TWO, build('sqrt', a)), atTipOfNorm(a, da)));
    case 'abs':
      return multiply(build('sign', a), da);
    case 'min':
    case 'max':
      return extremeRule(operator, args, slopes);
    case 'mod':
      return subtract(da, multiply(db, build('floor', divide(a, b))));
    case 'sign':
    case 'floor':
    case '<':
    case '<=':
    case '>':
    case '>=':
    case '==':
    case '!=':
    case 'and':
    case 'or':
      return ZERO;
  }
}

/** 1 where a root's slope would be 0/0, as for sqrt(x^2 + y^2) at the origin, and 0 elsewhere. */
function atTipOfNorm(a: Expr, da: Expr): Expr {
  return build('and', build('==', a, ZERO), build('==', da, ZERO));
}

function powerRule(a: Expr, b: Expr, da: Expr, db: Expr): Expr {
  const isRoot = b.kind === 'number' && b.value > 0 && b.value < 1;
  const base = isRoot ? add(a, atTipOfNorm(a, da)) : a;
  const byBase = multiply(multiply(b, power(base, subtract(b, ONE))), da);
  // A fixed exponent must not bring in log(a), which is undefined for a negative base.
  return isNumber(db, 0) ? byBase : add(byBase, multiply(multiply(power(a, b), build('log', a)), db));
}

function extremeRule(operator: 'min' | 'max', args: readonly Expr[], slopes: Expr[]): Expr {
  if (args.length === 1) return slopes[0];
  const half = Math.ceil(args.length / 2);
  const [a, b] = [args.slice(0, half), args.slice(half)].map((part) =>
    part.length === 1 ? part[0] : build(operator, ...part),
  );
  const [wins, loses] = operator === 'min' ? (['<=', '>'] as const) : (['>=', '<'] as const);
  return add(
    multiply(build(wins, a, b), extremeRule(operator, args.slice(0, half), slopes.slice(0, half))),
    multiply(build(loses, a, b), extremeRule(operator, args.slice(half), slopes.slice(half))),
  );
}
