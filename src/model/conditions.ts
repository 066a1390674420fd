/** Comparisons on the state, taken apart into smooth pieces that an optimiser can meet. */
import { simplify, subtract } from '../formula/simplify';
import { apply, type Expr, number } from '../formula/tree';
import { type Axis, confine } from '../numerics/axis';
import { norm } from '../numerics/dense';
import type { Condition, Vector } from './model';
import { marginOf } from './target';

interface Piece {
  parts: Expr[];
  radius?: number;
}

type Compile = (expr: Expr) => (x: Vector) => number;

const argumentsOf = (expr: Expr, operator: string): readonly Expr[] =>
  expr.kind === 'apply' && expr.operator === operator ? expr.args : [];

const flatten = (expr: Expr, operator: string): Expr[] =>
  argumentsOf(expr, operator).length
    ? argumentsOf(expr, operator).flatMap((arg) => flatten(arg, operator))
    : [expr];

/** The formulas whose squares add up to this one, if it is written that way. */
function rootsOf(expr: Expr): Expr[] | undefined {
  const roots = flatten(expr, '+').map((term) => {
    const [factor, rest] = argumentsOf(term, '*');
    const weight = factor?.kind === 'number' && factor.value > 0 ? factor.value : undefined;
    const [base, power] = argumentsOf(weight ? rest : term, '^');
    if (power?.kind !== 'number' || power.value !== 2) return undefined;
    return apply('*', number(Math.sqrt(weight ?? 1)), base);
  });
  return roots.every((root) => root !== undefined) ? roots : undefined;
}

/** A small ball is kept as a ball: as one inequality its gradient would all but vanish. */
function atMost(left: Expr, right: Expr): Piece[] {
  if (argumentsOf(left, 'max').length) return flatten(left, 'max').flatMap((arg) => atMost(arg, right));
  if (right.kind === 'number' && right.value >= 0) {
    const [[absolute], [radicand]] = [argumentsOf(left, 'abs'), argumentsOf(left, 'sqrt')];
    if (absolute) return [{ parts: [absolute], radius: right.value }];
    if (radicand) return atMost(radicand, number(right.value ** 2));
    const parts = rootsOf(left);
    if (parts) return [{ parts, radius: Math.sqrt(right.value) }];
  }
  return [{ parts: [subtract(left, right)] }];
}

function piecesOf(condition: Expr): Piece[] {
  return flatten(simplify(condition), 'and').flatMap((one) => {
    if (one.kind !== 'apply') return [{ parts: [marginOf(one)] }];
    const [left, right] = one.args;
    if (one.operator === '<' || one.operator === '<=') return atMost(left, right);
    if (one.operator === '>' || one.operator === '>=') return atMost(right, left);
    if (one.operator !== '==') return [{ parts: [marginOf(one)] }];
    const roots = right.kind === 'number' && right.value === 0 ? rootsOf(left) : undefined;
    return [{ parts: roots ?? [subtract(left, right)], radius: 0 }];
  });
}

/** By how much the values of a condition's parts miss it. */
export function excess(values: Vector, radius?: number): number {
  return Math.max(0, radius === undefined ? values[0] : norm(values) - radius);
}

export function violation(conditions: readonly Condition[], x: Vector): number {
  return Math.max(0, ...conditions.map(({ values, radius }) => excess(values(x), radius)));
}

/** All must hold. An angle is read at the turn that comes nearest, so that `theta == pi` has no seam. */
export function conditionsOf(condition: Expr, compile: Compile, states: readonly Axis[] = []): Condition[] {
  const angles = states.flatMap((axis, i) => (axis.periodic ? [i] : []));
  return piecesOf(condition).map(({ parts, radius }) => {
    const compiled = parts.map(compile);
    const plain = (x: Vector): Vector => Float64Array.from(compiled, (part) => part(x));
    const values = (x: Vector): Vector => {
      let best = x.map((value, i) => (states[i].periodic ? confine(states[i], value) : value));
      for (const i of radius === undefined ? [] : angles) {
        const period = states[i].max - states[i].min;
        for (const turned of [best.with(i, best[i] - period), best.with(i, best[i] + period)]) {
          if (norm(plain(turned)) < norm(plain(best))) best = turned;
        }
      }
      return plain(best);
    };
    return { radius, values: angles.length ? values : plain };
  });
}

/** One list of conditions for each side of an `or`. */
export function alternativesOf(condition: Expr, compile: Compile, states?: readonly Axis[]): Condition[][] {
  return flatten(condition, 'or').map((one) => conditionsOf(one, compile, states));
}
