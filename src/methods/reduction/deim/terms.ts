/** Sorts the terms of a nodal formula into those that can be projected exactly and those left to interpolation. */
import { polynomialDegree } from '../../../formula/degree';
import { divide, multiply, negate, sum } from '../../../formula/simplify';
import { type Expr, number, variablesOf } from '../../../formula/tree';
import { REFERENCE } from '../../../model/pde/discretisation';
import { nodalSlot } from '../../../model/pde/nodal-formula';

/** A product that would have more terms is not multiplied out. */
const MOST_TERMS = 64;
const ONE = number(1);

/** A `factor` that is the same at all sites, times a `local` formula. */
export interface Term {
  factor: Expr;
  local: Expr;
}

const isField = (slot: string): boolean => slot[0] === 'q' && slot !== nodalSlot(REFERENCE);
const isUniform = (slot: string): boolean => slot[0] === 'v' || slot === 't';
const slotsOf = (expr: Expr): string[] => [...variablesOf(expr)];
const isSteady = (expr: Expr): boolean => slotsOf(expr).every((slot) => slot[0] === 'p' || isField(slot));

function product(left: Expr, right: Expr): Term[] | undefined {
  const [first, second] = [termsOf(left), termsOf(right)];
  if (first.length * second.length > MOST_TERMS) return undefined;
  return first.flatMap((a) =>
    second.map((b) => ({ factor: multiply(a.factor, b.factor), local: multiply(a.local, b.local) })),
  );
}

function termsOf(expr: Expr): Term[] {
  const slots = slotsOf(expr);
  if (slots.length > 0 && slots.every(isUniform)) return [{ factor: expr, local: ONE }];
  const whole = [{ factor: ONE, local: expr }];
  if (expr.kind !== 'apply') return whole;
  const [a, b] = expr.args;
  const negated = (part: Expr): Term[] =>
    termsOf(part).map((term) => ({ ...term, local: negate(term.local) }));
  switch (expr.operator) {
    case '+':
      return [...termsOf(a), ...termsOf(b)];
    case '-':
      return [...termsOf(a), ...negated(b)];
    case 'negate':
      return negated(a);
    case '*':
      return product(a, b) ?? whole;
    case '/':
      if (slotsOf(b).some(isField)) return whole;
      return termsOf(a).map(({ factor, local }) =>
        slotsOf(b).length > 0 && slotsOf(b).every(isUniform)
          ? { factor: divide(factor, b), local }
          : { factor, local: divide(local, b) },
      );
    case '^':
      // The square of the field is then exact even where a reference moves.
      return (b.kind === 'number' && b.value === 2 && !isSteady(a) && product(a, a)) || whole;
    default:
      return whole;
  }
}

/** The `exact` terms are polynomials of at most this degree in the field, with coefficients fixed in time. */
export function sortTerms(expr: Expr, degree: number): { exact: Term[]; rest?: Expr } {
  const byFactor = new Map<string, Term[]>();
  const rest: Expr[] = [];
  for (const term of termsOf(expr)) {
    const { factor, local } = term;
    if (isSteady(local) && polynomialDegree(local, new Set(slotsOf(local).filter(isField))) <= degree) {
      const key = JSON.stringify(factor);
      byFactor.set(key, [...(byFactor.get(key) ?? []), term]);
    } else rest.push(multiply(factor, local));
  }
  return {
    exact: [...byFactor.values()].map((terms) => ({
      factor: terms[0].factor,
      local: sum(terms.map(({ local }) => local)),
    })),
    rest: rest.length > 0 ? sum(rest) : undefined,
  };
}
