/** The cost to second order with no n × n matrix, and its weight on the state as Q = CᵀC. */
import { maxNorm, scale } from '../numerics/dense';
import type { Matrix } from '../numerics/matrix-types';
import { confine } from '../numerics/axis';
import { restControl } from './controls';
import type { OperatingPoint, QuadraticCost } from './linearise';
import type { Model, Vector } from './model';
import { factorSplit, scaleSplit, splitDiagonal, type SplitMatrix, unsplit } from './split-matrix';

export type SplitCost = Omit<QuadraticCost, 'Q'> & { Q: SplitMatrix };

/** `expandCost` with Q left in parts. */
export function expandSplitCost(model: Model, { state, control }: OperatingPoint, t: number = 0): SplitCost {
  const { derivatives } = model;
  const { xx, xu, uu } =
    derivatives.splitCostHessian?.(state, control, t) ?? derivatives.costHessian(state, control, t);
  const [q, r] = [new Float64Array(model.stateCount), new Float64Array(model.controlCount)];
  derivatives.costGradient(state, control, t, q, r);
  return {
    Q: scaleSplit('outer' in xx ? xx : unsplit(xx), 0.5),
    R: scale(uu, 0.5),
    N: scale(xu, 0.5),
    q: q.map((value) => value / 2),
    r: r.map((value) => value / 2),
    constant: model.runningCost(state, control, t),
  };
}

const atOrigin = new WeakMap<Model, SplitCost>();

/** At the admissible point nearest to the origin. Shared between callers, who must not change it. */
export function splitCostAtOrigin(model: Model): SplitCost {
  if (!atOrigin.has(model)) {
    const state = Float64Array.from(model.states, (axis) => confine(axis, 0));
    atOrigin.set(model, expandSplitCost(model, { state, control: restControl(model.controls) }));
  }
  return atOrigin.get(model)!;
}

/** The size of the cost's first and second derivatives. */
export function splitCostScale({ Q, R, N, q, r }: SplitCost): number {
  return Math.max(...[Q.local.values, splitDiagonal(Q), R.data, N.data, q, r].map(maxNorm));
}

/** C, a row per output, with Q = CᵀC in the running cost. Undefined if Q is indefinite or of higher rank. */
export function costFactor(
  model: Model,
  point: OperatingPoint,
  mostRows: number,
  t: number = 0,
): Matrix | undefined {
  const factor = factorSplit(expandSplitCost(model, point, t).Q, mostRows);
  return typeof factor === 'string' ? undefined : factor;
}

/** Half the Hessian of the terminal cost, in parts. */
export function splitTerminalWeight({ derivatives }: Model, state: Vector, t: number): SplitMatrix {
  return scaleSplit(
    derivatives.splitTerminalHessian?.(state, t) ?? unsplit(derivatives.terminalHessian(state, t)),
    0.5,
  );
}

/** `costFactor` for the terminal cost. */
export function terminalFactor(model: Model, state: Vector, mostRows: number, t: number): Matrix | undefined {
  const factor = factorSplit(splitTerminalWeight(model, state, t), mostRows);
  return typeof factor === 'string' ? undefined : factor;
}
