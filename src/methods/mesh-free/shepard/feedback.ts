/** What values on the nodes say about any state. */
import type { Vector } from '../../../model/model';
import type { Axis } from '../../../numerics/axis';
import { addScaled } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { boxAround } from '../../reduction/box';
import type { Estimate } from '../../solution';
import { type Cloud, meanWidth, shepardAverage } from './cloud';
import { KdTree } from '../../../numerics/kd-tree';
import type { Scheme } from './scheme';
import { holdControl, isOutside } from './stepper';
import { inTarget } from './target';

const MOST_REHEARSED_STEPS = 2000;

export interface Rehearsal {
  path: Vector[];
  /** Paid within the duration; Infinity if the path breaks down or misses the target. */
  cost: number;
  /** The same, with V where the path ends. */
  total: number;
}

export class Feedback {
  readonly radius: number;
  readonly values: Vector;
  private readonly scheme: Scheme;
  private readonly controls: Vector[];

  constructor(scheme: Scheme, controls: Vector[], radius: number, values: Vector) {
    this.scheme = scheme;
    this.controls = controls;
    this.radius = radius;
    this.values = values;
  }

  /** NaN far from the nodes. */
  value(x: Vector): number {
    const { scheme } = this;
    const { model, cloud } = scheme;
    if (inTarget(model, x)) return model.terminalCost(x, 0);
    const z = cloud.embed(x);
    const average = shepardAverage(cloud.tree, this.radius, this.values, z);
    if (!Number.isNaN(average) && !cloud.subspace) return scheme.decode(average);
    if (this.isFar(x)) return NaN;
    return scheme.decode(Number.isNaN(average) ? this.values[cloud.tree.nearest(z).index] : average);
  }

  /** In the chart's coordinates. In a box of three states a slice would not show which nodes are near. */
  support(): NonNullable<Estimate['support']> {
    const { model, cloud } = this.scheme;
    if (cloud.subspace) return { reach: [this.radius, this.radius], nodes: cloud.tree.points };
    const side = meanWidth(model);
    return {
      reach: model.states.map(({ min, max }) => (this.radius * (max - min)) / side),
      nodes: model.stateCount === 2 ? cloud.states : [],
    };
  }

  /** Further from every node than both their spacing and their reach. */
  isFar(x: Vector): boolean {
    const { tree, embed, subspace, spacing } = this.scheme.cloud;
    const gap = Math.hypot(tree.nearest(embed(x)).distance, subspace?.distanceTo(x) ?? 0);
    return !(gap <= Math.max(spacing, this.radius));
  }

  choose(x: Vector): Vector {
    const { scheme, controls } = this;
    let [best, least] = [0, Infinity];
    scheme.moves(x, controls).forEach(({ gain, factor, foot }, c) => {
      const candidate = gain + (foot ? factor * scheme.average(this.radius, this.values, foot) : 0);
      if (candidate < least) [best, least] = [c, candidate];
    });
    return controls[best];
  }

  /** The closed loop, with each control held for a step. */
  *rehearse(
    start: Vector,
    duration: number,
    iteration: number,
    nearTarget?: (x: Vector) => boolean,
  ): Solver<Rehearsal> {
    const { scheme } = this;
    const { model, stepper, hasTarget } = scheme;
    const path = [start];
    const steps = Math.min(MOST_REHEARSED_STEPS, Math.round(duration / stepper.step));
    const decay = Math.exp(-model.horizon.discount * stepper.step);
    let [x, cost, discount] = [start, 0, 1];
    const hasArrived = (): boolean => inTarget(model, x) || !!nearTarget?.(x);
    for (let k = 0; k < steps && !hasArrived(); k++) {
      if ((k * model.stateCount) % 100 < model.stateCount)
        yield { iteration, stage: 'flying from the starts' };
      const u = this.choose(x);
      const { foot, paid } = holdControl(model, x, u, stepper.step);
      const move = scheme.move(x, foot, paid);
      if (!move.foot) {
        cost += discount * scheme.decode(move.gain);
        return { path, cost, total: cost };
      }
      [x, cost, discount] = [foot, cost + discount * paid, discount * decay];
      path.push(x);
    }
    const total =
      cost + discount * scheme.decode(scheme.average(this.radius, this.values, scheme.cloud.embed(x)));
    return { path, cost: !hasTarget ? cost : hasArrived() ? total : Infinity, total };
  }

  doubt(x: Vector): string | undefined {
    const { model } = this.scheme;
    if (model.boundary.kind === 'window' && isOutside(model, x)) {
      return 'The path leaves the box, where there are no nodes and the feedback is a guess. Widen the box.';
    }
    return this.isFar(x)
      ? 'The path runs far from every node, where the feedback is a guess. Make this start a seed state, or use more constant controls or nodes.'
      : undefined;
  }
}

/** The plane of the first two modes. A point of it stands for the node above it, moved over that point. */
export function chartOf({ subspace, tree, states }: Cloud): Pick<Estimate, 'chart' | 'resolution'> {
  if (!subspace) return {};
  const modes = subspace.modes.slice(0, 2);
  const shadows = new KdTree(tree.points.map((z) => z.subarray(0, modes.length)));
  const named = modes.map((_, k): Axis => ({ name: `w${k + 1}`, min: 0, max: 1, periodic: false }));
  return {
    // Each sample of the feedback takes steps of the full model.
    resolution: modes.map(() => (states[0].length > 2000 ? 15 : states[0].length > 500 ? 25 : 41)),
    chart: {
      axes: boxAround(shadows.points, named, { margin: 0.05, leastWidth: 0.05, nodes: [] }),
      project: (x, coordinates) => coordinates.set(subspace.project(x).subarray(0, modes.length)),
      lift(coordinates, x) {
        const index = Math.max(0, shadows.nearest(coordinates).index);
        x.set(states[index]);
        modes.forEach((mode, k) => addScaled(x, coordinates[k] - shadows.points[index][k], mode));
      },
    },
  };
}
