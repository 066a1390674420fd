/** The preconditioners that work on S = C B⁻¹ Cᵀ + D, which has a diagonal block per inner vertex. */
import type { Vector } from '../../../model/model';
import { addScaled, applyMatrix, rowOf, scale, transpose, zeros } from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { CYCLES } from './method';
import { arcMatrix, type Vertex } from './system';

type Inverse = (g: Vector) => Vector;

/** Its vectors are as long as the whole system's, and are 0 off the arcs. */
export class Interface {
  readonly inner: Vertex[];
  /** A block's rows begin at `top`, among the arcs of the vertex `row`. */
  readonly blocks: { row: Vertex; column: Vertex; top: number; left: number; matrix: Matrix }[] = [];

  constructor(root: Vertex, delta: number) {
    this.inner = root.all().filter(({ children }) => children.length > 0);
    for (const vertex of this.inner) {
      let top = vertex.arcsAt;
      this.blocks.push({
        row: vertex,
        column: vertex,
        top,
        left: top,
        matrix: arcMatrix(vertex, (child) => child.coupling('in', 'in'), delta),
      });
      for (const child of vertex.children) {
        const matrix = scale(child.coupling('in', 'out'), -1);
        if (matrix.cols > 0) {
          this.blocks.push({ row: vertex, column: child, top, left: child.arcsAt, matrix });
          this.blocks.push({
            row: child,
            column: vertex,
            top: child.arcsAt,
            left: top,
            matrix: transpose(matrix),
          });
        }
        top += matrix.rows;
      }
    }
  }

  /** The part of S among these vertices, and the places of its rows. */
  dense(group: Vertex[]): { matrix: Matrix; places: number[] } {
    const places = group.flatMap(({ arcsAt, outward }) => outward.map((_, k) => arcsAt + k));
    const whole = zeros(places.length);
    for (const { row, column, top, left, matrix } of this.blocks) {
      if (!group.includes(row) || !group.includes(column)) continue;
      const [i, j] = [places.indexOf(top), places.indexOf(left)];
      for (let k = 0; k < matrix.rows; k++) rowOf(whole, i + k).set(rowOf(matrix, k), j);
    }
    return { matrix: whole, places };
  }

  /** Solves each group by itself. */
  smoother(groups: Vertex[][]): Inverse {
    const parts = groups
      .map((group) => this.dense(group))
      .map(({ matrix, places }) => ({ factors: factorLu(matrix), places }));
    return (g) => {
      const w = new Float64Array(g.length);
      for (const { factors, places } of parts)
        solveLu(
          factors,
          Float64Array.from(places, (place) => g[place]),
        ).forEach((value, k) => (w[places[k]] = value));
      return w;
    };
  }

  /** g − Sw. A smoother reads only the rows of its own level. */
  residual(g: Vector, w: Vector): Vector {
    const left = g.slice();
    for (const block of this.blocks) {
      const image = new Float64Array(block.matrix.rows);
      applyMatrix(block.matrix, w.subarray(block.left), image);
      addScaled(left.subarray(block.top, block.top + image.length), -1, image);
    }
    return left;
  }

  multilevel(kind: (typeof CYCLES)[number]): Inverse {
    const { inner } = this;
    const deepest = Math.max(...inner.map(({ depth }) => depth));
    const where = (holds: (depth: number) => boolean): Vertex[] => inner.filter(({ depth }) => holds(depth));
    const levels = kind.startsWith('even-odd')
      ? [where((depth) => depth % 2 === 0), inner]
      : Array.from({ length: deepest + 1 }, (_, k) =>
          where((depth) => (kind.startsWith('bottom-up') ? depth <= k : depth >= deepest - k)),
        );
    const smoothers = levels.map((level) => {
      const topmost = kind.endsWith('super')
        ? level.filter((vertex) => !level.some(({ children }) => children.includes(vertex)))
        : [];
      const merged = topmost.map((vertex) => [
        vertex,
        ...vertex.children.filter((child) => level.includes(child)),
      ]);
      return this.smoother([
        ...merged,
        ...level.filter((vertex) => !merged.flat().includes(vertex)).map((vertex) => [vertex]),
      ]);
    });
    const cycle = (level: number, g: Vector, type: string): Vector => {
      if (level === 0) return smoothers[0](g);
      const w = cycle(level - 1, g, type);
      if (type === 'w' || type === 'f')
        addScaled(w, 1, cycle(level - 1, this.residual(g, w), type === 'w' ? 'w' : 'v'));
      addScaled(w, 1, smoothers[level](this.residual(g, w)));
      return w;
    };
    return (g) => cycle(levels.length - 1, g, kind[0]);
  }
}

/** y = Ψf, and then x = B⁻¹(h − Cᵀy). */
export function throughInterface(root: Vertex, inverse: Inverse): Inverse {
  const vertices = root.all();
  return (r) => {
    const [x, pull] = [inverse(r), new Float64Array(r.length)];
    for (const vertex of vertices) vertex.spread(x.subarray(vertex.arcsAt, vertex.end), pull, 0);
    const left = r.map((value, k) => value - pull[k]);
    for (const vertex of vertices) vertex.solve(left, x, 0);
    return x;
  };
}
