/** Numbers and states as they appear in sentences for the user. */
import type { Axis } from '../numerics/axis';
import { maxNorm } from '../numerics/dense';
import type { Model, Vector } from './model';

export function brief(value: number, digits: number = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** "x = 1, y = -0.5". */
export function describePoint(axes: readonly Axis[], values: Vector): string {
  return axes.map((axis, i) => `${axis.name} = ${brief(values[i])}`).join(', ');
}

/** Every coordinate of a small state, and the size of a large one. */
export function describeState(model: Model, x: Vector): string {
  if (!model.field && model.stateCount <= 6) return describePoint(model.states, x);
  return `max |${model.field?.name ?? 'x'}| = ${brief(maxNorm(x))}`;
}
