/** Nodes along the paths that constant controls take from the seed states: equation (4.6) of the paper. */
import type { Model, Vector } from '../../../model/model';
import type { Solver } from '../../method';
import { distance } from '../../reduction/subspace';
import { SolverFailure } from '../../solution';
import { boxMetric, type Cloud, innerProduct, largestNeighbourDistance, podMetric } from './cloud';
import { KdTree } from '../../../numerics/kd-tree';
import { fillsBox, MOST_SEED_STEPS } from './options';
import { holdControl, isOutside } from './stepper';

/** Paths pile up at equilibria. Nodes closer than this share of the spacing become one. */
const THINNING = 0.04;
/** A path that runs away would set the spacing, so it ends this many times the seeds' size from its seed. */
const LEASH = 5;

export interface Paths {
  seeds: Vector[];
  controls: Vector[];
  interval: number;
  duration: number;
}

/** The seeds' greatest norm, and the greatest speed that a control gives them. */
export function sizeAndSpeed(model: Model, seeds: Vector[], controls: Vector[]): [number, number] {
  const weights = innerProduct(model);
  const [origin, rate] = [0, 1].map(() => new Float64Array(model.stateCount));
  let [size, speed] = [0, 0];
  for (const x of seeds) {
    size = Math.max(size, distance(weights, origin, x));
    for (const u of controls) {
      model.dynamics(x, u, 0, rate);
      speed = Math.max(speed, distance(weights, origin, rate) || 0);
    }
  }
  return [size, speed];
}

function thinned(tree: KdTree, gap: number): number[] {
  const dropped = new Uint8Array(tree.points.length);
  return [...tree.points.keys()].filter((i) => {
    if (dropped[i]) return false;
    tree.within(tree.points[i], gap, (near) => (dropped[near] = 1));
    return true;
  });
}

/** Also gives, for each seed, the least cost of a constant control over the duration. */
export function* pathNodes(
  model: Model,
  { seeds, controls, interval, duration }: Paths,
): Solver<{ cloud: Cloud; constantCosts: number[] }> {
  const n = model.stateCount;
  const weights = innerProduct(model);
  const [size, speed] = sizeAndSpeed(model, seeds, controls);
  const leash = LEASH * Math.max(size, 5 * interval * speed);
  const steps = Math.min(MOST_SEED_STEPS, Math.max(1, Math.round(duration / interval)));
  const states = [...seeds];
  const constantCosts = seeds.map(() => Infinity);
  for (const [s, seed] of seeds.entries()) {
    for (const held of controls) {
      let [x, cost] = [seed, 0];
      for (let k = 1; k <= steps; k++) {
        if ((k * n) % 2000 < n || k === 1) yield { iteration: 0, stage: 'following constant controls' };
        const { foot, paid } = holdControl(model, x, held, interval);
        if (!Number.isFinite(paid) || isOutside(model, foot) || !(distance(weights, seed, foot) <= leash))
          break;
        x = foot;
        cost += Math.exp(-model.horizon.discount * (k - 1) * interval) * paid;
        states.push(x);
        if (k === steps && k * interval > 0.99 * duration)
          constantCosts[s] = Math.min(constantCosts[s], cost);
      }
    }
  }
  const metric = fillsBox(model) ? boxMetric(model) : podMetric(model, states);
  const points: Vector[] = [];
  for (const x of states) {
    if ((points.push(metric.embed(x)) * n) % 500_000 < n)
      yield { iteration: 0, stage: 'measuring distances' };
  }
  const crowded = new KdTree(points);
  const kept = thinned(crowded, Math.max(THINNING * largestNeighbourDistance(crowded), 1e-9 * leash));
  const tree = new KdTree(kept.map((i) => points[i]));
  const spacing = largestNeighbourDistance(tree);
  if (!(spacing > 0 && spacing < Infinity) || states.length === seeds.length) {
    throw new SolverFailure(
      'Constant controls give no nodes: their paths stand still, blow up or leave the box at once. Try another start or a shorter time between nodes.',
    );
  }
  return { cloud: { ...metric, states: kept.map((i) => states[i]), tree, spacing }, constantCosts };
}
