import { BandedLu } from '../banded-lu';
import { addScaled, applyMatrix, dot, identity, rowOf } from '../dense';
import { factorLu, solveLuInPlace, type Lu } from '../lu';
import type { Matrix, SparsePattern } from '../matrix-types';
import type { Jacobian } from './system';

/** Solves (shift · I − J) x = b: band elimination for the sparse part, Woodbury's formula for the rest. */
export class ShiftedSolver {
  private readonly banded: BandedLu;
  private readonly sparseSize: number;
  private shift = 1;
  private correction?: { solvedLeft: Float64Array[]; right: Matrix; coupling: Lu; amounts: Float64Array };

  constructor(pattern: SparsePattern) {
    this.banded = new BandedLu(pattern);
    this.sparseSize = pattern.rows;
  }

  /** False when the matrix is singular. */
  factor({ sparse, lowRank }: Jacobian, shift: number): boolean {
    this.shift = shift;
    this.correction = undefined;
    if (!this.banded.factor(sparse.values, -1, shift)) return false;
    if (!lowRank) return true;
    const { left, right } = lowRank;
    const rank = left.rows;
    const solvedLeft = Array.from({ length: rank }, (_, k) => rowOf(left, k).slice());
    const coupling = identity(rank);
    solvedLeft.forEach((column, k) => {
      this.solve(column);
      for (let i = 0; i < rank; i++) coupling.data[i * rank + k] -= dot(rowOf(right, i), column);
    });
    this.correction = { solvedLeft, right, coupling: factorLu(coupling), amounts: new Float64Array(rank) };
    return !this.correction.coupling.singular;
  }

  /** Replaces b by x. */
  solve(x: Float64Array): void {
    this.banded.solve(x);
    for (let i = this.sparseSize; i < x.length; i++) x[i] /= this.shift;
    if (!this.correction) return;
    const { solvedLeft, right, coupling, amounts } = this.correction;
    applyMatrix(right, x, amounts);
    solveLuInPlace(coupling, amounts);
    for (let k = 0; k < amounts.length; k++) addScaled(x, amounts[k], solvedLeft[k]);
  }
}
