/** What a scene needs to know of a problem's equations. Trees are walked, since the page compiles nothing. */
import { derivative } from '../../formula/derivative';
import { evaluate } from '../../formula/evaluate';
import { multiply, sum } from '../../formula/simplify';
import { type Expr, number, variable, variablesOf } from '../../formula/tree';
import type { ResolvedLinear, ResolvedOde } from '../../scenario/resolved';

export type Plant = ResolvedOde | ResolvedLinear;
export type Point = ReadonlyMap<string, number>;

/** Larger systems are not searched for a mechanism. */
const MOST_STATES = 12;

/** Whatever the point leaves out, such as a disturbance, is 0. */
export function valueOf(expr: Expr, point: Point = new Map()): number {
  return evaluate(expr, new Map([...variablesOf(expr)].map((name) => [name, point.get(name) ?? 0])));
}

/** The rate of each state by its name. Empty where there are none to be read off. */
export function ratesOf(plant: Plant): Map<string, Expr> {
  const { states, controls, discrete } = plant;
  if (discrete || states.length > MOST_STATES || (plant.kind === 'linear' && plant.E)) return new Map();
  const inputs = [...states, ...controls].map(({ name }) => variable(name));
  const rateOf = (k: number): Expr =>
    plant.kind === 'ode'
      ? plant.dynamics[k]
      : sum([...plant.A[k], ...plant.B[k]].map((entry, j) => multiply(number(entry), inputs[j])));
  return new Map(states.map(({ name }, k) => [name, rateOf(k)]));
}

/** The time derivative of a formula of the states, along the dynamics. */
export function along(expr: Expr, rates: ReadonlyMap<string, Expr>): Expr {
  return sum([...rates].map(([name, rate]) => multiply(derivative(expr, name), rate)));
}

/** The control that moves a coordinate or its velocity, and how strongly. Failing that, the first control. */
export function leverOn(coordinate: Expr, plant: Plant): { control: number; gain: Expr } {
  const rates = ratesOf(plant);
  let rate = coordinate;
  for (let order = 1; order <= 2; order++) {
    rate = along(rate, rates);
    const names = variablesOf(rate);
    const control = plant.controls.findIndex(({ name }) => names.has(name));
    if (control >= 0) return { control, gain: derivative(rate, plant.controls[control].name) };
  }
  return { control: 0, gain: number(1) };
}
