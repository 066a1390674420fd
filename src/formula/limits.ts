import { FormulaError, type Span } from './formula-error';
import type { Expr } from './tree';

export const FORMULA_LIMITS = {
  /** Characters. */
  formulaLength: 20_000,
  /** Brackets, signs and powers inside one another. */
  formulaDepth: 100,
  /** Operations that wait for one another, such as the terms of one sum. */
  formulaChain: 1000,
} as const;

/** Keeps the tree within what recursive code can walk. A chain of comparisons repeats its middle terms. */
export function checkTreeSize(root: Expr, span: Span): void {
  const pending: [Expr, number][] = [[root, 0]];
  for (let visited = 0; pending.length > 0; visited++) {
    const [expr, depth] = pending.pop()!;
    if (depth > FORMULA_LIMITS.formulaChain) {
      throw new FormulaError(
        `More than ${FORMULA_LIMITS.formulaChain} operations follow one another. Group the terms in brackets.`,
        span,
      );
    }
    if (visited > 4 * FORMULA_LIMITS.formulaLength) {
      throw new FormulaError('This formula nests too many chains of comparisons.', span);
    }
    if (expr.kind === 'apply') for (const arg of expr.args) pending.push([arg, depth + 1]);
  }
}
