/** The state as the free motion plus a linear response to the controls, on the mesh or on modes. */
import type { Vector } from '../../../model/model';
import {
  addScaled,
  applyMatrix,
  applyTransposed,
  fromBlocks,
  fromRows,
  multiply,
  multiplyTransposed,
  rowOf,
  scale,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { factorLu, type Lu, solveLu } from '../../../numerics/lu';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { multiplySparse } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Path, Room } from './room';

/** The Gram matrix cannot tell smaller shares of the largest eigenvalue from rounding. */
const LEAST_ENERGY = 1e-14;

/** The POD modes in H¹ of the states and adjoints under a control, as rows. */
export function modesOf(room: Room, u: Vector): Vector[] {
  const states = room.states(u);
  const snapshots = fromRows([...states, ...room.adjoints(room.slopes(states)).path]);
  const { values, vectors } = symmetricEigen(
    multiply(snapshots, multiplySparse(room.energy, transpose(snapshots))),
  );
  const floor = LEAST_ENERGY * Math.max(...values);
  const order = [...values.keys()].filter((k) => values[k] > floor).sort((a, b) => values[b] - values[a]);
  return order.map((k) => {
    const mode = new Float64Array(snapshots.cols);
    applyTransposed(snapshots, vectors[k], mode);
    return mode.map((value) => value / Math.sqrt(values[k]));
  });
}

export class Response {
  private readonly free: Path;
  /** A column per mode. */
  private readonly basis?: Matrix;
  /** Per step, its state by all controls so far. */
  private readonly blocks: Matrix[] = [];

  private constructor(free: Path, basis?: Matrix) {
    this.free = free;
    this.basis = basis;
  }

  static *of(room: Room, free: Path, modes?: Vector[]): Generator<void, Response, void> {
    const basis = modes && transpose(fromRows(modes));
    const response = new Response(free, basis);
    const within = (A: SparseMatrix): Matrix => multiplyTransposed(basis!, multiplySparse(A, basis!));
    const M = basis && within(room.M);
    const B = scale(basis ? multiplyTransposed(basis, room.B) : room.B, room.step);
    const reduced = new Map<SparseMatrix, Lu>();
    for (const { matrix, factors } of room.systems) {
      const last = response.blocks.at(-1);
      const load = last ? fromBlocks([[M ? multiply(M, last) : multiplySparse(room.M, last), B]]) : B;
      if (basis && !reduced.has(matrix)) reduced.set(matrix, factorLu(within(matrix)));
      response.blocks.push(basis ? solveLu(reduced.get(matrix)!, load) : factors.solve(load));
      yield;
    }
    return response;
  }

  states(u: Vector): Path {
    return this.blocks.map((block, k) => {
      const own = new Float64Array(block.rows);
      applyMatrix(block, u.subarray(0, block.cols), own);
      const y = this.basis ? new Float64Array(this.basis.rows) : own;
      if (this.basis) applyMatrix(this.basis, own, y);
      addScaled(y, 1, this.free[k]);
      return y;
    });
  }

  /** Of a sum over the path with these slopes. */
  gradient(slopes: Path): Vector {
    const total = new Float64Array(this.blocks.at(-1)!.cols);
    this.blocks.forEach((block, k) => {
      const own = this.basis ? new Float64Array(block.rows) : slopes[k];
      if (this.basis) applyTransposed(this.basis, slopes[k], own);
      const part = new Float64Array(block.cols);
      applyTransposed(block, own, part);
      addScaled(total.subarray(0, block.cols), 1, part);
    });
    return total;
  }

  /** Of half the sum of squares with these weights, many of which may be 0. */
  *hessian(weights: Path): Generator<void, Matrix, void> {
    const total = zeros(this.blocks.at(-1)!.cols);
    for (const [k, block] of this.blocks.entries()) {
      const source = this.basis ?? block;
      const rows = Array.from(weights[k]).flatMap((weight, i) =>
        weight > 0 ? [rowOf(source, i).map((v) => v * Math.sqrt(weight))] : [],
      );
      if (rows.length === 0) continue;
      const weighed = fromRows(rows);
      const gram = multiplyTransposed(weighed, weighed);
      const part = this.basis ? multiplyTransposed(block, multiply(gram, block)) : gram;
      for (let i = 0; i < part.rows; i++)
        addScaled(rowOf(total, i).subarray(0, part.cols), 1, rowOf(part, i));
      yield;
    }
    return total;
  }
}
