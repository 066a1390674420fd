import { add, frobeniusNorm, rowSumNorm, shift, symmetrise, transpose } from '../dense';
import { factorLu, solveLu } from '../lu';
import type { Matrix } from '../matrix-types';
import { multiplyInSlices } from '../sliced-product';

/** AᵀX + XA − XGX + Q = 0, or in discrete time AᵀX(I + GX)⁻¹A − X + Q = 0. G is positive semidefinite. */
export interface RiccatiEquation {
  A: Matrix;
  G: Matrix;
  Q: Matrix;
  discrete: boolean;
}

export interface RiccatiProgress {
  iteration: number;
  /** The relative change of X. */
  change: number;
}

/** A bare yield only hands control back. */
export type Work<Result> = Generator<RiccatiProgress | undefined, Result, void>;

/** The equation that the error of a guess obeys: its A is the closed loop, and its Q the residual. */
export interface Defect extends RiccatiEquation {
  /** The residual's norm over that of the equation's terms. */
  relativeResidual: number;
}

export type ClosedLoop = Pick<Defect, 'A' | 'discrete' | 'relativeResidual'>;

export function* defectOf({ A, G, Q, discrete }: RiccatiEquation, X: Matrix): Work<Defect> {
  const GX = yield* multiplyInSlices(G, X);
  const lu = discrete ? factorLu(shift(GX, 1)) : undefined;
  const closedLoop = lu ? solveLu(lu, A) : add(A, GX, -1);
  const AtX = yield* multiplyInSlices(transpose(A), X);
  const [positive, negative] = discrete
    ? [yield* multiplyInSlices(AtX, closedLoop), X]
    : [add(AtX, transpose(AtX)), yield* multiplyInSlices(X, GX, { symmetric: true })];
  const residual = symmetrise(add(add(positive, negative, -1), Q));
  const size = frobeniusNorm(AtX) + frobeniusNorm(positive) + frobeniusNorm(negative) + frobeniusNorm(Q);
  return {
    A: closedLoop,
    G: lu ? symmetrise(solveLu(lu, G)) : G,
    Q: residual,
    discrete,
    relativeResidual: size === 0 ? 0 : frobeniusNorm(residual) / size,
  };
}

/** A rough bound on the closed loop's rates. */
export function fastestRate({ A, G, Q }: RiccatiEquation): number {
  return rowSumNorm(A) + Math.sqrt(rowSumNorm(G) * rowSumNorm(Q));
}

/** Entry (i, j) times `scales[i] ** rowPower · scales[j] ** columnPower`. */
export function rescale(M: Matrix, scales: Float64Array, rowPower: number, columnPower: number): Matrix {
  const byRow = scales.map((value) => value ** rowPower);
  const byColumn = scales.map((value) => value ** columnPower);
  const data = M.data.map((value, at) => value * byRow[Math.floor(at / M.cols)] * byColumn[at % M.cols]);
  return { ...M, data };
}

/** Units for the states, in powers of two, that even out the rows and columns of the Hamiltonian matrix. */
export function balancingScales({ A, G, Q }: RiccatiEquation): Float64Array {
  const n = A.rows;
  const scales = new Float64Array(n).fill(1);
  for (let sweep = 0, changed = true; changed && sweep < 100; sweep++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let growing = 0;
      let shrinking = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        growing += Math.abs(A.data[j * n + i]) / scales[j] + Math.abs(Q.data[i * n + j]) * scales[j];
        shrinking += Math.abs(A.data[i * n + j]) * scales[j] + Math.abs(G.data[i * n + j]) / scales[j];
      }
      const [q, g] = [Math.abs(Q.data[i * n + i]), Math.abs(G.data[i * n + i])];
      if (growing + q === 0 || shrinking + g === 0) continue;
      const weight = (s: number): number => 2 * growing * s + (2 * shrinking) / s + q * s * s + g / (s * s);
      for (const factor of [2, 0.5]) {
        while (weight(factor * scales[i]) < 0.95 * weight(scales[i])) {
          scales[i] *= factor;
          changed = true;
        }
      }
    }
  }
  return scales;
}
