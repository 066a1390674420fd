/** A square of equal cells, each cut along its rising diagonal, with Lagrange elements of degree 1 or 2. */
import type { Vector } from '../../model/model';
import { linspace } from '../../numerics/axis';
import type { SparseMatrix } from '../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../numerics/sparse';

/** A shape function at a point: its value and its two derivatives. */
export type Shape = [value: number, byX: number, byY: number];

/** Radon's rule of degree 5: barycentric coordinates, and shares of the area. */
const RULE = [
  { at: [1 / 3, 1 / 3, 1 / 3], weight: 9 / 40 },
  ...[-1, 1].flatMap((sign) => {
    const near = (6 + sign * Math.sqrt(15)) / 21;
    const weight = (155 + sign * Math.sqrt(15)) / 1200;
    return [0, 1, 2].map((k) => ({ at: [near, near, near].with(k, 1 - 2 * near), weight }));
  }),
];
/** The corners of a cell's two triangles, and the gradients of their barycentric coordinates. */
// prettier-ignore
const HALVES = [
  { corners: [[0, 0], [1, 0], [1, 1]], slopes: [[-1, 0], [1, -1], [0, 1]] },
  { corners: [[0, 0], [1, 1], [0, 1]], slopes: [[0, -1], [1, 0], [-1, 1]] },
];
/** A node lies midway between two corners, which may be the same. */
// prettier-ignore
const NODES = { 1: [[0, 0], [1, 1], [2, 2]], 2: [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]] };

export interface Triangle {
  half: number;
  cell: [number, number];
  centroid: [number, number];
  points: { x: number; y: number; weight: number }[];
}

export function trianglesOf(min: number, max: number, cells: number): Triangle[] {
  const h = (max - min) / cells;
  return Array.from({ length: 2 * cells ** 2 }, (_, k) => {
    const cell: Triangle['cell'] = [(k >> 1) % cells, Math.floor((k >> 1) / cells)];
    const { corners } = HALVES[k % 2];
    const points = RULE.map(({ at, weight }) => {
      const [x, y] = cell.map(
        (first, axis) => min + h * at.reduce((sum, share, c) => sum + share * corners[c][axis], first),
      );
      return { x, y, weight: (weight * h * h) / 2 };
    });
    return { half: k % 2, cell, centroid: [points[0].x, points[0].y], points };
  });
}

/** Nodes are numbered with x running fastest. */
export class Elements {
  readonly ticks: Vector;
  readonly count: number;
  /** By half, quadrature point and node of the triangle. */
  readonly shapes: Shape[][][];
  private readonly degree: 1 | 2;

  constructor(min: number, max: number, cells: number, degree: 1 | 2) {
    this.degree = degree;
    this.ticks = linspace(min, max, degree * cells + 1);
    this.count = this.ticks.length ** 2;
    const h = (max - min) / cells;
    this.shapes = HALVES.map(({ slopes }) =>
      RULE.map(({ at }) =>
        NODES[degree].map(([i, j]): Shape => {
          const [value, byI, byJ] =
            degree === 1
              ? [at[i], 1, 0]
              : i === j
                ? [at[i] * (2 * at[i] - 1), 4 * at[i] - 1, 0]
                : [4 * at[i] * at[j], 4 * at[j], 4 * at[i]];
          const by = (axis: number): number => (byI * slopes[i][axis] + byJ * slopes[j][axis]) / h;
          return [value, by(0), by(1)];
        }),
      ),
    );
  }

  nodesOf({ half, cell }: Triangle): number[] {
    const { corners } = HALVES[half];
    return NODES[this.degree].map(([i, j]) => {
      const [x, y] = cell.map(
        (first, axis) => this.degree * (first + (corners[i][axis] + corners[j][axis]) / 2),
      );
      return y * this.ticks.length + x;
    });
  }

  sample(at: (x: number, y: number) => number): Vector {
    const { ticks } = this;
    return new Float64Array(this.count).map((_, k) =>
      at(ticks[k % ticks.length], ticks[Math.floor(k / ticks.length)]),
    );
  }
}

export type Form = (test: Shape, trial: Shape) => number;

export const MASS: Form = (test, trial) => test[0] * trial[0];
export const STIFFNESS: Form = (test, trial) => test[1] * trial[1] + test[2] * trial[2];
export const convection =
  (windX: number, windY: number): Form =>
  (test, trial) =>
    test[0] * (windX * trial[1] + windY * trial[2]);

/** All matrices of the same two spaces have one pattern. */
export function assemble(
  triangles: Triangle[],
  tests: Elements,
  trials: Elements,
  formAt: (x: number, y: number, triangle: Triangle) => Form,
): SparseMatrix {
  const entries: Entry[] = [];
  for (const triangle of triangles) {
    const { half, points } = triangle;
    const forms = points.map(({ x, y }) => formAt(x, y, triangle));
    const columns = trials.nodesOf(triangle);
    tests.nodesOf(triangle).forEach((row, i) =>
      columns.forEach((column, j) => {
        let sum = 0;
        for (let q = 0; q < points.length; q++)
          sum += points[q].weight * forms[q](tests.shapes[half][q][i], trials.shapes[half][q][j]);
        entries.push([row, column, sum]);
      }),
    );
  }
  return fromEntries(tests.count, trials.count, entries);
}
