/** Bilinear balanced truncation, by the square roots of the Gramians. */
import { lowRankFactor } from '../../../numerics/cholesky';
import { multiply, submatrix, symmetrise, transpose } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinSvd } from '../../../numerics/svd';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { gramians } from './gramians';
import type { FullSystem } from './system';

/** Below this share of the largest, a Hankel value is rounding error. */
const LEAST_SHARE = 1e-8;

/** All balanced modes. They depend on neither the control's price nor the starts, so a slider can keep them. */
export class Balance {
  readonly values: number[];
  private readonly modes: Matrix;
  private readonly duals: Matrix;
  /** The numbers that the modes were found from. */
  readonly marks: Float64Array[];

  private constructor(system: FullSystem, reach: Matrix, sight: Matrix) {
    this.marks = marksOf(system);
    const S = lowRankFactor(reach, 1e-14);
    const seen = multiply(S, sight);
    const root = lowRankFactor(symmetrise(multiply(seen, transpose(S))), LEAST_SHARE ** 2);
    if (root.rows === 0) {
      throw new SolverFailure(
        'At the equilibrium the control moves nothing that the cost sees, so there are no balanced modes. Keep all states by raising "modes", or move the actuator.',
      );
    }
    const { values, V } = thinSvd(root, LEAST_SHARE);
    const scaled = (M: Matrix, power: number): Matrix => ({
      ...M,
      data: M.data.map((entry, k) => entry * values[k % M.cols] ** power),
    });
    this.values = values;
    this.modes = scaled(multiply(transpose(S), V), -0.5);
    this.duals = scaled(multiply(transpose(seen), V), -1.5);
  }

  static *of(system: FullSystem, earlier: unknown): Solver<Balance> {
    const marks = marksOf(system);
    const isSame = (old: Float64Array, k: number): boolean =>
      old.length === marks[k]?.length && old.every((value, i) => value === marks[k][i]);
    if (earlier instanceof Balance && earlier.marks.length === marks.length && earlier.marks.every(isSame))
      return earlier;
    const { reach, sight } = yield* gramians(system);
    return new Balance(system, reach, sight);
  }

  /** A column per mode, with WᵀV = I. */
  leading(count: number): { V: Matrix; W: Matrix } {
    const first = (M: Matrix): Matrix => submatrix(M, 0, 0, M.rows, Math.min(count, M.cols));
    const [V, W] = [first(this.modes), first(this.duals)];
    // The last duals are divided by tiny values, which leaves WᵀV a little off.
    return { V, W: transpose(leftDivide(multiply(transpose(W), V), transpose(W))) };
  }
}

const marksOf = ({ A, N, B, Q, rest }: FullSystem): Float64Array[] => [
  ...[A, ...N, Q].map(({ values }) => values),
  B.data,
  rest.state,
];
