/** Linear elements on a line, on the radius of a ball, and on a disk. */
import { gaussLegendre } from '../../../numerics/gauss';

export type Point = number[];

export interface Mesh {
  kind: 'line' | 'radius' | 'disk';
  nodes: Point[];
  cells: number[][];
  /** The nodes where u = 0. */
  fixed: Set<number>;
}

/** A quadrature point, with the values and the gradients of its cell's hat functions. */
export interface Site {
  at: Point;
  weight: number;
  nodes: number[];
  hats: number[];
  slopes: Point[];
}

const ALONG = gaussLegendre(3);
const EDGE_MIDDLES = [0, 1, 2].map((k) => [0.5, 0.5, 0.5].with(k, 0));

export function segments(kind: 'line' | 'radius', places: ArrayLike<number>): Mesh {
  const nodes = Array.from(places, (place) => [place]);
  const last = nodes.length - 1;
  return {
    kind,
    nodes,
    cells: nodes.slice(1).map((_, k) => [k, k + 1]),
    fixed: new Set(kind === 'line' ? [0, last] : [last]),
  };
}

/** Ring k has 6k nodes. */
export function disk(rings: number): Mesh {
  const index = (ring: number, k: number): number =>
    ring ? 1 + 3 * ring * (ring - 1) + (k % (6 * ring)) : 0;
  const [nodes, cells]: [Point[], number[][]] = [[[0, 0]], []];
  for (let ring = 1; ring <= rings; ring++) {
    for (let k = 0; k < 6 * ring; k++) {
      const [angle, inner] = [(Math.PI * k) / (3 * ring), k - Math.floor(k / ring)];
      nodes.push([(ring / rings) * Math.cos(angle), (ring / rings) * Math.sin(angle)]);
      cells.push([index(ring, k), index(ring, k + 1), index(ring - 1, inner)]);
      if (k % ring < ring - 1)
        cells.push([index(ring - 1, inner), index(ring, k + 1), index(ring - 1, inner + 1)]);
    }
  }
  return { kind: 'disk', nodes, cells, fixed: new Set([...nodes.keys()].slice(-6 * rings)) };
}

/** The gradients of a cell's hats, and its length or area, which is negative if it is turned over. */
export function geometryOf({ nodes }: Mesh, cell: number[]): { slopes: Point[]; size: number } {
  const [a, b, c] = cell.map((node) => nodes[node]);
  if (!c) return { slopes: [[-1 / (b[0] - a[0])], [1 / (b[0] - a[0])]], size: b[0] - a[0] };
  const twice = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
  return {
    slopes: [
      [b, c],
      [c, a],
      [a, b],
    ].map(([p, q]) => [(p[1] - q[1]) / twice, (q[0] - p[0]) / twice]),
    size: twice / 2,
  };
}

export function sitesOf(mesh: Mesh): Site[] {
  return mesh.cells.flatMap((nodes) => {
    const { slopes, size } = geometryOf(mesh, nodes);
    const rule =
      mesh.kind === 'disk'
        ? EDGE_MIDDLES.map((hats) => ({ hats, weight: 1 / 3 }))
        : ALONG.map(({ at, weight }) => ({ hats: [1 - at, at], weight }));
    return rule.map(({ hats, weight }) => {
      const at = mesh.nodes[0].map((_, axis) =>
        nodes.reduce((sum, node, k) => sum + hats[k] * mesh.nodes[node][axis], 0),
      );
      return {
        at,
        nodes,
        hats,
        slopes,
        weight: weight * size * (mesh.kind === 'radius' ? 4 * Math.PI * at[0] ** 2 : 1),
      };
    });
  });
}
