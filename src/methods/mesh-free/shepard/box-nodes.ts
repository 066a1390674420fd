/** Nodes that fill the box. */
import type { Model, Vector } from '../../../model/model';
import { confine, displacement, linspace } from '../../../numerics/axis';
import { Random } from '../../../numerics/random';
import type { Solver } from '../../method';
import { boxMetric, type Cloud, meanWidth } from './cloud';
import { KdTree } from '../../../numerics/kd-tree';

const LLOYD = { steps: 15, pointsPerNode: 100, mostPoints: 40_000 };

export function regularNodes(model: Model, count: number): Cloud {
  const perAxis = Math.max(3, Math.round(count ** (1 / model.stateCount)));
  let points: number[][] = [[]];
  for (const { min, max, periodic } of model.states) {
    const stops = Array.from(linspace(min, max, perAxis)).slice(periodic ? 1 : 0);
    points = stops.flatMap((stop) => points.map((point) => [...point, stop]));
  }
  const states = points.map((point) => Float64Array.from(point));
  const { embed } = boxMetric(model);
  return { embed, states, tree: new KdTree(states.map(embed)), spacing: meanWidth(model) / (perAxis - 1) };
}

/** Lloyd's k-means on uniform points. The spacing is the fill distance, as far as those points show it. */
export function* scatteredNodes(model: Model, count: number, seed: number): Solver<Cloud> {
  const axes = model.states;
  const random = new Random(seed, count);
  const { embed } = boxMetric(model);
  const length = Math.max(4 * count, Math.min(LLOYD.mostPoints, LLOYD.pointsPerNode * count));
  const points = Array.from({ length }, () =>
    Float64Array.from(axes, ({ min, max }) => min + (max - min) * random.uniform()),
  );
  const embedded = points.map(embed);
  let states: Vector[] = points.slice(0, count);
  for (let step = 0; ; step++) {
    const tree = new KdTree(states.map(embed));
    const pulls = states.map(() => new Float64Array(axes.length));
    const members = new Int32Array(count);
    let spacing = 0;
    for (let p = 0; p < length; p++) {
      if (p % 20_000 === 0) yield { iteration: 0, stage: 'spreading the nodes' };
      const { index, distance } = tree.nearest(embedded[p]);
      spacing = Math.max(spacing, distance);
      members[index]++;
      for (let k = 0; k < axes.length; k++)
        pulls[index][k] += displacement(axes[k], states[index][k], points[p][k]);
    }
    if (step === LLOYD.steps) return { embed, states, tree, spacing };
    states = states.map((x, i) =>
      x.map((entry, k) => confine(axes[k], entry + pulls[i][k] / (members[i] || 1))),
    );
  }
}
