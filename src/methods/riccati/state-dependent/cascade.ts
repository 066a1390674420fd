/**
 * Solves a sequence of nearby equations AᵀP + PA − PGP + Q = 0, each by Newton–Kleinman from the last answer:
 * Algorithm 2 of Saluzzi and Strazzullo (2025).
 */
import { factorCholesky, lowRankFactor } from '../../../numerics/cholesky';
import {
  addScaled,
  allFinite,
  applyMatrix,
  blockAt,
  identity,
  norm,
  transpose,
  zeros,
} from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { addProduct } from '../../../numerics/product-kernel';
import { solveCare } from '../../../numerics/riccati/algebraic';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { realSchur } from '../../../numerics/schur';

export interface Equation {
  A: Matrix;
  G: Matrix;
  Q: Matrix;
}

/**
 * `cascade` factors a Lyapunov operator for every step; `chord` keeps one for as long as it contracts well.
 * `zero` starts every equation from P = 0, and `direct` does not iterate.
 */
export type Strategy = 'chord' | 'cascade' | 'zero' | 'direct';

/** Adds to P the X with closedᵀX + X·closed + residual = 0. */
type Correction = (residual: Matrix, P: Matrix) => void;

const MOST_STEPS = 30;
const WORST_CONTRACTION = 0.1;
/** Up to this size the operator is inverted outright, and plain loops beat the product kernel. */
const SMALL = 10;

function invertedOperator({ rows: n, data: a }: Matrix): Correction {
  const size = (n * (n + 1)) / 2;
  const place = (i: number, j: number): number => (i < j ? place(j, i) : (i * (i + 1)) / 2 + j);
  const operator = zeros(size);
  for (let i = 0, row = 0; i < n; i++) {
    for (let j = 0; j <= i; j++, row++) {
      for (let k = 0; k < n; k++) {
        operator.data[row * size + place(k, j)] -= a[k * n + i];
        operator.data[row * size + place(i, k)] -= a[k * n + j];
      }
    }
  }
  const [inverse, right, change] = [invert(operator), new Float64Array(size), new Float64Array(size)];
  return (residual, { data: p }) => {
    for (let i = 0, at = 0; i < n; i++) for (let j = 0; j <= i; j++) right[at++] = residual.data[i * n + j];
    applyMatrix(inverse, right, change);
    for (let i = 0, at = 0; i < n; i++)
      for (let j = 0; j <= i; j++) p[j * n + i] = p[i * n + j] += change[at++];
  };
}

/** Undefined unless the closed loop is stable. */
function correctionFor(closed: Matrix): Correction | undefined {
  const n = closed.rows;
  if (n <= SMALL) {
    // By Lyapunov's theorem, stability is the definiteness of this solution.
    const [correct, H] = [invertedOperator(closed), zeros(n)];
    correct(identity(n), H);
    return allFinite(H.data) && factorCholesky(H) ? correct : undefined;
  }
  const schur = realSchur(closed);
  for (let i = 0; i < n; i++) if (!(schur.T.data[i * n + i] < 0)) return undefined;
  return (residual, P) => addScaled(P.data, 1, solveLyapunov(schur, residual).data);
}

/** C += factor · AB, for square matrices. */
function accumulate(C: Matrix, factor: number, A: Matrix, B: Matrix): void {
  const n = C.rows;
  if (n > SMALL) return addProduct(n, n, n, factor, blockAt(A, 0, 0), blockAt(B, 0, 0), blockAt(C, 0, 0));
  const [a, b, c] = [A.data, B.data, C.data];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
      c[i * n + j] += factor * sum;
    }
  }
}

export class Cascade {
  /** The last answer, from which the next solve starts. Callers may write another start into it. */
  readonly P: Matrix;
  readonly counts = { equations: 0, steps: 0, direct: 0 };
  private readonly strategy: Strategy;
  private readonly tolerance: number;
  private readonly work: Matrix;
  private readonly residual: Matrix;
  private correct?: Correction;

  /** `tolerance` bounds the residual relative to Q in the Frobenius norm, as far as rounding allows. */
  constructor(size: number, tolerance: number, strategy: Strategy = 'chord') {
    [this.P, this.work, this.residual] = [zeros(size), zeros(size), zeros(size)];
    this.tolerance = tolerance;
    this.strategy = strategy;
  }

  /** Leaves the stabilising solution in `P`, or says that there is none. */
  solve(equation: Equation): boolean {
    this.counts.equations++;
    if (this.strategy === 'zero') this.P.data.fill(0);
    return (this.strategy !== 'direct' && this.iterate(equation)) || this.solveDirectly(equation);
  }

  /** A − share · GP, in a matrix that the next call overwrites. */
  closedLoop({ A, G }: Equation, share: number = 1): Matrix {
    this.work.data.set(A.data);
    accumulate(this.work, -share, G, this.P);
    return this.work;
  }

  private iterate(equation: Equation): boolean {
    const wanted = this.tolerance * norm(equation.Q.data);
    const rounding = 2e-15 * norm(equation.A.data);
    for (let step = 0, last = Infinity; step <= MOST_STEPS; step++) {
      const size = this.measure(equation);
      if (!Number.isFinite(size)) return false;
      if (this.correct && size <= wanted + rounding * norm(this.P.data)) return true;
      if (!this.correct || this.strategy !== 'chord' || size > WORST_CONTRACTION * last) {
        this.correct = correctionFor(this.closedLoop(equation));
      }
      if (!this.correct) return false;
      this.correct(this.residual, this.P);
      this.counts.steps++;
      last = size;
    }
    return false;
  }

  /** The residual is M + Mᵀ + Q, with M = P(A − GP/2). */
  private measure(equation: Equation): number {
    const { rows: n, data: r } = this.residual;
    const q = equation.Q.data;
    r.fill(0);
    accumulate(this.residual, 1, this.P, this.closedLoop(equation, 0.5));
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) r[i * n + j] = r[j * n + i] = r[i * n + j] + r[j * n + i] + q[i * n + j];
    }
    return norm(r);
  }

  private solveDirectly({ A, G, Q }: Equation): boolean {
    this.counts.direct++;
    this.correct = undefined;
    this.P.data.fill(0);
    if (![A, G, Q].every(({ data }) => allFinite(data))) return false;
    const root = lowRankFactor(G, 1e-15);
    const B = root.rows > 0 ? transpose(root) : zeros(A.rows, 1);
    const result = solveCare({ A, B, Q, R: identity(B.cols) });
    if (result.solved) this.P.data.set(result.X.data);
    return result.solved;
  }
}
