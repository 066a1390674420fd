import { LEVEL, levelOf } from './precedence';
import type { Expr } from './tree';

/** Plain text that reads back as the same formula. */
export function toText(expr: Expr): string {
  if (expr.kind === 'variable') return expr.name;
  if (expr.kind === 'number') return expr.constant ?? numeral(expr.value);
  const [a, b] = expr.args;
  if (expr.operator === 'member') return `${toText(a)}[${toText(b)}]`;
  const level = levelOf(expr);
  if (level === LEVEL.atom) return `${expr.operator}(${expr.args.map(toText).join(', ')})`;
  if (level === LEVEL.sign) return `-${operand(a, LEVEL.power)}`;
  if (level === LEVEL.power) return `${operand(a, LEVEL.atom)}^${operand(b, LEVEL.power)}`;
  const sign = level === LEVEL.product ? expr.operator : ` ${expr.operator} `;
  return operand(a, level === LEVEL.comparison ? level + 1 : level) + sign + operand(b, level + 1);
}

function operand(expr: Expr, least: number): string {
  return levelOf(expr) < least ? `(${toText(expr)})` : toText(expr);
}

function numeral(value: number): string {
  return Number.isFinite(value) ? String(value) : `(${Math.sign(value) || 0}/0)`;
}
