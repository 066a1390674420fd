/** Writes formulas as sums of products of functions of one variable each. */
import { brokenUp, MOST_POWER, NotSeparable } from '../../../formula/break-up';
import { polynomialDegree } from '../../../formula/degree';
import { evaluate } from '../../../formula/evaluate';
import { type Expr, variablesOf } from '../../../formula/tree';
import type { Vector } from '../../../model/model';
import { allFinite, maxNorm } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';

const RULE = gaussLegendre(64);
const POINTS = Float64Array.from(RULE, ({ at }) => 2 * at - 1);
const MOST_PRODUCTS = 200_000;
const MOST_FACTORS = 255;

export { NotSeparable };
export class NotFinite extends Error {}

/** Πₖ sₖ^powers[k] · hₖ(sₖ), where hₖ is number `factors[k]` among the functions of axis k; number 0 is 1. */
export interface Product {
  powers: Uint8Array;
  factors: Uint8Array;
}

export const keyOf = ({ powers, factors }: Product): string => String.fromCharCode(...powers, ...factors);

export type Term = Product & { weight: number };

function collected(terms: Term[]): Term[] {
  const byKey = new Map<string, Term>();
  for (const term of terms) {
    const key = keyOf(term);
    byKey.set(key, { ...term, weight: term.weight + (byKey.get(key)?.weight ?? 0) });
  }
  return [...byKey.values()].filter(({ weight }) => weight !== 0);
}

const scaled = (terms: Term[], factor: number): Term[] =>
  terms.map((term) => ({ ...term, weight: term.weight * factor }));

/** Works in the scaled variables s = (x − centre) / widths. */
export class Separator {
  /** Per axis, its functions at the Gauss points. */
  readonly tables: Vector[][];
  private readonly centre: Vector;
  private readonly widths: Vector;

  constructor(centre: Vector, widths: Vector) {
    this.centre = centre;
    this.widths = widths;
    this.tables = Array.from(centre, () => [POINTS.map(() => 1)]);
  }

  /** Throws `NotSeparable` or `NotFinite`. */
  separate(expr: Expr): Term[] {
    if (expr.kind === 'number') return collected([this.constant(expr.value)]);
    const names = variablesOf(expr);
    const [name] = names;
    const axis = Number(name?.slice(1));
    if (expr.kind === 'variable') {
      const own = this.constant(this.widths[axis]);
      own.powers[axis] = 1;
      return collected([this.constant(this.centre[axis]), own]);
    }
    if (names.size === 1 && polynomialDegree(expr, names) > MOST_POWER) {
      const table = POINTS.map((s) =>
        evaluate(expr, new Map([[name, this.centre[axis] + this.widths[axis] * s]])),
      );
      if (!allFinite(table)) throw new NotFinite();
      const term = this.constant(1);
      term.factors[axis] = this.numberOf(axis, table);
      return [term];
    }
    const operand = (k: number): Term[] => this.separate(expr.args[k]);
    switch (expr.operator) {
      case '+':
        return collected([...operand(0), ...operand(1)]);
      case '-':
        return collected([...operand(0), ...scaled(operand(1), -1)]);
      case 'negate':
        return scaled(operand(0), -1);
      case '*':
        return this.product(operand(0), operand(1));
      default:
        return this.separate(brokenUp(expr));
    }
  }

  /** 1 for an even function, −1 for an odd one, else 0. */
  parity(axis: number, factor: number): number {
    const table = this.tables[axis][factor];
    const rounding = 1e-13 * maxNorm(table);
    const holds = (sign: number): boolean =>
      table.every((value, p) => Math.abs(value - sign * table.at(-1 - p)!) <= rounding);
    return [1, -1].find(holds) ?? 0;
  }

  /** The means of sᵖ times two functions of an axis, for p below `count`. */
  moments(axis: number, first: number, second: number, count: number): Vector {
    const [a, b] = [this.tables[axis][first], this.tables[axis][second]];
    return Float64Array.from({ length: count }, (_, p) =>
      first + second === 0
        ? (1 - (p % 2)) / (p + 1)
        : RULE.reduce((total, { weight }, k) => total + weight * a[k] * b[k] * POINTS[k] ** p, 0),
    );
  }

  private constant(weight: number): Term {
    return {
      weight,
      powers: new Uint8Array(this.centre.length),
      factors: new Uint8Array(this.centre.length),
    };
  }

  private numberOf(axis: number, table: Vector): number {
    const known = this.tables[axis].findIndex((other) => other.every((value, p) => value === table[p]));
    if (known < 0 && this.tables[axis].length === MOST_FACTORS) throw new NotSeparable();
    return known >= 0 ? known : this.tables[axis].push(table) - 1;
  }

  private product(left: Term[], right: Term[]): Term[] {
    if (left.length * right.length > MOST_PRODUCTS) throw new NotSeparable();
    const times = (a: Term, b: Term): Term => ({
      weight: a.weight * b.weight,
      powers: a.powers.map((own, k) => {
        if (own + b.powers[k] > MOST_POWER) throw new NotSeparable();
        return own + b.powers[k];
      }),
      factors: a.factors.map((own, k) => {
        if (!own || !b.factors[k]) return own || b.factors[k];
        const [first, second] = [this.tables[k][own], this.tables[k][b.factors[k]]];
        return this.numberOf(
          k,
          first.map((value, p) => value * second[p]),
        );
      }),
    });
    return collected(left.flatMap((a) => right.map((b) => times(a, b))));
  }
}
