/**
 * The problem as ẋ = f(x) + G(x)v with the running cost ℓ(x) + q(x)·v + vᵀRv. The inputs v are the controls and then
 * the disturbances, measured from their values at rest.
 */
import { polynomialDegree } from '../../../formula/degree';
import { derivative } from '../../../formula/derivative';
import { isNumber, simplify } from '../../../formula/simplify';
import { dependsOn, type Expr, number, substitute } from '../../../formula/tree';
import { compileVector, slotNames } from '../../../model/compile';
import { controlSlot, type Model, stateSlot, type Vector } from '../../../model/model';
import { rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import { isLinearQuadratic } from '../../riccati/applicability';
import { SolverFailure } from '../../solution';
import { type Rest, restOf } from '../rest';

/** The rates of the states, and last the running cost. */
export type Column = Expr[];

export interface AffineProblem {
  model: Model;
  rest: Rest;
  /** With a quadratic cost, so that V is exact on any box. */
  isLinear: boolean;
  /** f and ℓ; then for each input its column of G, and its q. */
  columns: Column[];
  /** The columns at a state, a row each, in a matrix that the next call overwrites. */
  at(x: Vector): Matrix;
}

export function affineProblem(model: Model): AffineProblem {
  const rest = restOf(model);
  const slots = slotNames(controlSlot, rest.control.length);
  const whole = [...rest.formulas.dynamics, rest.formulas.runningCost];
  const slopes = slots.map((slot) => whole.map((expr) => simplify(derivative(expr, slot))));
  if (slopes.some((column) => column.slice(0, -1).some((expr) => dependsOn(expr, new Set(slots))))) {
    throw new SolverFailure(
      'Galerkin’s method needs dynamics that are linear in the controls and the disturbances together. Use a grid method.',
    );
  }
  const isIdle = (column: Column): boolean => column.slice(0, -1).every((expr) => isNumber(expr, 0));
  if (model.field && slopes.slice(0, model.controlCount).every(isIdle))
    throw new SolverFailure(
      'The control acts on no node of the mesh. Widen its region, or change the number of nodes.',
    );
  const isConstant = (expr: Expr): boolean => simplify(expr).kind === 'number';
  if (!slopes.every((column) => slots.every((slot) => isConstant(derivative(column.at(-1)!, slot))))) {
    throw new SolverFailure(
      'Galerkin’s method needs a cost that is quadratic in the inputs, with weights that do not depend on the state. Use Al’brekht’s series or a grid method.',
    );
  }
  const states = new Set(slotNames(stateSlot, model.stateCount));
  const atRest = new Map(slots.map((slot, a) => [slot, number(rest.control[a])]));
  const columns = [whole, ...slopes].map((column) =>
    column.map((expr) => simplify(substitute(expr, atRest))),
  );
  const write = compileVector('x', columns.flat());
  const values = {
    rows: columns.length,
    cols: whole.length,
    data: new Float64Array(columns.length * whole.length),
  };
  return {
    model,
    rest,
    columns,
    isLinear:
      isLinearQuadratic(model) &&
      slopes.every((column) =>
        column.every((expr, k) => polynomialDegree(expr, states) <= Number(k === model.stateCount)),
      ),
    at(x) {
      write(x, values.data);
      return values;
    },
  };
}

const PROBES = 12;

/** Whether the problem stays the same when the state is mirrored in the rest point, and each input kept or negated. */
export function isMirrorSymmetric({ rest, at, columns }: AffineProblem, widths: Vector): boolean {
  const random = new Random(1);
  const pairs = Array.from({ length: PROBES }, () => {
    const offset = widths.map((width) => width * (2 * random.uniform() - 1));
    return [1, -1].map((side) => {
      const values = at(rest.state.map((centre, i) => centre + side * offset[i]));
      return columns.map((_, row) => rowOf(values, row).slice());
    });
  });
  const hasSign = (row: number, sign: number): boolean =>
    pairs.every(([here, there]) =>
      here[row].every((value, i) => {
        const mirrored = (i < widths.length ? -sign : sign) * there[row][i];
        return Math.abs(value - mirrored) <= 1e-11 * (1 + Math.abs(value));
      }),
    );
  const signs = columns.map((_, row) => [1, -1].find((sign) => hasSign(row, sign)));
  const { data, cols } = rest.linear.R;
  return (
    signs[0] === 1 &&
    !signs.includes(undefined) &&
    data.every((weight, k) => weight === 0 || signs[1 + Math.floor(k / cols)] === signs[1 + (k % cols)])
  );
}
