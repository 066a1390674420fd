/** A function on a box as a tensor train of Legendre series. Beyond the box the polynomials go on. */
import type { Vector } from '../../../model/model';
import { newWorkspace, type Workspace } from '../../../numerics/wasm/workspace';
import type { Basis } from './basis';
import { type Core, onMiddle, ranksOf } from './cores';

export interface Box {
  centre: Vector;
  halfWidth: Vector;
}

/** The train that was last evaluated stays in the kernels' memory. */
let space: Workspace | undefined;
let resident: { train: TensorTrain; ranks: number; cores: number; point: number } | undefined;

export class TensorTrain {
  readonly box: Box;
  /** The coordinate that each core takes. */
  readonly order: number[];
  readonly cores: Core[];
  readonly ranks: number[];

  /** The given cores hold values at the nodes of the basis. */
  constructor(box: Box, order: number[], basis: Basis, cores: readonly Core[]) {
    this.box = box;
    this.order = order;
    this.cores = cores.map((core) => onMiddle(basis.toLegendre, core));
    this.ranks = ranksOf(cores);
  }

  get coefficientCount(): number {
    return this.cores.reduce((sum, { data }) => sum + data.length, 0);
  }

  /** Returns the value, and writes the gradient. */
  evaluate(x: Vector, gradient: Vector): number {
    const { order, box } = this;
    const count = order.length;
    space ??= newWorkspace();
    const { ranks, cores, point } = resident?.train === this ? resident : this.moveInto(space);
    let { heap } = space;
    for (let k = 0; k < count; k++)
      heap[point + k] = (x[order[k]] - box.centre[order[k]]) / box.halfWidth[order[k]];
    const value = space.kernels.evaluateTrain(count, this.cores[0].size, ranks, cores, point, point + count);
    heap = space.heap;
    for (let k = 0; k < count; k++) gradient[order[k]] = heap[point + count + k] / box.halfWidth[order[k]];
    return value;
  }

  private moveInto(memory: Workspace): NonNullable<typeof resident> {
    memory.kernels.releaseAll();
    const [ranks, point] = [memory.put(Float64Array.from(this.ranks)), memory.reserve(2 * this.order.length)];
    const cores = memory.reserve(this.coefficientCount);
    let at = cores;
    for (const { data } of this.cores) {
      memory.heap.set(data, at);
      at += data.length;
    }
    resident = { train: this, ranks, cores, point };
    return resident;
  }
}
