/** The optimality system of all inner time levels, by implicit Euler. It is applied, never assembled. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { addScaled, dot, maxNorm } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { addImage, type Spaces } from './spaces';

/** The two components of a velocity on all nodes. */
export type Flow = Vector[];

export class AllAtOnce {
  readonly spaces: Spaces;
  readonly levels: number;
  readonly tau: number;
  private readonly data: TemplateData;

  constructor(spaces: Spaces, data: TemplateData, steps: number) {
    [this.spaces, this.data, this.levels, this.tau] = [spaces, data, steps - 1, data.number('time') / steps];
  }

  timeOf = (level: number): number => (level + 1) * this.tau;

  partsAt(x: Vector, level: number): Vector[] {
    const size = this.spaces.levelSize;
    return this.spaces.parts(x.subarray(level * size, (level + 1) * size));
  }

  apply(x: Vector): Vector {
    const { spaces, tau, levels } = this;
    const { M, L, Lt, B, Bt, beta } = spaces;
    const out = new Float64Array(x.length);
    for (let j = 0; j < levels; j++) {
      const [[v, adjoint, p, mu], [r1, r2, r3, r4]] = [this.partsAt(x, j), this.partsAt(out, j)];
      const [before, after] = [
        j > 0 && this.partsAt(x, j - 1)[0],
        j < levels - 1 && this.partsAt(x, j + 1)[1],
      ];
      addImage(
        r1,
        1,
        M,
        v.map((value, i) => tau * value + adjoint[i] - (after ? after[i] : 0)),
      );
      addImage(r1, tau, Lt, adjoint);
      addImage(r1, tau, Bt, mu);
      addImage(
        r2,
        1,
        M,
        v.map((value, i) => value - (before ? before[i] : 0) - (tau * adjoint[i]) / beta),
      );
      addImage(r2, tau, L, v);
      addImage(r2, tau, Bt, p);
      addImage(r3, tau, B, adjoint);
      addImage(r4, tau, B, v);
    }
    return out;
  }

  /** A pair of inputs at the nodes. */
  sampled(stem: string, ...time: number[]): Flow {
    return [1, 2].map((axis) => {
      const at = this.data.formula(stem + axis);
      return this.spaces.elements.sample((x, y) => at(...time, x, y));
    });
  }

  /** The flow with these values on the inner nodes. */
  completed(edge: Flow, inner?: Vector): Flow {
    const nodes = this.spaces.inner;
    edge.forEach((part, axis) =>
      nodes.forEach((node, k) => (part[node] = inner?.[axis * nodes.length + k] ?? 0)),
    );
    return edge;
  }

  /** `leak` is the largest net flow through the edge, as a share of the fastest speed on it. */
  rightSide(): { right: Vector; leak: number } {
    const { spaces, tau } = this;
    const { whole, inner } = spaces;
    const right = new Float64Array(this.levels * spaces.levelSize);
    const add = (out: Vector, factor: number, A: SparseMatrix, flow: Flow): void =>
      flow.forEach((part, axis) => {
        const image = new Float64Array(A.rows);
        addImage(image, factor, A, part);
        inner.forEach((node, k) => (out[axis * inner.length + k] += image[node]));
      });
    let [before, net, gross] = [this.sampled('start'), 0, 0];
    for (let j = 0; j < this.levels; j++) {
      const [[r1, r2, , r4], t] = [this.partsAt(right, j), this.timeOf(j)];
      const edge = this.completed(this.sampled('edge', t));
      add(r1, tau, whole.M, this.sampled('target', t));
      add(r1, -tau, whole.M, edge);
      add(r2, tau, whole.M, this.sampled('force', t));
      add(r2, 1, whole.M, before);
      add(r2, -1, whole.M, edge);
      add(r2, -tau, whole.L, edge);
      whole.B.forEach((B, axis) => addImage(r4, -tau, B, edge[axis]));
      net = Math.max(net, Math.abs(r4.reduce((a, b) => a + b)));
      gross = Math.max(gross, tau * Math.max(...edge.map(maxNorm)));
      r4[0] = 0;
      before = edge;
    }
    return { right, leak: gross && net / gross };
  }

  flowsOf(x: Vector, level: number): Record<'velocity' | 'target' | 'control', Flow> {
    const [[v, adjoint], t] = [this.partsAt(x, level), this.timeOf(level)];
    const still = [0, 1].map(() => new Float64Array(this.spaces.elements.count));
    return {
      velocity: this.completed(this.sampled('edge', t), v),
      target: this.sampled('target', t),
      control: this.completed(
        still,
        adjoint.map((value) => value / this.spaces.beta),
      ),
    };
  }

  /** Over the inner time levels. */
  cost(x: Vector): number {
    const { whole, beta } = this.spaces;
    const squared = (part: Vector): number => {
      const image = new Float64Array(part.length);
      addImage(image, 1, whole.M, part);
      return dot(part, image);
    };
    let total = 0;
    for (let j = 0; j < this.levels; j++) {
      const { velocity, target, control } = this.flowsOf(x, j);
      velocity.forEach((part, axis) => {
        addScaled(part, -1, target[axis]);
        total += (this.tau * (squared(part) + beta * squared(control[axis]))) / 2;
      });
    }
    return total;
  }

  /** In L², by quadrature. Without a flow it is the exact one's norm. */
  distanceFromExact(t: number, flow?: Flow): number {
    const { elements, triangles } = this.spaces;
    const exact = [this.data.formula('exact1'), this.data.formula('exact2')];
    let total = 0;
    for (const triangle of triangles) {
      const nodes = elements.nodesOf(triangle);
      triangle.points.forEach(({ x, y, weight }, q) =>
        exact.forEach((at, axis) => {
          const shapes = elements.shapes[triangle.half][q];
          total +=
            weight *
            nodes.reduce((miss, node, k) => miss - shapes[k][0] * (flow?.[axis][node] ?? 0), at(t, x, y)) **
              2;
        }),
      );
    }
    return Math.sqrt(total);
  }
}
