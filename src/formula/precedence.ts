import type { Expr, Operator } from './tree';

/** How tightly each form binds, for the printers. */
export const LEVEL = {
  or: 1,
  and: 2,
  comparison: 3,
  sum: 4,
  product: 5,
  sign: 6,
  power: 7,
  atom: 8,
} as const;

// prettier-ignore
const LEVELS: Partial<Record<Operator, number>> = {
  or: LEVEL.or, and: LEVEL.and, '<': LEVEL.comparison, '<=': LEVEL.comparison, '>': LEVEL.comparison,
  '>=': LEVEL.comparison, '==': LEVEL.comparison, '!=': LEVEL.comparison, '+': LEVEL.sum, '-': LEVEL.sum,
  '*': LEVEL.product, '/': LEVEL.product, negate: LEVEL.sign, '^': LEVEL.power,
};

export function levelOf(expr: Expr): number {
  if (expr.kind === 'apply') return LEVELS[expr.operator] ?? LEVEL.atom;
  return expr.kind === 'number' && expr.value < 0 ? LEVEL.sign : LEVEL.atom;
}
