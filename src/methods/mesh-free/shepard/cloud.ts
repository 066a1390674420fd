/** Nodes, the coordinates in which distances to them are measured, and Shepard's average over them. */
import type { Model, Vector } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { pod } from '../../reduction/pod';
import { Subspace } from '../../reduction/subspace';
import type { KdTree } from '../../../numerics/kd-tree';

const POD = { modes: 20, snapshots: 160, noise: 1e-4 };

export interface Metric {
  embed(x: Vector): Vector;
  /** Present where `embed` is the projection on it. */
  subspace?: Subspace;
}

export interface Cloud extends Metric {
  states: Vector[];
  /** Of the embedded states. */
  tree: KdTree;
  /** The h of the support radius h/θ. */
  spacing: number;
}

export const meanWidth = ({ states }: Model): number =>
  states.reduce((total, { min, max }) => total + max - min, 0) / states.length;

/** The box is stretched to a cube, and a periodic axis is bent to a circle. */
export function boxMetric(model: Model): Metric {
  const { states } = model;
  const side = meanWidth(model);
  const dimension = states.length + states.filter(({ periodic }) => periodic).length;
  return {
    embed(x) {
      const z = new Float64Array(dimension);
      for (let k = 0, extra = states.length; k < states.length; k++) {
        const { min, max, periodic } = states[k];
        const share = (x[k] - min) / (max - min);
        z[k] = periodic ? (side * Math.cos(2 * Math.PI * share)) / (2 * Math.PI) : side * share;
        if (periodic) z[extra++] = (side * Math.sin(2 * Math.PI * share)) / (2 * Math.PI);
      }
      return z;
    },
  };
}

/** A PDE's own inner product, or the one that makes a box a cube. */
export function innerProduct(model: Model): Vector {
  if (model.field || !model.states.every(isBounded)) return model.weights;
  const side = meanWidth(model);
  return Float64Array.from(model.states, ({ min, max }) => (side / (max - min)) ** 2);
}

export function podMetric(model: Model, states: Vector[]): Metric {
  // The golden ratio keeps the sample from falling in step with the paths.
  const sample =
    states.length <= POD.snapshots
      ? states
      : Array.from(
          { length: POD.snapshots },
          (_, i) => states[Math.floor(((i * 0.6180339887) % 1) * states.length)],
        );
  const weights = innerProduct(model);
  const { modes } = pod(sample, weights, POD.modes, POD.noise);
  const subspace = new Subspace(new Float64Array(model.stateCount), modes, weights);
  return { subspace, embed: (x) => subspace.project(x) };
}

export function largestNeighbourDistance(tree: KdTree): number {
  return tree.points.reduce((largest, z, i) => Math.max(largest, tree.nearest(z, i).distance), 0);
}

/** Wendland's function of r < 1, in units of the support radius. */
export function wendland(r: number): number {
  const cube = (1 - r) * (1 - r) * (1 - r);
  return cube * cube * (35 * r * r + 18 * r + 3);
}

/** NaN where no node lies within the radius. */
export function shepardAverage(tree: KdTree, radius: number, values: Vector, z: Vector): number {
  let [sum, total] = [0, 0];
  tree.within(z, radius, (index, squared) => {
    const weight = wendland(Math.sqrt(squared) / radius);
    sum += weight * values[index];
    total += weight;
  });
  return sum / total;
}
