/** How a planned path ends: what is charged there, what must hold, and whether the time is free. */
import { violation } from '../../model/conditions';
import type { Condition, Model, Vector } from '../../model/model';
import { isBounded } from '../../numerics/axis';
import type { Matrix } from '../../numerics/matrix-types';
import { toDense } from '../../numerics/sparse';

export interface Ending {
  kind: 'horizon' | 'tail' | 'target' | 'exit';
  /** Undiscounted. */
  cost(x: Vector, t: number): number;
  /** Differences stand in where these are absent. */
  gradient?(x: Vector, t: number, out: Vector): void;
  hessian?(x: Vector, t: number): Matrix;
  conditions: Condition[];
}

export const hasFreeTime = ({ kind }: Ending): boolean => kind === 'target' || kind === 'exit';

export function freeEnding({ stateCount: n }: Model): Ending {
  const flat = { rows: n, cols: n, data: new Float64Array(n * n) };
  return {
    kind: 'tail',
    cost: () => 0,
    gradient: (_x, _t, out) => void out.fill(0),
    hessian: () => flat,
    conditions: [],
  };
}

export function horizonEnding({ terminalCost, derivatives, terminalConstraint = [] }: Model): Ending {
  return {
    kind: 'horizon',
    cost: terminalCost,
    gradient: derivatives.terminalGradient,
    hessian: (x, t) => toDense(derivatives.terminalHessian(x, t)),
    conditions: terminalConstraint,
  };
}

/** In the part of the target that lies nearest to x. */
export function targetEnding(model: Model, x: Vector): Ending {
  const conditions = model.targetPieces!().reduce((a, b) => (violation(b, x) < violation(a, x) ? b : a));
  return { kind: 'target', cost: model.terminalCost, conditions };
}

/** The states whose bounds end a path or are forbidden to it. */
export function wallsOf({ states, boundary }: Model): number[] {
  return boundary.kind === 'window'
    ? []
    : states.flatMap((axis, i) => (isBounded(axis) && !axis.periodic ? [i] : []));
}

/** The least distance of x from a wall, as a share of the box; negative outside. */
export function clearance({ states }: Model, walls: number[], x: Vector): number {
  let least = Infinity;
  for (const i of walls) {
    const { min, max } = states[i];
    least = Math.min(least, Math.min(x[i] - min, max - x[i]) / (max - min));
  }
  return least;
}

/** On the wall that lies nearest to x. */
export function exitEnding(model: Model, cost: Ending['cost'], x: Vector): Ending {
  const i = wallsOf(model).reduce((a, b) => (clearance(model, [b], x) < clearance(model, [a], x) ? b : a));
  const { min, max } = model.states[i];
  const wall = x[i] - min < max - x[i] ? min : max;
  return { kind: 'exit', cost, conditions: [{ values: (y) => Float64Array.of(y[i] - wall), radius: 0 }] };
}
