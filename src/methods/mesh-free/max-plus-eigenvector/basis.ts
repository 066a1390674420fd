/** The paraboloids ψ_i = ½ (x − z_i)ᵀM(x − z_i), the matrix B between them, and its eigenvector. */
import type { Vector } from '../../../model/model';
import { applyMatrix, dot, quadraticForm } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { SolverFailure } from '../../solution';
import type { Kernel } from './kernel';

/** Less the common ½ xᵀMx, the function ψ_i + e_i is the plane `tilt`·x + `height`. */
export interface Piece {
  centre: Vector;
  tilt: Vector;
  height: number;
  /** Its number in the order of adding. */
  serial: number;
}

/** Never changed, so that it can be drawn while the basis grows. */
export class Envelope {
  readonly M: Matrix;
  readonly pieces: Piece[];

  constructor(M: Matrix, pieces: Piece[]) {
    this.M = M;
    this.pieces = pieces;
  }

  active(x: Vector): Piece {
    let best = this.pieces[0];
    let largest = -Infinity;
    for (const piece of this.pieces) {
      const value = piece.height + dot(piece.tilt, x);
      if (value > largest) {
        largest = value;
        best = piece;
      }
    }
    return best;
  }

  value(x: Vector, { tilt, height }: Piece = this.active(x)): number {
    return quadraticForm(this.M, x) / 2 + dot(tilt, x) + height;
  }

  /** Of the function with this centre. */
  gradient(x: Vector, centre: Vector = this.active(x).centre): Vector {
    const { rows: n, data } = this.M;
    const p = new Float64Array(n);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) p[i] += data[i * n + j] * (x[j] - centre[j]);
    return p;
  }
}

export class Basis {
  centres: Vector[];
  B: number[][] = [[0]];
  heights: number[] = [0];
  sweeps = 0;
  private serials = [0];
  /** The j that gives e_i = B_ij + e_j. */
  private parents = [0];
  private added = 0;
  private readonly kernel: Kernel;
  private readonly M: Matrix;

  constructor(kernel: Kernel, M: Matrix) {
    this.kernel = kernel;
    this.M = M;
    this.centres = [new Float64Array(M.rows)];
  }

  /** Computes one new row and one new column. */
  add(centre: Vector): void {
    this.B.forEach((row, i) => row.push(this.kernel.entry(this.centres[i], centre)));
    this.centres.push(centre);
    this.serials.push(++this.added);
    this.B.push(this.centres.map((other) => this.kernel.entry(centre, other)));
  }

  /** The max-plus power method. A best path visits no centre twice, so it ends exactly. */
  solve(): Envelope {
    const { B, centres, M } = this;
    const size = B.length;
    const heights = B.map((_, i) => (i === 0 ? 0 : -Infinity));
    this.parents = B.map(() => 0);
    for (let changed = true, sweep = 1; changed; this.sweeps = sweep++) {
      changed = false;
      for (let i = 1; i < size; i++) {
        for (let j = 0; j < size; j++) {
          if (j === i || !(B[i][j] + heights[j] > heights[i])) continue;
          heights[i] = B[i][j] + heights[j];
          this.parents[i] = j;
          changed = true;
        }
      }
      if (sweep > size) throw gainingLoop();
    }
    const slack = 1e-6 * Math.max(...heights.filter(Number.isFinite).map(Math.abs));
    if (heights.some((height, i) => B[0][i] + height > slack || (height > -Infinity && B[i][i] > slack)))
      throw gainingLoop();
    this.heights = heights;
    const pieces = centres.map((centre, i) => {
      const slope = new Float64Array(centre.length);
      applyMatrix(M, centre, slope);
      const height = heights[i] + dot(slope, centre) / 2;
      return { centre, tilt: slope.map((value) => -value), height, serial: this.serials[i] };
    });
    return new Envelope(
      M,
      pieces.filter(({ height }) => height > -Infinity),
    );
  }

  /** Keeps the origin, the newest few, the wanted ones and all that their heights rest on. Call it after `solve`. */
  prune(wanted: Set<number>, spared: number): void {
    const kept = new Set([0]);
    this.serials.forEach((serial, i) => {
      if (!wanted.has(serial) && serial <= this.added - spared) return;
      for (let k = i; !kept.has(k); k = this.parents[k]) kept.add(k);
    });
    const keep = <T>(list: T[]): T[] => list.filter((_, i) => kept.has(i));
    this.centres = keep(this.centres);
    this.serials = keep(this.serials);
    this.B = keep(this.B).map(keep);
  }
}

const gainingLoop = (): SolverFailure =>
  new SolverFailure(
    'The max-plus matrix has a loop that gains, so it has no eigenvector. Either the optimum is infinite away from ' +
      'the rest point, or the basis curves too little. Raise the weight on the control, or try a lower curvature M or a shorter step τ.',
  );
