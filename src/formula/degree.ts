import { simplify } from './simplify';
import type { Expr } from './tree';

/** The total degree in `names` as written (terms that cancel still count), or Infinity if it is no polynomial. */
export function polynomialDegree(expr: Expr, names: ReadonlySet<string>): number {
  return degreeOf(simplify(expr), names);
}

function degreeOf(expr: Expr, names: ReadonlySet<string>): number {
  if (expr.kind === 'number') return 0;
  if (expr.kind === 'variable') return names.has(expr.name) ? 1 : 0;
  const degrees = expr.args.map((arg) => degreeOf(arg, names));
  const highest = Math.max(...degrees);
  if (highest === 0) return 0;
  switch (expr.operator) {
    case '+':
    case '-':
    case 'negate':
    case 'integral':
      return highest;
    case '*':
      return degrees[0] + degrees[1];
    case '/':
      return degrees[1] === 0 ? degrees[0] : Infinity;
    case '^': {
      const exponent = expr.args[1];
      const isWhole = exponent.kind === 'number' && Number.isInteger(exponent.value) && exponent.value > 0;
      return isWhole ? degrees[0] * exponent.value : Infinity;
    }
    default:
      return Infinity;
  }
}
