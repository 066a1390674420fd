/**
 * Taylor–Hood matrices of the flow. A velocity holds the inner nodes of one component and then of the other. The first
 * pressure node is pinned: it keeps its place, with the value 0. A level is a velocity, its adjoint and their pressures.
 */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { transpose } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { type Entry, forEachEntry, fromEntries, transposeSparse } from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import { SolverFailure } from '../../solution';
import { assemble, convection, Elements, MASS, STIFFNESS, type Triangle, trianglesOf } from '../triangles';

export function regular<Factors>(factors: Factors | undefined): Factors {
  if (!factors)
    throw new SolverFailure('A matrix of the flow is singular. Try more cells or a larger viscosity.');
  return factors;
}

/** Solves for each of the vectors that lie one after another in x. */
export function solveEach(factors: SparseLu, size: number, x: Vector): Vector {
  return transpose(factors.solve(transpose({ rows: x.length / size, cols: size, data: x }))).data;
}

/** Adds factor · A to each of the vectors that lie one after another. */
export function addImage(out: Vector, factor: number, A: SparseMatrix, x: Vector): void {
  if (factor === 0) return;
  const { rows, cols, rowStart, column, values } = A;
  for (let from = 0, to = 0; from < x.length; from += cols, to += rows) {
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let p = rowStart[i]; p < rowStart[i + 1]; p++) sum += values[p] * x[from + column[p]];
      out[to + i] += factor * sum;
    }
  }
}

function renumbered(
  A: SparseMatrix,
  rows: number,
  cols: number,
  place: (i: number, j: number) => [number, number],
): Entry[] {
  const entries: Entry[] = [];
  forEachEntry(A, (i, j, value) => {
    const [row, col] = place(i, j);
    if (row >= 0 && col >= 0 && row < rows && col < cols) entries.push([row, col, value]);
  });
  return entries;
}

export class Spaces {
  readonly elements: Elements;
  readonly triangles: Triangle[];
  readonly nu: number;
  readonly beta: number;
  /** The nodes off the edge. */
  readonly inner: Int32Array;
  readonly pressures: number;
  readonly levelSize: number;
  /** On all nodes, of one component; `B` per component. */
  readonly whole: { M: SparseMatrix; L: SparseMatrix; B: SparseMatrix[] };
  /** On the inner nodes, of one component. */
  readonly M: SparseMatrix;
  readonly L: SparseMatrix;
  readonly Lt: SparseMatrix;
  /** Minus the divergence, of both components. */
  readonly B: SparseMatrix;
  readonly Bt: SparseMatrix;
  readonly Mp: SparseMatrix;
  readonly Lp: SparseMatrix;
  readonly Lpt: SparseMatrix;
  private readonly massFactors: SparseLu;
  private readonly laplaceFactors: SparseLu;

  constructor(data: TemplateData) {
    const cells = data.number('cells');
    const [velocity, pressure] = [new Elements(-1, 1, cells, 2), new Elements(-1, 1, cells, 1)];
    const triangles = (this.triangles = trianglesOf(-1, 1, cells));
    const [nu, wind1, wind2] = [data.number('nu'), data.formula('wind1'), data.formula('wind2')];
    const motion = (space: Elements): SparseMatrix =>
      assemble(triangles, space, space, (x, y) => {
        const carried = convection(wind1(x, y), wind2(x, y));
        return (test, trial) => nu * STIFFNESS(test, trial) + carried(test, trial);
      });
    [this.elements, this.nu, this.beta] = [velocity, nu, data.number('beta')];
    this.whole = {
      M: assemble(triangles, velocity, velocity, () => MASS),
      L: motion(velocity),
      B: [1, 2].map((axis) =>
        assemble(triangles, pressure, velocity, () => (test, trial) => -test[0] * trial[axis]),
      ),
    };
    const isInner = velocity.sample((x, y) => Number(Math.max(Math.abs(x), Math.abs(y)) < 1 - 1e-9));
    this.inner = Int32Array.from(isInner.keys()).filter((node) => isInner[node]);
    const [n, np] = [this.inner.length, (this.pressures = pressure.count)];
    const places = new Int32Array(velocity.count).fill(-2 * n);
    this.inner.forEach((node, k) => (places[node] = k));
    const within = (A: SparseMatrix): SparseMatrix =>
      fromEntries(
        n,
        n,
        renumbered(A, n, n, (i, j) => [places[i], places[j]]),
      );
    this.levelSize = 4 * n + 2 * np;
    [this.M, this.L] = [within(this.whole.M), within(this.whole.L)];
    this.B = fromEntries(
      np,
      2 * n,
      this.whole.B.flatMap((B, axis) => renumbered(B, np, 2 * n, (i, j) => [i || -1, places[j] + axis * n])),
    );
    [this.Mp, this.Lp] = [assemble(triangles, pressure, pressure, () => MASS), motion(pressure)];
    [this.Lt, this.Bt, this.Lpt] = [this.L, this.B, this.Lp].map(transposeSparse);
    const laplace = renumbered(
      assemble(triangles, pressure, pressure, () => STIFFNESS),
      np,
      np,
      (i, j) => [i || -1, j || -1],
    );
    this.massFactors = regular(factorSparse(this.Mp));
    this.laplaceFactors = regular(factorSparse(fromEntries(np, np, [[0, 0, 1], ...laplace])));
  }

  /** Views of a level: v, λ, p and μ. */
  parts(level: Vector): Vector[] {
    const [nv, np] = [2 * this.inner.length, this.pressures];
    return [
      level.subarray(0, nv),
      level.subarray(nv, 2 * nv),
      level.subarray(2 * nv, 2 * nv + np),
      level.subarray(2 * nv + np),
    ];
  }

  /** The pinned node's equation is minus the sum of the others. Without it the pin would spoil the mass matrix. */
  solvePressureMass(r: Vector): Vector {
    const whole = r.slice();
    for (let at = 0; at < r.length; at += this.pressures)
      whole[at] = -r.subarray(at + 1, at + this.pressures).reduce((a, b) => a + b);
    return solveEach(this.massFactors, this.pressures, whole);
  }

  solvePressureLaplace(r: Vector): Vector {
    return solveEach(
      this.laplaceFactors,
      this.pressures,
      r.map((value, k) => (k % this.pressures ? value : 0)),
    );
  }
}
