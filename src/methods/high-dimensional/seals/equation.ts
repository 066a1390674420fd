/** The formulas of the linear equation −(q/λ) Ψ + f·∇Ψ + ½ tr(a ∇²Ψ) = 0, and of the feedback that Ψ gives. */
import { derivative } from '../../../formula/derivative';
import { multiply, simplify, sum } from '../../../formula/simplify';
import { type Expr, number, substitute } from '../../../formula/tree';
import { slotNames } from '../../../model/compile';
import { controlSlot, type Model } from '../../../model/model';
import { rowsOf } from '../../../numerics/dense';
import { findMatching, type Matching, scatteredPoints } from './matching';

export interface Equation {
  lambda: number;
  /** The least cost of ending. It is taken out of V, so that Ψ peaks near 1. */
  offset: number;
  /** f and q under the `cheapest` control, which absorbs any cost that is linear in u. */
  drift: Expr[];
  cost: Expr;
  cheapest: Expr[];
  /** B, a row per state. */
  inputs: Expr[][];
  /** λR⁻¹Bᵀ, stored like B: the feedback is `cheapest` plus this times ∇Ψ/Ψ, and a is B times this. */
  gains: Expr[][];
}

function leastEndCost(model: Model): number {
  const { boundary, states, targetMargin } = model;
  const centre = Float64Array.from(states, ({ min, max }) => (min + max) / 2);
  const costs = [centre, ...scatteredPoints(model, 200)].flatMap((x) => [
    ...(targetMargin && (x === centre || targetMargin(x) <= 0) ? [model.terminalCost(x, 0)] : []),
    ...states.flatMap(({ min, max, periodic }, k) =>
      periodic || boundary.kind !== 'value' ? [] : [min, max].map((end) => boundary.cost(x.with(k, end), 0)),
    ),
  ]);
  const least = Math.min(...costs.filter(Number.isFinite));
  return Number.isFinite(least) ? least : 0;
}

export function linearEquation(model: Model): Equation {
  const { lambda, inverseWeight } = findMatching(model) as Matching;
  const { dynamics, runningCost } = model.formulas!;
  const controls = slotNames(controlSlot, model.controlCount);
  const under = (values: Expr[], expr: Expr): Expr =>
    simplify(substitute(expr, new Map(controls.map((name, j) => [name, values[j]]))));
  const rest = controls.map(() => number(0));
  const slopes = (expr: Expr): Expr[] => controls.map((name) => under(rest, derivative(expr, name)));
  const weighted = (factor: number, vector: Expr[]): Expr[] =>
    rowsOf(inverseWeight).map((row) =>
      sum(vector.map((entry, j) => multiply(number(factor * row[j]), entry))),
    );
  const cheapest = weighted(-1, slopes(runningCost));
  const inputs = dynamics.map(slopes);
  return {
    lambda,
    offset: leastEndCost(model),
    drift: dynamics.map((rate) => under(cheapest, rate)),
    cost: under(cheapest, runningCost),
    cheapest,
    inputs,
    gains: inputs.map((row) => weighted(lambda, row)),
  };
}
