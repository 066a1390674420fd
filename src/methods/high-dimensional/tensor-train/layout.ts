/** Where the train lives. Its coordinates are displacements from the rest point. */
import type { Model, Vector } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import type { Setting } from '../../method';
import type { TrainOptions } from './options';
import type { Box } from './train';

/** A circle is cut opposite the rest point. A state without a box gets twice the reach of the starts. */
export function boxOf({ model, starts }: Setting, rest: Vector): Box {
  const reach =
    2 * (Math.max(0, ...starts.map((start) => Math.max(...start.map((x, i) => Math.abs(x - rest[i]))))) || 1);
  return {
    centre: Float64Array.from(model.states, (axis, i) =>
      isBounded(axis) && !axis.periodic ? (axis.min + axis.max) / 2 - rest[i] : 0,
    ),
    halfWidth: Float64Array.from(model.states, (axis) =>
      isBounded(axis) ? (axis.max - axis.min) / 2 : reach,
    ),
  };
}

/** States without a number come first. The sort is stable, so an agent's states keep their order. */
export function orderOf({ states }: Model, order: TrainOptions['order']): number[] {
  const agents = states.map(({ name }) =>
    order === 'agents' ? Number(/\d*$/.exec(name.normalize('NFKC'))![0]) : 0,
  );
  return [...states.keys()].toSorted((a, b) => agents[a] - agents[b]);
}
