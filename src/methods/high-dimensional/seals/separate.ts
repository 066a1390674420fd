/** Finds the separated form of a formula on a grid: by identities, and in two variables by a decomposition. */
import { type Apply, brokenUp, NotSeparable, summands } from '../../../formula/break-up';
import { build, multiply, power, subtract, sum } from '../../../formula/simplify';
import { apply, type Expr, number, variablesOf } from '../../../formula/tree';
import { compileScalar } from '../../../model/compile';
import type { Vector } from '../../../model/model';
import { allFinite, fromRows, rowsOf, transpose } from '../../../numerics/dense';
import { thinSvd } from '../../../numerics/svd';
import { merged, scaled, type Separated, times } from './separated';

const DECOMPOSITION_TOLERANCE = 1e-8;
/** A node on the edge of a set belongs to it, whatever the rounding. */
const SLACK = 1e-12;

export class NotFinite extends Error {}

/** c · log g as [g, c]. */
function asLogarithm(expr: Expr): [Expr, number] | undefined {
  if (expr.kind !== 'apply') return undefined;
  const [a, b] = expr.args;
  if (expr.operator === 'log') return [a, 1];
  const isMultiple = expr.operator === '*' && a.kind === 'number';
  const inner = isMultiple ? asLogarithm(b) : expr.operator === 'negate' ? asLogarithm(a) : undefined;
  return inner && [inner[0], inner[1] * (isMultiple ? a.value : -1)];
}

function expOfSummand(summand: Expr): Expr {
  const logarithm = asLogarithm(summand);
  if (!logarithm) return build('exp', summand);
  const [base, exponent] = logarithm;
  const whole = Math.round(exponent);
  return power(base, number(Math.abs(exponent - whole) < 1e-4 ? whole : exponent));
}

/** exp of a formula, as a product over its groups of variables, in which logarithms are undone. */
export function exponentialOf(expr: Expr): Expr {
  const groups = new Map<string, Expr[]>();
  for (const summand of summands(expr)) {
    const names = [...variablesOf(summand)];
    const key = names.length > 1 && asLogarithm(summand) ? `log ${groups.size}` : names.toSorted().join();
    groups.set(key, [...(groups.get(key) ?? []), summand]);
  }
  return [...groups.values()].map((group) => expOfSummand(sum(group))).reduce(multiply);
}

/** A formula that is 1 where the margin is at most 0, and 0 elsewhere. */
export function indicatorOf(margin: Expr, level: number = SLACK): Expr {
  if (margin.kind === 'apply') {
    const { operator, args } = margin;
    const parts = (): Expr[] => args.map((arg) => indicatorOf(arg, level));
    if (operator === 'max') return parts().reduce(multiply);
    if (operator === 'min') return parts().reduce((a, b) => subtract(sum([a, b]), multiply(a, b)));
    if (operator === '-' && args[1].kind === 'number') return indicatorOf(args[0], level + args[1].value);
  }
  return apply('<=', margin, number(level));
}

/** Its methods throw `NotSeparable` or `NotFinite`. */
export class Separator {
  readonly one: Separated;
  private readonly nodes: Vector[];

  constructor(nodes: Vector[]) {
    this.nodes = nodes;
    this.one = [{ weight: 1, factors: nodes.map((line) => line.map(() => 1)) }];
  }

  /** A function of one axis alone. */
  along(axis: number, values: Vector): Separated {
    return [{ weight: 1, factors: this.one[0].factors.with(axis, values) }];
  }

  separate(expr: Expr): Separated {
    const axes = [...variablesOf(expr)].map((name) => Number(name.slice(1)));
    if (axes.length <= 1 || expr.kind !== 'apply') {
      const [axis = 0] = axes;
      return merged(this.along(axis, this.tabulate(expr, axis)[0]));
    }
    try {
      return this.byIdentities(expr);
    } catch (error) {
      if (!(error instanceof NotSeparable) || axes.length > 2) throw error;
      return this.decomposed(expr, axes[0], axes[1]);
    }
  }

  private byIdentities(expr: Apply): Separated {
    const { operator, args } = expr;
    const operand = (k: number): Separated => this.separate(args[k]);
    if (operator === '+') return merged([...operand(0), ...operand(1)]);
    if (operator === '-') return merged([...operand(0), ...scaled(operand(1), -1)]);
    if (operator === 'negate') return scaled(operand(0), -1);
    if (operator === '*') return times(operand(0), operand(1));
    return this.separate(brokenUp(expr));
  }

  /** The values along one axis, in a row for each node of another. */
  private tabulate(expr: Expr, along: number, across?: number): Vector[] {
    const valueAt = compileScalar('x', expr);
    const x = new Float64Array(this.nodes.length);
    return Array.from(across === undefined ? [0] : this.nodes[across], (coordinate) => {
      if (across !== undefined) x[across] = coordinate;
      const row = this.nodes[along].map((node) => valueAt(x.fill(node, along, along + 1)));
      if (!allFinite(row)) throw new NotFinite();
      return row;
    });
  }

  private decomposed(expr: Expr, along: number, across: number): Separated {
    const table = fromRows(this.tabulate(expr, along, across));
    const { U, values, V } = thinSvd(table, DECOMPOSITION_TOLERANCE);
    const [lefts, rights] = [U, V].map((vectors) => rowsOf(transpose(vectors)));
    return Array.from(values, (weight, i) => ({
      weight,
      factors: this.one[0].factors.with(across, lefts[i]).with(along, rights[i]),
    }));
  }
}
