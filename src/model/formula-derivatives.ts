/** Exact derivatives of formulas in slots. */
import { derivative } from '../formula/derivative';
import { type Expr, number, variablesOf } from '../formula/tree';
import type { Matrix, SparseMatrix, SparsePattern } from '../numerics/matrix-types';
import { compileVector, NO_VALUES, slotNames } from './compile';
import { lazy } from './lazy';
import { controlSlot, type Derivatives, type Formulas, stateSlot, type Vector } from './model';

export type TerminalDerivatives = Pick<Derivatives, 'terminalGradient' | 'terminalHessian'>;
export type RunningDerivatives = Omit<Derivatives, keyof TerminalDerivatives>;

type Evaluator<Result> = (x: Vector, u: Vector, t: number) => Result;

function gradient(expr: Expr, names: string[]): Expr[] {
  const used = variablesOf(expr);
  return names.map((name) => (used.has(name) ? derivative(expr, name) : number(0)));
}

function sparseJacobian(exprs: Expr[], names: string[]): { pattern: SparsePattern; entries: Expr[] } {
  const rowStart = new Int32Array(exprs.length + 1);
  const columns: number[] = [];
  const entries: Expr[] = [];
  exprs.forEach((expr, row) => {
    gradient(expr, names).forEach((entry, column) => {
      if (entry.kind === 'number' && entry.value === 0) return;
      columns.push(column);
      entries.push(entry);
    });
    rowStart[row + 1] = entries.length;
  });
  const column = Int32Array.from(columns);
  return { pattern: { rows: exprs.length, cols: names.length, rowStart, column }, entries };
}

export function compileSparseJacobian(exprs: Expr[], names: string[]): Evaluator<SparseMatrix> {
  const { pattern, entries } = sparseJacobian(exprs, names);
  const fill = compileVector('x, u, t', entries);
  return (x, u, t) => {
    const values = new Float64Array(entries.length);
    fill(x, u, t, values);
    return { ...pattern, values };
  };
}

function compileDenseJacobian(exprs: Expr[], names: string[]): Evaluator<Matrix> {
  const entries = exprs.flatMap((expr) => gradient(expr, names));
  const fill = compileVector('x, u, t', entries);
  return (x, u, t) => {
    const data = new Float64Array(entries.length);
    fill(x, u, t, data);
    return { rows: exprs.length, cols: names.length, data };
  };
}

export function runningDerivatives(
  { dynamics, runningCost }: Formulas,
  controlCount: number,
): RunningDerivatives {
  const states = slotNames(stateSlot, dynamics.length);
  const controls = slotNames(controlSlot, controlCount);
  const jacobian = lazy(() => sparseJacobian(dynamics, states));
  const stateJacobian = lazy(() => compileVector('x, u, t', jacobian().entries));
  const inputEntries = lazy(() => dynamics.flatMap((expr) => gradient(expr, controls)));
  const controlJacobian = lazy(() => compileVector('x, u, t', inputEntries()));
  const stateSlopes = lazy(() => gradient(runningCost, states));
  const controlSlopes = lazy(() => gradient(runningCost, controls));
  const stateGradient = lazy(() => compileVector('x, u, t', stateSlopes()));
  const controlGradient = lazy(() => compileVector('x, u, t', controlSlopes()));
  const xx = lazy(() => compileSparseJacobian(stateSlopes(), states));
  const xu = lazy(() => compileDenseJacobian(stateSlopes(), controls));
  const uu = lazy(() => compileDenseJacobian(controlSlopes(), controls));
  return {
    statePattern: () => jacobian().pattern,
    stateJacobian: (x, u, t, values) => stateJacobian()(x, u, t, values),
    controlJacobian: (x, u, t, out) => controlJacobian()(x, u, t, out),
    costGradient(x, u, t, byState, byControl) {
      stateGradient()(x, u, t, byState);
      controlGradient()(x, u, t, byControl);
    },
    costHessian: (x, u, t) => ({ xx: xx()(x, u, t), xu: xu()(x, u, t), uu: uu()(x, u, t) }),
  };
}

export function terminalDerivatives(cost: Expr, stateCount: number): TerminalDerivatives {
  const states = slotNames(stateSlot, stateCount);
  const slopes = lazy(() => gradient(cost, states));
  const terminalGradient = lazy(() => compileVector('x, t', slopes()));
  const hessian = lazy(() => compileSparseJacobian(slopes(), states));
  return {
    terminalGradient: (x, t, out) => terminalGradient()(x, t, out),
    terminalHessian: (x, t) => hessian()(x, NO_VALUES, t),
  };
}
