/** The tree that every formula is read into. Evaluation, derivatives, TeX and code all start from it. */

export type Arithmetic = '+' | '-' | '*' | '/' | '^' | 'negate';
export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';
export type Logic = 'and' | 'or';
// prettier-ignore
export type FunctionName =
  | 'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'atan2' | 'sinh' | 'cosh' | 'tanh'
  | 'exp' | 'log' | 'sqrt' | 'abs' | 'sign' | 'min' | 'max' | 'floor' | 'mod';

/**
 * `integral` is over space, and is replaced by a quadrature before a formula is compiled. `member` (of a family, at
 * an index) and `sum` (an index, perhaps its two ends, and a term) are written out by `expand.ts` before all else.
 * `delay` (a variable and a lag) is taken out when the problem is resolved.
 */
export type Operator =
  Arithmetic | Comparison | Logic | FunctionName | 'integral' | 'member' | 'sum' | 'delay';

/** `min` and `max` take two or more arguments. A chain `a < b < c` is `(a < b) and (b < c)`. */
export type Expr =
  | { readonly kind: 'number'; readonly value: number; readonly constant?: 'pi' | 'e' }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'apply'; readonly operator: Operator; readonly args: readonly Expr[] };

export const number = (value: number): Expr => ({ kind: 'number', value });
export const variable = (name: string): Expr => ({ kind: 'variable', name });
export const apply = (operator: Operator, ...args: Expr[]): Expr => ({ kind: 'apply', operator, args });

export function variablesOf(expr: Expr, found: Set<string> = new Set()): Set<string> {
  if (expr.kind === 'variable') found.add(expr.name);
  if (expr.kind === 'apply') for (const arg of expr.args) variablesOf(arg, found);
  return found;
}

export function dependsOn(expr: Expr, names: ReadonlySet<string>): boolean {
  if (expr.kind === 'variable') return names.has(expr.name);
  return expr.kind === 'apply' && expr.args.some((arg) => dependsOn(arg, names));
}

export function substitute(expr: Expr, replacements: ReadonlyMap<string, Expr>): Expr {
  if (expr.kind === 'variable') return replacements.get(expr.name) ?? expr;
  if (expr.kind === 'number') return expr;
  return apply(expr.operator, ...expr.args.map((arg) => substitute(arg, replacements)));
}
