import type { Expr } from './tree';

const LARGEST_UNROLLED_POWER = 8;
/** A longer base is bound to a name instead of being repeated, so nested powers do not multiply the code. */
const LONGEST_REPEATED_BASE = 40;

/** A JavaScript expression made of `Math`, numerals and slots alone: no character of the user's text is in it. */
export function toCode(expr: Expr, slotOf: (name: string) => string): string {
  if (expr.kind === 'number') return numeral(expr.value);
  if (expr.kind === 'variable') return slotOf(expr.name);
  const args = expr.args.map((arg) => toCode(arg, slotOf));
  const [a, b] = args;
  switch (expr.operator) {
    case '+':
    case '-':
    case '*':
    case '/':
      return `(${a} ${expr.operator} ${b})`;
    case 'negate':
      return `(- ${a})`;
    case '^':
      return powerCode(a, b, expr.args[1]);
    case '<':
    case '<=':
    case '>':
    case '>=':
      return `(${a} ${expr.operator} ${b} ? 1 : 0)`;
    case '==':
    case '!=':
      return `(${a} ${expr.operator}= ${b} ? 1 : 0)`;
    case 'and':
      return `(${a} !== 0 && ${b} !== 0 ? 1 : 0)`;
    case 'or':
      return `(${a} !== 0 || ${b} !== 0 ? 1 : 0)`;
    case 'mod':
      return `((a, b) => a - b * Math.floor(a / b))(${a}, ${b})`;
    case 'integral':
      throw new Error('An integral must be replaced by a quadrature before it is compiled.');
    default:
      return `Math.${expr.operator}(${args.join(', ')})`;
  }
}

function numeral(value: number): string {
  if (Number.isNaN(value)) return '(0 / 0)';
  if (!Number.isFinite(value)) return `(${Math.sign(value)} / 0)`;
  return value < 0 ? `(${value})` : String(value);
}

function powerCode(base: string, exponentCode: string, exponent: Expr): string {
  const count = exponent.kind === 'number' ? Math.abs(exponent.value) : NaN;
  if (!Number.isInteger(count) || count < 1 || count > LARGEST_UNROLLED_POWER) {
    return `Math.pow(${base}, ${exponentCode})`;
  }
  const product = (factor: string): string => Array<string>(count).fill(factor).join(' * ');
  const code =
    base.length <= LONGEST_REPEATED_BASE ? `(${product(base)})` : `((a) => ${product('a')})(${base})`;
  return exponent.kind === 'number' && exponent.value < 0 ? `(1 / ${code})` : code;
}
