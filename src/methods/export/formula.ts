/** A model's formulas as functions in the export notation. Only slots and numerals are printed, never a name. */
import { LEVEL, levelOf } from '../../formula/precedence';
import type { Expr } from '../../formula/tree';
import type { Formulas } from '../../model/model';
import { numeral } from './printer';

const HELPERS: Partial<Record<string, string>> = { sign: 'sign_of', mod: 'modulo' };
/** Operations on which Python raises an error, or MATLAB goes complex. */
const CAN_FAIL = /\b(?:sqrt|log|pow|exp|asin|acos|sinh|cosh|modulo)\(|\/ [^\d]/;

const isSquare = (expr: Expr): boolean =>
  expr.kind === 'apply' &&
  expr.operator === '^' &&
  expr.args[0].kind === 'variable' &&
  expr.args[1].kind === 'number' &&
  expr.args[1].value === 2;

/** Brackets keep the order of the operations, so that the result is rounded as in the app. */
function operand(expr: Expr, least: number): string {
  const level = isSquare(expr) ? LEVEL.product : levelOf(expr);
  return level >= LEVEL.sum && level < least ? `(${toNotation(expr)})` : toNotation(expr);
}

function toNotation(expr: Expr): string {
  if (expr.kind === 'number') return numeral(expr.value).replace(/^-?\d+$/, '$&.0');
  if (expr.kind === 'variable') {
    if (!/^(?:t|[xu]\d+)$/.test(expr.name))
      throw new Error(`A formula uses "${expr.name}", which is no slot.`);
    return expr.name.replace(/\d+/, '[$&]');
  }
  const { operator, args } = expr;
  const [a, b] = args;
  const level = levelOf(expr);
  if (level < LEVEL.comparison)
    return `truth(${toNotation(a)} != 0 ${operator === 'and' ? '&&' : '||'} ${toNotation(b)} != 0)`;
  if (level === LEVEL.comparison) return `truth(${toNotation(a)} ${operator} ${toNotation(b)})`;
  if (level <= LEVEL.product) return `${operand(a, level)} ${operator} ${operand(b, level + 1)}`;
  if (level === LEVEL.sign) return `-${operand(a, LEVEL.power)}`;
  if (isSquare(expr)) return `${toNotation(a)} * ${toNotation(a)}`;
  const name = operator === '^' ? 'pow' : (HELPERS[operator] ?? operator);
  const [first, ...others] = args.map(toNotation);
  return others.length > 0
    ? others.reduce((left, right) => `${name}(${left}, ${right})`, first)
    : `${name}(${first})`;
}

function assignment(target: string, expr: Expr): string {
  const value = toNotation(expr);
  return `  ${target} ${CAN_FAIL.test(value) ? '?=' : '='} ${value}`;
}

/** `head` is the name with the parameters, among which are those that the formula uses. */
export function scalarFunction(about: string, head: string, expr: Expr): string {
  const value = toNotation(expr);
  const body = CAN_FAIL.test(value)
    ? `${assignment('real value', expr)}\n  return value`
    : `  return ${value}`;
  return `# ${about}\nreal ${head}\n${body}`;
}

/** Defines `name(x, u, t, f)`, which writes the formulas to f. */
export function vectorFunction(about: string, name: string, exprs: Expr[]): string {
  const head = `# ${about}\nvoid ${name}(real x[], real u[], real t, out real f[])`;
  return [head, ...exprs.map((expr, i) => assignment(`f[${i}]`, expr))].join('\n');
}

/** Defines `dynamics(x, u, t, f)` and `running_cost(x, u, t)`. */
export function modelFunctions({ dynamics, runningCost }: Formulas, discrete: boolean): string[] {
  return [
    vectorFunction(discrete ? 'The next state.' : 'The rate of change of the state.', 'dynamics', dynamics),
    scalarFunction(
      'The running cost; a reward is negated.',
      'running_cost(real x[], real u[], real t)',
      runningCost,
    ),
  ];
}
