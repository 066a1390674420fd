/** Reads f(x) = A(x)(x − x₀) off the formulas as they are typed, by the arithmetic of slopes. */
import { derivative } from '../../../formula/derivative';
import { evaluate } from '../../../formula/evaluate';
import {
  add,
  build,
  divide,
  multiply,
  negate,
  power,
  simplify,
  subtract,
  sum,
} from '../../../formula/simplify';
import { type Expr, number, type Operator, substitute, variable } from '../../../formula/tree';
import { compileVector, slotNames } from '../../../model/compile';
import { compileSparseJacobian } from '../../../model/formula-derivatives';
import { lazy } from '../../../model/lazy';
import type { OperatingPoint } from '../../../model/linearise';
import { controlSlot, type Formulas, stateSlot, type Vector } from '../../../model/model';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { fromEntries } from '../../../numerics/sparse';

/** The formula equals `rest` + Σ slopes[j] · (x_j − x₀_j). */
interface Split {
  rest: number;
  slopes: Map<number, Expr>;
}

/** A difference quotient over a shorter step gives way to the derivative at its middle. */
const SHORTEST_STEP = 1e-5;
const HIGHEST_EXPANDED_POWER = 8;
const [ZERO, ONE] = [number(0), number(1)];

function secant(operator: Operator, args: Expr[], k: number, rest: number): Expr {
  const at = (value: Expr): Expr => build(operator, ...args.with(k, value));
  const step = subtract(args[k], number(rest));
  const isShort = build('<', build('abs', step), number(SHORTEST_STEP));
  const middle = add(number(rest), multiply(multiply(number(0.5), isShort), step));
  const tangent = substitute(derivative(at(variable('s')), 's'), new Map([['s', middle]]));
  const quotient = divide(subtract(at(args[k]), at(number(rest))), add(step, isShort));
  return add(multiply(isShort, tangent), multiply(subtract(ONE, isShort), quotient));
}

/** Weights w with operator(args) − operator(rests) = Σ w[k] · (args[k] − rests[k]), for the moving arguments. */
function weightOf(operator: Operator, args: readonly Expr[], rests: number[], k: number): Expr {
  const [a, b] = args;
  const [a0, b0] = rests;
  if (operator === '+') return ONE;
  if (operator === '-') return k === 0 ? ONE : negate(ONE);
  if (operator === 'negate') return negate(ONE);
  if (operator === '*') return (a0 === 0 && b0 !== 0 ? [b, ZERO] : [number(b0), a])[k];
  if (operator === '/') return divide(k === 0 ? ONE : number(-a0 / b0), b);
  if (
    operator === '^' &&
    b.kind === 'number' &&
    Number.isInteger(b0) &&
    b0 > 0 &&
    b0 <= HIGHEST_EXPANDED_POWER
  ) {
    return sum(Array.from({ length: b0 }, (_, i) => multiply(number(a0 ** i), power(a, number(b0 - 1 - i)))));
  }
  return secant(
    operator,
    args.map((arg, i) => (i > k ? number(rests[i]) : arg)),
    k,
    rests[k],
  );
}

function split(expr: Expr, centre: Vector): Split {
  if (expr.kind === 'number') return { rest: expr.value, slopes: new Map() };
  if (expr.kind === 'variable') {
    const index = Number(expr.name.slice(stateSlot(0).length - 1));
    return { rest: centre[index], slopes: new Map([[index, ONE]]) };
  }
  const parts = expr.args.map((arg) => split(arg, centre));
  const rests = parts.map(({ rest }) => rest);
  const slopes = new Map<number, Expr>();
  parts.forEach((part, k) => {
    if (part.slopes.size === 0) return;
    const weight = weightOf(expr.operator, expr.args, rests, k);
    for (const [j, slope] of part.slopes) slopes.set(j, add(slopes.get(j) ?? ZERO, multiply(weight, slope)));
  });
  return { rest: evaluate(build(expr.operator, ...rests.map(number))), slopes };
}

/** Of a product, the last factor that vanishes at the equilibrium is the one that A multiplies. */
export function writtenFactor(
  { dynamics }: Formulas,
  { state, control }: OperatingPoint,
): { at(x: Vector): SparseMatrix; slopesAt(x: Vector): SparseMatrix } {
  const atRest = new Map(Array.from(control, (value, j) => [controlSlot(j), number(value)]));
  const rows = dynamics.map((expr) =>
    [...split(simplify(substitute(expr, atRest)), state).slopes].toSorted(([i], [j]) => i - j),
  );
  const places = rows.flatMap((row, i) => row.map(([j]) => [i, j, 0] as const));
  const A = fromEntries(state.length, state.length, places);
  const entries = rows.flat().map(([, slope]) => slope);
  const fill = compileVector('x', entries);
  const slopes = lazy(() => compileSparseJacobian(entries, slotNames(stateSlot, state.length)));
  return {
    at(x) {
      fill(x, A.values);
      return A;
    },
    slopesAt: (x) => slopes()(x, control, 0),
  };
}
