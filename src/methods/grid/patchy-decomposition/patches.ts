/** The parts that the inner nodes are cut into, each in the order of its sweep. */
import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import type { LocalScheme } from './scheme';

export const SIDES = ['left', 'right', 'bottom', 'top'];
export const QUADRANTS = ['lower left', 'lower right', 'upper left', 'upper right'];

/** The membership needs no more than this, since only its largest entry counts. */
const ADVECTION = { tolerance: 1e-3, sweeps: 50 };
const NODES_PER_PAUSE = 4000;

export const innerNodes = (grid: Grid): Int32Array =>
  new Int32Array(grid.size).map((_, node) => node).filter((node) => !grid.isOnEdge(node));

export const byValue = (nodes: Int32Array, values: Vector): Int32Array =>
  nodes.toSorted((a, b) => values[a] - values[b]);

const split = (nodes: Int32Array, partOf: (node: number) => number): Int32Array[] => {
  const parts = nodes.map(partOf);
  return SIDES.map((_, part) => nodes.filter((_node, k) => parts[k] === part));
};

export function quadrants(grid: Grid, nodes: Int32Array): Int32Array[] {
  const isUpper = (axis: number, node: number): number =>
    Number(2 * grid.indexOn(axis, node) >= grid.counts[axis]);
  return split(nodes, (node) => isUpper(0, node) + 2 * isUpper(1, node));
}

const sideDistances = (grid: Grid, node: number): number[] =>
  [0, 1].flatMap((axis) => [grid.indexOn(axis, node), grid.counts[axis] - 1 - grid.indexOn(axis, node)]);

/**
 * Each side's indicator φ is carried back along the feedback of the guess, φ(x) = φ(x + h f), and a node joins the side
 * whose φ is largest. `sorted` are the inner nodes by increasing guess.
 */
export function* patches(
  scheme: LocalScheme,
  guess: Vector,
  sorted: Int32Array,
): Generator<void, Int32Array[]> {
  const { grid, model } = scheme;
  const row = grid.counts[0];
  const [x, f] = [new Float64Array(2), new Float64Array(2)];
  const offsets = new Float32Array(2 * sorted.length);
  for (let k = 0; k < sorted.length; k++) {
    model.dynamics(grid.point(sorted[k], x), scheme.bestControl(guess, x, true), 0, f);
    for (let axis = 0; axis < 2; axis++) offsets[2 * k + axis] = (scheme.step * f[axis]) / grid.spacing[axis];
    if (k % NODES_PER_PAUSE === 0) yield;
  }

  const membership = new Float32Array(4 * grid.size);
  for (let node = 0; node < grid.size; node++) {
    if (grid.isOnEdge(node)) membership[4 * node + sideDistances(grid, node).indexOf(0)] = 1;
  }
  for (let sweep = 0, change = 1; sweep < ADVECTION.sweeps && change > ADVECTION.tolerance; sweep++) {
    change = 0;
    for (let k = 0; k < sorted.length; k++) {
      const at = 4 * sorted[k];
      const a = Math.min(1, Math.abs(offsets[2 * k]));
      const b = Math.min(1, Math.abs(offsets[2 * k + 1]));
      const across = offsets[2 * k] < 0 ? -4 : 4;
      const up = offsets[2 * k + 1] < 0 ? -4 * row : 4 * row;
      for (let i = at; i < at + 4 && a + b > 0; i++) {
        const others =
          (1 - b) * a * membership[i + across] +
          b * ((1 - a) * membership[i + up] + a * membership[i + across + up]);
        const next = others / (a + b - a * b);
        change = Math.max(change, Math.abs(next - membership[i]));
        membership[i] = next;
      }
    }
    yield;
  }
  return split(sorted, (node) => {
    let side = 0;
    for (let k = 1; k < 4; k++) if (membership[4 * node + k] > membership[4 * node + side]) side = k;
    if (membership[4 * node + side] > 0) return side;
    // A path that never leaves belongs to the nearest side.
    const distances = sideDistances(grid, node);
    return distances.indexOf(Math.min(...distances));
  });
}
