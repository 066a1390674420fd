/** How wrong is the network? An estimate in any dimension, and the error against a reference. */
import type { Vector } from '../../../model/model';
import { norm } from '../../../numerics/dense';
import type { Game } from './game';
import type { Network } from './network';
import { FRAMES, type Reference } from './reference';
import { type Pausing, type Point, Residuals } from './residuals';
import type { Sampler } from './sampling';

export const PATH_STEPS = 2 * FRAMES;
const STRIDE = 0.04;

export const rootMeanSquare = (values: Vector): number => norm(values) / Math.sqrt(values.length);

/** A path under both policies, cut off where the problem is not defined. */
export function pathFrom(network: Network, sampler: Sampler, start: Vector): Point[] {
  const step = network.model.horizon.time / PATH_STEPS;
  const path: Point[] = [];
  for (const x = start.slice(); path.length <= PATH_STEPS;) {
    const point = { x: x.slice(), t: path.length * step };
    if (!sampler.isDefined(point)) break;
    path.push(point);
    sampler.advance(x, point.t, step, network.weights, STRIDE);
  }
  return path;
}

/**
 * By Dynkin's formula, the cost of the policies minus V is the mean of the residual's integral along their paths.
 * This has far less variance than the cost itself. Infinity if a path breaks down, or if the paths linger at the edge
 * of training: no boundary condition holds there, so the network can make up a finite V for an infinite one.
 */
export function* defectAt(
  network: Network,
  game: Game,
  sampler: Sampler,
  start: Vector,
  paths: number,
  margin: number,
): Pausing<number> {
  const { time, discount } = network.model.horizon;
  const edge = 0.9 * (0.5 + Math.max(margin, 0.25));
  const isAstray = ({ x }: Point): boolean =>
    network.model.states.some(({ min, max }, i) => !(Math.abs(x[i] - (min + max) / 2) <= edge * (max - min)));
  let [total, astray] = [0, 0];
  for (let index = 0; index < paths; index++) {
    const path = pathFrom(network, sampler, start);
    astray += path.filter(isAstray).length;
    if (path.length <= PATH_STEPS || astray > (paths * PATH_STEPS) / 4) return Infinity;
    const residuals = new Residuals(network, game, path);
    yield* residuals.freeze(network.weights);
    residuals.values(network.weights).forEach((r, k) => {
      total += (k % PATH_STEPS ? 1 : 0.5) * Math.exp(-discount * path[k].t) * r;
    });
    yield;
  }
  return (network.scale * total * time) / (PATH_STEPS * paths);
}

/** The root mean square of V at t = 0, but no more than its range or its growth, so that a constant hides no error. */
export function sizeOf(network: Network, probes: Vector[]): number {
  const values = Float64Array.from(probes, (x) => network.value(x, 0));
  const growth = values.map((value, k) => value - network.value(probes[k], network.model.horizon.time));
  const range = Math.max(...values) - Math.min(...values);
  return Math.min(rootMeanSquare(values), Math.max(range, rootMeanSquare(growth))) || 1;
}

/** The network beside the reference, on the reference's nodes in the box. */
export class Comparison {
  readonly nodes: [Vector, Vector];
  readonly expected: Vector[];
  private readonly network: Network;

  constructor(network: Network, { nodes, frames }: Reference) {
    const [columns, rows] = nodes.map((axis, i) => {
      const { min, max } = network.model.states[i];
      const slack = 1e-9 * (max - min);
      return Array.from(axis.keys()).filter((k) => axis[k] >= min - slack && axis[k] <= max + slack);
    });
    this.network = network;
    this.nodes = [
      Float64Array.from(columns, (i) => nodes[0][i]),
      Float64Array.from(rows, (j) => nodes[1][j]),
    ];
    const inside = rows.flatMap((j) => columns.map((i) => j * nodes[0].length + i));
    this.expected = frames.map((frame) => Float64Array.from(inside, (k) => frame[k]));
  }

  found(frame: number): Vector {
    const { network } = this;
    const [xs, ys] = this.nodes;
    const x = new Float64Array(network.model.stateCount);
    return this.expected[frame].map((_, k) => {
      x.fill(ys[Math.floor(k / xs.length)])[0] = xs[k % xs.length];
      return network.value(x, (frame * network.model.horizon.time) / FRAMES);
    });
  }

  /** Relative, in L². */
  error(frame: number, found: Vector = this.found(frame)): number {
    const expected = this.expected[frame];
    return norm(found.map((value, k) => value - expected[k])) / (norm(expected) || 1);
  }

  /** At t = 0, at the node nearest to x. */
  expectedNear(x: Vector): number {
    const [i, j] = this.nodes.map((axis, k) =>
      axis.reduce(
        (best, node, index) => (Math.abs(node - x[k]) < Math.abs(axis[best] - x[k]) ? index : best),
        0,
      ),
    );
    return this.expected[0][j * this.nodes[0].length + i];
  }
}
