/** The parts that the inner nodes are cut into, each in the order of its sweep. */
import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';

export const SIDES = ['left', 'right', 'bottom', 'top'];
export const QUADRANTS = ['lower left', 'lower right', 'upper left', 'upper right'];

/** The membership needs no more than this, since only its largest entry counts. */
const ADVECTION = { tolerance: 1e-3, sweeps: 50 };

/** `filter` for long lists: that of typed arrays is ten times slower. */
export function select(nodes: Int32Array, keeps: (node: number) => unknown): Int32Array {
  const kept = new Int32Array(nodes.length);
  let count = 0;
  for (let k = 0; k < nodes.length; k++) if (keeps(nodes[k])) kept[count++] = nodes[k];
  return kept.slice(0, count);
}

export function innerNodes({ counts: [row] }: Grid): Int32Array {
  const nodes = new Int32Array((row - 2) ** 2);
  for (let j = 1, k = 0; j < row - 1; j++) for (let i = 1; i < row - 1; i++) nodes[k++] = i + row * j;
  return nodes;
}

/** A stable radix sort on the values' bits: it runs on one thread, where comparing would take a tenth of a solve. */
export function byValue(nodes: Int32Array, values: Vector): Int32Array {
  const digits = new Uint16Array(values.slice().buffer);
  for (let top = 3; top < digits.length; top += 4) {
    // Negative numbers are turned round, and the others lifted above them.
    if (digits[top] < 0x8000) digits[top] += 0x8000;
    else for (let i = top - 3; i <= top; i++) digits[i] ^= 0xffff;
  }
  let order = nodes;
  for (let digit = 0; digit < 4; digit++) {
    const starts = new Int32Array(0x10001);
    for (let k = 0; k < nodes.length; k++) starts[digits[4 * nodes[k] + digit] + 1]++;
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    const next = new Int32Array(order.length);
    for (let k = 0; k < order.length; k++) next[starts[digits[4 * order[k] + digit]]++] = order[k];
    order = next;
  }
  return order;
}

/** `partsOf` gives a bit for each part that holds the node. */
function split(grid: Grid, nodes: Int32Array, partsOf: (node: number) => number): Int32Array[] {
  const bits = new Uint8Array(grid.size);
  for (let k = 0; k < nodes.length; k++) bits[nodes[k]] = partsOf(nodes[k]);
  return SIDES.map((_, part) => select(nodes, (node) => bits[node] & (1 << part)));
}

export function quadrants(grid: Grid, nodes: Int32Array): Int32Array[] {
  const isUpper = (axis: number, node: number): number =>
    Number(2 * grid.indexOn(axis, node) >= grid.counts[axis]);
  return split(grid, nodes, (node) => 1 << (isUpper(0, node) + 2 * isUpper(1, node)));
}

const sideDistances = (grid: Grid, node: number): number[] =>
  [0, 1].flatMap((axis) => [grid.indexOn(axis, node), grid.counts[axis] - 1 - grid.indexOn(axis, node)]);

/**
 * Each side's indicator φ is carried back along the feedback of the guess, φ(x) = φ(x + h f), and a node joins the side
 * whose φ is largest, and any other whose φ is above the threshold. `sorted` are the inner nodes by increasing guess,
 * and `offsets` their drifts.
 */
export function* patches(
  grid: Grid,
  sorted: Int32Array,
  offsets: Float32Array,
  threshold: number,
): Generator<false, Int32Array[]> {
  const row = grid.counts[0];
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
    yield false;
  }
  return split(grid, sorted, (node) => {
    let side = 0;
    for (let k = 1; k < 4; k++) if (membership[4 * node + k] > membership[4 * node + side]) side = k;
    let sides = 1 << side;
    for (let k = 0; k < 4 && threshold < 0.5; k++) if (membership[4 * node + k] > threshold) sides |= 1 << k;
    if (membership[4 * node + side] > 0) return sides;
    // A path that never leaves belongs to the nearest side.
    const distances = sideDistances(grid, node);
    return 1 << distances.indexOf(Math.min(...distances));
  });
}
