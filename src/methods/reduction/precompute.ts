/**
 * Frees a Galerkin model from the full dimension. Dynamics or a cost that are polynomial become their own
 * coefficients, exactly, if those are few. For a PDE, DEIM does the rest. On a few modes, what is left is evaluated
 * once per node of a grid and interpolated in the state.
 */
import { type Expr, number, variable } from '../../formula/tree';
import { compileVector, disturbanceSlot, slotNames } from '../../model/compile';
import { controlSlot, type Model, stateSlot, type Vector } from '../../model/model';
import { compileFormulas } from '../../model/ode';
import type { Axis } from '../../numerics/axis';
import type { Grid } from '../../numerics/grid';
import { exponentsUpTo, HIGHEST_DEGREE, monomial, PolynomialSpace } from './polynomial';

const MOST_TERMS = 1000;
/** A cell of a table in more states has too many corners. */
const MOST_TABLE_STATES = 4;
/** A step of a solver alternates between its two ends. */
const TIMES_KEPT = 2;

type Evaluate = Model['dynamics'];

/** The dynamics or the running cost. */
interface Part {
  evaluate: Evaluate;
  /** The same by DEIM, where there is that. */
  quick: Evaluate;
  outputs: number;
  degree: number;
  controlDegree: number;
  usesTime: boolean;
}

/** Remembers what `make` gave for the latest times, or for good if time plays no part. */
function perTime<T>(usesTime: boolean, make: (t: number) => T): (t: number) => T {
  const kept: { t: number; value: T }[] = [];
  let latest = 0;
  return (time) => {
    const t = usesTime ? time : 0;
    for (let k = 0; k < kept.length; k++) if (kept[k].t === t) return kept[(latest = k)].value;
    latest = kept.length < TIMES_KEPT ? kept.length : (latest + 1) % TIMES_KEPT;
    return (kept[latest] = { t, value: make(t) }).value;
  };
}

const sizeOf = ({ min, max }: Axis): number => Math.max(Math.abs(min), Math.abs(max)) || 1;

function termCount(variables: number, degree: number): number {
  return degree === 0 ? 1 : (termCount(variables, degree - 1) * (variables + degree)) / degree;
}

function asPolynomial(
  part: Part,
  states: readonly Axis[],
  controls: Axis[],
): { evaluate: Evaluate; formulas?: Expr[] } | undefined {
  const n = states.length;
  if (part.degree > HIGHEST_DEGREE || termCount(n + controls.length, part.degree) > MOST_TERMS)
    return undefined;
  const exponents = exponentsUpTo(n + controls.length, part.degree).filter(
    (term) => term.slice(n).reduce((a, b) => a + b, 0) <= part.controlDegree,
  );
  const space = new PolynomialSpace(exponents, [...states, ...controls].map(sizeOf));
  const coefficientsAt = perTime(part.usesTime, (t) =>
    space.fit(part.outputs, (point, out) => part.evaluate(point.subarray(0, n), point.subarray(n), t, out)),
  );
  const variables = [...slotNames(stateSlot, n), ...slotNames(controlSlot, controls.length)].map(variable);
  const formulasWith = (coefficient: (index: number) => Expr): Expr[] =>
    Array.from({ length: part.outputs }, (_, i) =>
      space.formula(variables, (k) => coefficient(i * exponents.length + k)),
    );

  if (!part.usesTime) {
    const formulas = formulasWith((index) => number(coefficientsAt(0)[index]));
    return { formulas, evaluate: compileVector('x, u, t', formulas) };
  }
  // Coefficients that change with time reach the compiled code where a game's disturbances would.
  const evaluate = compileVector(
    'x, u, w, t',
    formulasWith((index) => variable(disturbanceSlot(index))),
  );
  return { evaluate: (x, u, t, out) => evaluate(x, u, coefficientsAt(t), t, out) };
}

/** Multilinear in the state and exact in the control. Nodes are filled when first reached. */
function asTable(part: Part, grid: Grid, controls: Axis[]): Evaluate {
  if (!Number.isFinite(part.controlDegree) || grid.dimension > MOST_TABLE_STATES) return part.quick;
  const space = new PolynomialSpace(exponentsUpTo(controls.length, part.controlDegree), controls.map(sizeOf));
  const { exponents } = space;
  const { corners, weights } = grid;
  const tableAt = perTime(part.usesTime, () => new Map<number, Vector>());
  const point = new Float64Array(grid.dimension);
  const powers = new Float64Array(exponents.length);
  const fill = (node: number, t: number): Vector => {
    grid.point(node, point);
    const coefficients = space.fit(part.outputs, (u, out) => part.quick(point, u, t, out));
    tableAt(t).set(node, coefficients);
    return coefficients;
  };
  return (x, u, t, out) => {
    const table = tableAt(t);
    grid.locate(x);
    for (let k = 0; k < powers.length; k++) powers[k] = monomial(exponents[k], u);
    out.fill(0);
    for (let c = 0; c < corners.length; c++) {
      if (weights[c] === 0) continue;
      const coefficients = table.get(corners[c]) ?? fill(corners[c], t);
      for (let i = 0, index = 0; i < part.outputs; i++) {
        for (let k = 0; k < powers.length; k++) out[i] += weights[c] * powers[k] * coefficients[index++];
      }
    }
  };
}

/** The same reduced model by DEIM: see `deim/model.ts`. */
export interface Interpolated {
  model: Model;
  /** The solver comes back to the same nodes and times, so that it pays to store what is found there. */
  onGrid: boolean;
}

/** The reduced model on the grid's box. `controlRange` bounds the controls that will mostly be tried. */
export function precompute(reduced: Model, grid: Grid, controlRange: Axis[], deim?: Interpolated): Model {
  const { traits, stateCount, controlCount } = reduced;
  const base = deim?.model ?? reduced;
  const stores = deim?.onGrid ?? true;
  const costOf =
    (model: Model): Evaluate =>
    (x, u, t, out) =>
      void (out[0] = model.runningCost(x, u, t));
  const [dynamics, cost] = [
    {
      evaluate: reduced.dynamics,
      quick: base.dynamics,
      outputs: stateCount,
      degree: traits.dynamicsDegree,
      controlDegree: traits.controlAffine ? 1 : Infinity,
      usesTime: traits.dynamicsUseTime,
    },
    {
      evaluate: costOf(reduced),
      quick: costOf(base),
      outputs: 1,
      degree: traits.costDegree,
      controlDegree: traits.quadraticInControl ? 2 : Infinity,
      usesTime: traits.costUsesTime,
    },
  ].map((part): ReturnType<typeof asPolynomial> => {
    const polynomial = stores || !part.usesTime ? asPolynomial(part, grid.axes, controlRange) : undefined;
    return polynomial ?? (stores ? { evaluate: asTable(part, grid, controlRange) } : undefined);
  });

  const boxed = { ...base, states: [...grid.axes] };
  const compiled = compileFormulas(
    {
      dynamics: dynamics?.formulas ?? grid.axes.map(() => number(0)),
      runningCost: cost?.formulas?.[0] ?? number(0),
    },
    controlCount,
  );
  const { statePattern, stateJacobian, controlJacobian, costGradient, costHessian } = compiled.derivatives;
  const derivatives = {
    ...base.derivatives,
    ...(dynamics?.formulas && { statePattern, stateJacobian, controlJacobian }),
    ...(cost?.formulas && { costGradient, costHessian }),
  };
  if (dynamics?.formulas && cost?.formulas) return { ...boxed, ...compiled, derivatives };
  const price = new Float64Array(1);
  return {
    ...boxed,
    derivatives,
    dynamics: dynamics?.evaluate ?? base.dynamics,
    runningCost: cost ? (x, u, t) => (cost.evaluate(x, u, t, price), price[0]) : base.runningCost,
  };
}
