/** What a table says near the origin: it sets the time step, the range of the controls and V beyond the walls. */
import type { Vector } from '../../../model/model';
import { dot, rowOf, shift, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveCare } from '../../../numerics/riccati/algebraic';
import type { GradedGrid } from './graded-grid';
import type { Equation } from './members';
import { layoutOf } from './tables';

/** A step is this share of the slowest time scale, and no longer than the fastest. */
const STEP_SHARE = 0.3;
const MOST_NODES_READ = 500;

export interface LocalProblem {
  A: Matrix;
  /** V is about wᵀPw. */
  P: Matrix;
  /** How large each control may have to be in the box. */
  efforts: number[];
  /** Of the slowest motion of the closed loop. */
  rate: number;
  step: number;
}

function differentiate(grid: GradedGrid, table: Vector, m: number): Equation {
  const { dimension: l, origin, nodes, numbered } = grid;
  const { input, cost, slope, weight, width } = layoutOf(l, m);
  const entry = (offset: number, column: number): number => table[(origin + offset) * width + column];
  const near = nodes.map((along) => [along[along.indexOf(0) - 1], along[along.indexOf(0) + 1]]);
  const along = (k: number, read: (offset: number) => number): number =>
    (read(numbered.strides[k]) - read(-numbered.strides[k])) / (near[k][1] - near[k][0]);
  const matrix = (rows: number, cols: number, at: (i: number, j: number) => number): Matrix => ({
    rows,
    cols,
    data: zeros(rows, cols).data.map((_, index) => at(Math.floor(index / cols), index % cols)),
  });
  const curvature = (k: number): number =>
    (entry(numbered.strides[k], cost) / near[k][1] - entry(-numbered.strides[k], cost) / near[k][0]) /
    (near[k][1] - near[k][0]);
  return {
    A: matrix(l, l, (i, k) => along(k, (offset) => entry(offset, i))),
    B: matrix(l, m, (i, j) => entry(0, input + j * l + i)),
    Q: matrix(l, l, (i, k) =>
      i === k ? curvature(k) : along(i, (a) => along(k, (b) => entry(a + b, cost))) / 2,
    ),
    R: matrix(m, m, (i, j) => entry(0, weight + i * m + j)),
    N: matrix(l, m, (k, j) => along(k, (offset) => entry(offset, slope + j)) / 2),
  };
}

/** How fast, on average over the nodes, the part of the drift that A misses moves the state. */
function nonlinearRate(grid: GradedGrid, table: Vector, A: Matrix): number {
  const w = new Float64Array(grid.dimension);
  const width = table.length / grid.size;
  let [speed, distance] = [0, 0];
  for (let read = 0; read < MOST_NODES_READ; read++) {
    const node = Math.floor(((read * Math.SQRT2) % 1) * grid.size);
    grid.point(node, w);
    for (let k = 0; k < w.length; k++) speed += (table[node * width + k] - dot(rowOf(A, k), w)) ** 2;
    distance += dot(w, w);
  }
  return Math.sqrt(speed / distance);
}

export function localProblem(
  grid: GradedGrid,
  table: Vector,
  controls: number,
  discount: number,
): LocalProblem | undefined {
  const equation = differentiate(grid, table, controls);
  const { A, Q } = equation;
  // Differences can leave a semidefinite Q a little indefinite.
  const floor = 1e-9 * Math.max(...Q.data.map(Math.abs));
  const riccati = solveCare({ ...equation, A: shift(A, -discount / 2), Q: shift(Q, floor) });
  if (!riccati.solved) return undefined;
  const rates = riccati.poles.map(({ re, im }) => Math.hypot(re, im));
  const walls = Float64Array.from(grid.nodes, (along) => Math.max(-along[0], along.at(-1)!));
  const slowest = Math.max(Math.min(...rates), nonlinearRate(grid, table, A));
  return {
    A,
    P: riccati.X,
    efforts: Array.from({ length: controls }, (_, j) => dot(rowOf(riccati.gain, j).map(Math.abs), walls)),
    rate: slowest,
    step: Math.min(STEP_SHARE / slowest, 1 / Math.max(...rates)),
  };
}
