/** Writes `y[i]` and `sum(j, …)` out in plain variables. */
import { evaluate } from './evaluate';
import { simplify, sum } from './simplify';
import { apply, type Expr, number, variable, variablesOf } from './tree';

export const memberName = (family: string, member: number): string => `${family}${member}`;

/** The formula cannot be written out. The message says why. */
export class ExpansionError extends Error {}

type Indices = ReadonlyMap<string, number>;

/** The families that have `index` in their brackets. */
export function familiesIndexedBy(expr: Expr, index: string): string[] {
  if (expr.kind !== 'apply') return [];
  const [family, at] = expr.args;
  if (expr.operator === 'member' && family.kind === 'variable' && variablesOf(at).has(index))
    return [family.name];
  return expr.args.flatMap((arg) => familiesIndexedBy(arg, index));
}

/** One expander serves all formulas of a problem, which share its allowance of operations. */
export class Expander {
  private readonly sizes: ReadonlyMap<string, number>;
  private readonly limit: number;
  private spent = 0;
  /** Members past the ends of their family, by the placeholders that stand for them. */
  private readonly strays = new Map<string, string>();

  constructor(sizes: ReadonlyMap<string, number>, limit: number) {
    this.sizes = sizes;
    this.limit = limit;
  }

  get isSpent(): boolean {
    return this.spent > this.limit;
  }

  /** Parameters must have been replaced by their values. */
  expand(expr: Expr, indices: Indices): Expr {
    this.strays.clear();
    const written = this.visit(expr, indices);
    if (this.strays.size === 0) return written;
    // A factor that is 0 takes a stray with it, as in (i > 1)*y[i - 1].
    const pruned = simplify(written);
    const stray = [...variablesOf(pruned)].find((name) => this.strays.has(name));
    if (stray === undefined) return pruned;
    throw new ExpansionError(
      `There is no ${stray}: ${this.strays.get(stray)}. Switch the term off at the ends, as in (i > 1)*y[i - 1], or close a ring with y[mod(i, N) + 1].`,
    );
  }

  private visit(expr: Expr, indices: Indices): Expr {
    if (++this.spent > this.limit) {
      throw new ExpansionError(
        `Written out, the formulas have more than ${this.limit} operations. Use fewer members.`,
      );
    }
    if (expr.kind === 'number') return expr;
    if (expr.kind === 'variable') return indices.has(expr.name) ? number(indices.get(expr.name)!) : expr;
    const name = expr.args[0].kind === 'variable' ? expr.args[0].name : '';
    if (expr.operator === 'member') return this.member(name, this.whole(expr.args[1], indices));
    if (expr.operator === 'sum') return this.total(name, expr.args.slice(1), indices);
    return apply(expr.operator, ...expr.args.map((arg) => this.visit(arg, indices)));
  }

  private whole(expr: Expr, indices: Indices): number {
    const written = this.visit(expr, indices);
    const [moving] = variablesOf(written);
    if (moving !== undefined)
      throw new ExpansionError(`An index, or an end of a sum, cannot depend on ${moving}.`);
    const value = evaluate(written);
    if (Number.isSafeInteger(value)) return value;
    throw new ExpansionError(`An index, or an end of a sum, must be a whole number, not ${value}.`);
  }

  private member(family: string, at: number): Expr {
    const size = this.sizes.get(family)!;
    if (at >= 1 && at <= size) return variable(memberName(family, at));
    this.strays.set(`${family}[${at}]`, `${family} has the members 1 to ${size}`);
    return variable(`${family}[${at}]`);
  }

  private total(index: string, args: readonly Expr[], indices: Indices): Expr {
    const term = args[args.length - 1];
    const [from, to] =
      args.length > 1
        ? args.slice(0, 2).map((end) => this.whole(end, indices))
        : [1, this.reach(term, index)];
    const [inner, terms] = [new Map(indices), [] as Expr[]];
    for (let value = from; value <= to; value++) terms.push(this.visit(term, inner.set(index, value)));
    return sum(terms);
  }

  private reach(term: Expr, index: string): number {
    const sizes = new Set(familiesIndexedBy(term, index).map((family) => this.sizes.get(family)!));
    if (sizes.size === 1) return [...sizes][0];
    throw new ExpansionError(
      `It is unclear how far ${index} runs, since it indexes ${sizes.size ? 'families of unequal sizes' : 'no family'}. Give its ends: sum(${index}, 1, N, …).`,
    );
  }
}
