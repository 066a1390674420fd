/**
 * The Riccati equation on growing bases with WᵀV = I: A_r = WᵀAV, B_r = WᵀB, C_r = CV and P ≈ W P_r Wᵀ
 * (Alla and Simoncini, 2018). The full equation's residual comes from small matrices alone.
 */
import type { Vector } from '../../../model/model';
import {
  add,
  allFinite,
  dot,
  frobeniusNorm,
  fromRows,
  multiply,
  multiplyTransposed,
  rowsOf,
  transpose,
} from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { solveCare } from '../../../numerics/riccati/algebraic';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { eigenvalues, type Complex } from '../../../numerics/schur';
import { applySparse, sparseRowSumNorm, transposeSparse } from '../../../numerics/sparse';
import { combine, overlaps, Span } from './span';
import type { SparseSystem } from './system';

export interface ReducedSystem {
  A: Matrix;
  B: Matrix;
  C: Matrix;
}

export interface Projected {
  /** The columns of W. */
  basis: Vector[];
  reduced: ReducedSystem;
  P: Matrix;
  /** Of the reduced closed loop. */
  poles: Complex[];
  /** ‖residual‖_F / ‖C‖_F². */
  residual: number;
  /** About what rounding alone leaves of that. */
  rounding: number;
}

export class Projection {
  readonly W: Vector[] = [];
  readonly V: Vector[] = [];
  private readonly system: SparseSystem;
  private readonly transposed: SparseMatrix;
  private readonly images: Vector[] = [];
  private readonly reducedA: number[][] = [];
  /** Of W, AᵀW, Cᵀ and N, whose coordinates in it follow. */
  private readonly span = new Span();
  private readonly ofBasis: number[][] = [];
  private readonly ofImages: number[][] = [];
  private readonly ofOutputs: number[][];
  private readonly ofCrossTerms: number[][];

  constructor(system: SparseSystem) {
    this.system = system;
    this.transposed = transposeSparse(system.A);
    this.ofOutputs = system.outputs.map((row) => this.span.absorb(row));
    this.ofCrossTerms = system.crossTerms.map((column) => this.span.absorb(column));
  }

  add(w: Vector, v: Vector = w): void {
    const image = new Float64Array(w.length);
    applySparse(this.transposed, w, image);
    this.reducedA.forEach((row, i) => row.push(dot(this.images[i], v)));
    this.W.push(w);
    this.V.push(v);
    this.images.push(image);
    this.reducedA.push(this.V.map((column) => dot(image, column)));
    this.ofBasis.push(this.span.absorb(w));
    this.ofImages.push(this.span.absorb(image));
  }

  reduce(): ReducedSystem {
    const { inputs, outputs } = this.system;
    return { A: fromRows(this.reducedA), B: overlaps(this.W, inputs), C: overlaps(outputs, this.V) };
  }

  /** Undefined when the reduced equation has no stabilising solution. */
  solve(): Projected | undefined {
    const reduced = this.reduce();
    const solution = this.solveReduced(reduced);
    if (!solution) return undefined;
    const { X: P, poles } = solution;
    const { span, system } = this;
    const C = span.stack(this.ofOutputs);
    const PW = multiply(P, span.stack(this.ofBasis));
    const flow = multiplyTransposed(span.stack(this.ofImages), PW);
    let defect = add(add(flow, transpose(flow)), multiplyTransposed(C, C));
    if (system.inputs.length > 0) {
      const coupling = add(multiplyTransposed(reduced.B, PW), span.stack(this.ofCrossTerms));
      defect = add(defect, multiplyTransposed(coupling, leftDivide(system.R, coupling)), -1);
    }
    const size = frobeniusNorm(C) ** 2;
    const rounding = (Number.EPSILON * sparseRowSumNorm(system.A) * frobeniusNorm(PW)) / size;
    return { basis: [...this.W], reduced, P, poles, residual: frobeniusNorm(defect) / size, rounding };
  }

  private solveReduced({ A, B, C }: ReducedSystem): { X: Matrix; poles: Complex[] } | undefined {
    if (!allFinite(A.data)) return undefined;
    const Q = multiplyTransposed(C, C);
    if (B.cols === 0) {
      const poles = eigenvalues(A);
      return poles.every(({ re }) => re < 0) ? { X: solveLyapunov(A, Q), poles } : undefined;
    }
    const { R, crossTerms } = this.system;
    const result = solveCare({ A, B, Q, R, N: overlaps(this.V, crossTerms) });
    return result.solved ? result : undefined;
  }
}

/** K = R⁻¹(BᵀP + Nᵀ) on the full state. */
export function liftGain({ A, R, crossTerms }: SparseSystem, { basis, reduced, P }: Projected): Matrix {
  const coupling = rowsOf(multiplyTransposed(reduced.B, P)).map((row) => combine(basis, row, A.rows));
  return leftDivide(R, add(fromRows(coupling), fromRows(crossTerms)));
}
