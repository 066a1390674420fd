/** The terminal payoff ψ as a maximum of quadratics: exactly if its formula is one, and otherwise from below. */
import { polynomialDegree } from '../../../formula/degree';
import { apply, type Expr } from '../../../formula/tree';
import { compileScalar, slotNames } from '../../../model/compile';
import { type Model, stateSlot, type Vector } from '../../../model/model';
import { allFinite, dot, identity, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { SolverFailure } from '../../solution';
import { pullBack } from './quadratics';

const MOST_PIECES = 256;

/** Formulas whose maximum is `sign` times this one. */
function piecesOf(expr: Expr, sign: number, states: Set<string>): Expr[] | undefined {
  if (expr.kind !== 'apply' || polynomialDegree(expr, states) <= 2)
    return [sign > 0 ? expr : apply('negate', expr)];
  const { operator, args } = expr;
  const of = (arg: Expr, factor: number = 1): Expr[] | undefined => piecesOf(arg, sign * factor, states);
  const union = (lists: (Expr[] | undefined)[]): Expr[] | undefined =>
    lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  if (operator === 'negate') return of(args[0], -1);
  if (operator === (sign > 0 ? 'max' : 'min')) return union(args.map((arg) => of(arg)));
  if (operator === 'abs' && sign > 0) return union([of(args[0]), of(args[0], -1)]);
  if (operator === '+' || operator === '-') {
    const [left, right] = [of(args[0]), of(args[1], operator === '+' ? 1 : -1)];
    if (!left || !right || left.length * right.length > MOST_PIECES) return undefined;
    return left.flatMap((a) => right.map((b) => apply('+', a, b)));
  }
  const [inner, factor] = operator === '*' && args[0].kind === 'number' ? args.toReversed() : args;
  if ((operator !== '*' && operator !== '/') || factor.kind !== 'number') return undefined;
  return of(inner, Math.sign(factor.value))?.map((piece) => apply(operator, piece, apply('abs', factor)));
}

/** Reads the coefficients off a quadratic function, by polarisation. */
export function formOf(size: number, quadratic: (x: Vector) => number): Matrix {
  const at = (...moves: [axis: number, by: number][]): number => {
    const x = new Float64Array(size);
    for (const [axis, by] of moves) x[axis] += by;
    return quadratic(x);
  };
  const Z = zeros(size + 1);
  const put = (i: number, j: number, value: number): void => {
    Z.data[i * Z.cols + j] = Z.data[j * Z.cols + i] = value;
  };
  put(size, size, at());
  for (let i = 0; i < size; i++) {
    put(i, size, (at([i, 1]) - at([i, -1])) / 4);
    for (let j = 0; j <= i; j++) put(i, j, (at([i, 1], [j, 1]) - at([i, 1]) - at([j, 1]) + at()) / 2);
  }
  return Z;
}

export function exactPieces({ stateCount, endFormulas, horizon }: Model): Matrix[] | undefined {
  return piecesOf(endFormulas!.terminalCost, -1, new Set(slotNames(stateSlot, stateCount)))?.map((piece) => {
    const payoff = compileScalar('x, t', piece);
    return formOf(stateCount, (x) => payoff(x, horizon.time));
  });
}

/** At each point, the flattest concave paraboloid that touches ψ there and stays below it at all probes. */
export function supportingPieces(model: Model, points: Vector[], probes: Vector[]): Matrix[] {
  const { stateCount: n, horizon } = model;
  const payoff = (x: Vector): number => -model.terminalCost(x, horizon.time);
  const heights = probes.map(payoff);
  const [slope, offset] = [new Float64Array(n), new Float64Array(n)];
  return points.map((point) => {
    const height = payoff(point);
    model.derivatives.terminalGradient(point, horizon.time, slope);
    let bend = 0;
    probes.forEach((probe, k) => {
      for (let i = 0; i < n; i++) offset[i] = probe[i] - point[i];
      const squared = dot(offset, offset);
      if (squared > 1e-12) bend = Math.max(bend, (height - dot(slope, offset) - heights[k]) / squared);
    });
    const shift = identity(n + 1);
    point.forEach((value, i) => (shift.data[i * (n + 1) + n] = -value));
    const Z = pullBack(
      formOf(n, (x) => height - dot(slope, x) - bend * dot(x, x)),
      shift,
    );
    if (!allFinite(Z.data)) {
      throw new SolverFailure(
        'The terminal cost is not finite everywhere that the noise can carry the state. Give it a value beyond the box too.',
      );
    }
    return Z;
  });
}
