import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { Grid } from '../../../numerics/grid';

/** A tensor grid with uneven nodes, one of them the origin. It is a uniform `Grid` in the nodes' numbers. */
export class GradedGrid {
  readonly nodes: Vector[];
  readonly numbered: Grid;
  readonly dimension: number;
  readonly size: number;
  readonly origin: number;

  constructor(nodes: Vector[]) {
    this.nodes = nodes;
    this.numbered = new Grid(
      nodes.map(({ length }, k) => ({ name: `w${k + 1}`, min: 0, max: length - 1, periodic: false })),
      nodes.map(({ length }) => length),
    );
    this.dimension = nodes.length;
    this.size = this.numbered.size;
    this.origin = nodes.reduce((node, along, k) => node + along.indexOf(0) * this.numbered.strides[k], 0);
  }

  point(node: number, out: Vector): Vector {
    for (let k = 0; k < this.dimension; k++) out[k] = this.nodes[k][this.numbered.indexOn(k, node)];
    return out;
  }

  /** Writes the nearest point of the box. */
  confine(w: Vector, out: Vector): Vector {
    this.nodes.forEach((along, k) => (out[k] = clamp(w[k], along[0], along[along.length - 1])));
    return out;
  }

  /** Writes a point's fractional node number along each axis. */
  number(w: Vector, out: Vector): Vector {
    for (let k = 0; k < this.dimension; k++) {
      const along = this.nodes[k];
      let [low, high] = [0, along.length - 1];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (w[k] < along[middle]) high = middle;
        else low = middle;
      }
      out[k] = low + (w[k] - along[low]) / (along[high] - along[low]);
    }
    return out;
  }

  /** All nodes but the origin, each after its neighbours that lie nearer to the origin. */
  outward(): Int32Array {
    let order = Int32Array.of(0);
    this.nodes.forEach((along, k) => {
      const places = Array.from(along.keys()).toSorted((a, b) => Math.abs(along[a]) - Math.abs(along[b]));
      const longer = new Int32Array(order.length * places.length);
      places.forEach((place, p) => {
        for (let i = 0; i < order.length; i++)
          longer[p * order.length + i] = order[i] + place * this.numbered.strides[k];
      });
      order = longer;
    });
    return order.subarray(1);
  }

  /** At each node, the slope along one axis of the parabola through the three nearest nodes. */
  slopes(values: Vector, axis: number): Vector {
    const along = this.nodes[axis];
    const stride = this.numbered.strides[axis];
    const slopes = new Float64Array(this.size);
    for (let node = 0; node < this.size; node++) {
      const own = this.numbered.indexOn(axis, node);
      const i = clamp(own, 1, along.length - 2);
      const middle = node + (i - own) * stride;
      const left = (values[middle] - values[middle - stride]) / (along[i] - along[i - 1]);
      const right = (values[middle + stride] - values[middle]) / (along[i + 1] - along[i]);
      slopes[node] =
        left + ((right - left) * (2 * along[own] - along[i - 1] - along[i])) / (along[i + 1] - along[i - 1]);
    }
    return slopes;
  }
}
