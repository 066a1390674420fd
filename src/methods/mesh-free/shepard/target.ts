import type { Model, Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { SolverFailure } from '../../solution';
import type { Cloud } from './cloud';
import { KdTree } from '../../../numerics/kd-tree';

export const inTarget = ({ targetMargin }: Model, x: Vector): boolean =>
  !!targetMargin && targetMargin(x) <= 1e-12;

/** A compass search down the target's margin. */
function pointOfTarget(model: Model, from: Vector): Vector {
  const margin = model.targetMargin!;
  let best = from;
  for (let share = 0.1, tries = 0; share > 1e-15 && tries < 5000 && margin(best) > 0; tries++) {
    const before = best;
    model.states.forEach((axis, k) => {
      for (const sign of [-1, 1]) {
        const trial = best.with(k, confine(axis, best[k] + sign * share * (axis.max - axis.min)));
        if (margin(trial) < margin(best)) best = trial;
      }
    });
    if (best === before) share /= 2;
  }
  return best;
}

/** If the target falls between the nodes, the nearest one moves onto it. */
export function withTargetNode(model: Model, cloud: Cloud): Cloud {
  const margin = model.targetMargin;
  if (!margin || cloud.states.some((x) => inTarget(model, x))) return cloud;
  const point = pointOfTarget(
    model,
    cloud.states.reduce((best, x) => (margin(x) < margin(best) ? x : best)),
  );
  if (!inTarget(model, point)) {
    throw new SolverFailure('No point of the target was found in the box. Widen the target or the box.');
  }
  const states = cloud.states.with(cloud.tree.nearest(cloud.embed(point)).index, point);
  return { ...cloud, states, tree: new KdTree(states.map(cloud.embed)) };
}

/** Whether x lies within a spacing of a node of the target, where the target itself is thinner than that. */
export function nearThinTarget(
  model: Model,
  { states, embed, spacing }: Cloud,
): ((x: Vector) => boolean) | undefined {
  const isThin = (x: Vector): boolean => !(model.targetMargin!(x) < -1e-12);
  const nodes = states.filter((x) => inTarget(model, x));
  if (nodes.length === 0 || (nodes.length > 1 && !nodes.every(isThin))) return undefined;
  const tree = new KdTree(nodes.map(embed));
  return (x) => tree.nearest(embed(x)).distance <= spacing;
}
