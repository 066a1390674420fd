/** E ẋ = Ax + Bu with the running cost xᵀQx + uᵀRu + 2xᵀNu. */
import { multiply as times, sum } from '../formula/simplify';
import { type Expr, number, variable } from '../formula/tree';
import {
  applyMatrix,
  dot,
  fromRows,
  maxNorm,
  multiply,
  rowOf,
  rowSumNorm,
  scale,
  symmetrise,
  zeros,
} from '../numerics/dense';
import { invert, leftDivide } from '../numerics/lu';
import type { Matrix } from '../numerics/matrix-types';
import { applySparse, toSparse } from '../numerics/sparse';
import { InputError } from '../scenario/input-error';
import type { ResolvedLinear } from '../scenario/resolved';
import { slotNames } from './compile';
import { finiteDimensionalModel, type RunningPart } from './finite-dimensional';
import { lazy } from './lazy';
import { controlSlot, type Formulas, type Model, stateSlot, type Vector } from './model';
import { MOST_WRITTEN_VARIABLES } from './symbolic';

/** Up to this many states and controls, a linear model offers its formulas too. */
const MOST_FORMULA_VARIABLES = 16;

type System = Record<'A' | 'B' | 'Q' | 'R' | 'N', Matrix>;

function systemOf(problem: ResolvedLinear): System {
  const sign = problem.maximize ? -1 : 1;
  let A = fromRows(problem.A);
  let B = fromRows(problem.B);
  if (problem.E) {
    const E = fromRows(problem.E);
    // The equations may be in any units, so the condition number is that of the balanced rows.
    const balance = zeros(E.rows);
    for (let i = 0; i < E.rows; i++) balance.data[i * (E.rows + 1)] = 1 / maxNorm(rowOf(E, i));
    const balanced = multiply(balance, E);
    const inverse = invert(balanced);
    if (!(maxNorm(inverse.data) * rowSumNorm(balanced) < 1e14)) {
      const message =
        'E is singular, so the equations do not give the rate of every state. Eliminate the algebraic ones.';
      throw InputError.at(['problem', 'E'], message);
    }
    [A, B] = [leftDivide(E, A), leftDivide(E, B)];
  }
  return {
    A,
    B,
    Q: scale(symmetrise(fromRows(problem.Q)), sign),
    R: scale(symmetrise(fromRows(problem.R)), sign),
    N: problem.N ? scale(fromRows(problem.N), sign) : zeros(B.rows, B.cols),
  };
}

function formulasOf({ A, B, Q, R, N }: System): Formulas {
  const x = slotNames(stateSlot, B.rows).map(variable);
  const u = slotNames(controlSlot, B.cols).map(variable);
  const rowTimes = (M: Matrix, i: number, vector: Expr[]): Expr =>
    sum(vector.map((entry, j) => times(number(M.data[i * M.cols + j]), entry)));
  const form = (left: Expr[], M: Matrix, right: Expr[]): Expr =>
    sum(left.map((entry, i) => times(entry, rowTimes(M, i, right))));
  return {
    dynamics: x.map((_, i) => sum([rowTimes(A, i, x), rowTimes(B, i, u)])),
    runningCost: sum([form(x, Q, x), form(u, R, u), form(x, scale(N, 2), u)]),
  };
}

function runningPart(system: System): RunningPart {
  const { B, R, N } = system;
  const { rows: n, cols: m } = B;
  const A = toSparse(system.A);
  const Q = toSparse(system.Q);
  const byState = new Float64Array(n);
  const byControl = new Float64Array(m);
  const addProduct = (M: Matrix, u: Vector, out: Vector): void => {
    for (let i = 0; i < n; i++) for (let j = 0; j < m; j++) out[i] += M.data[i * m + j] * u[j];
  };
  const costGradient = (x: Vector, u: Vector, _t: number, dx: Vector, du: Vector): void => {
    applySparse(Q, x, dx);
    addProduct(N, u, dx);
    applyMatrix(R, u, du);
    for (let i = 0; i < n; i++) {
      dx[i] *= 2;
      for (let j = 0; j < m; j++) du[j] += N.data[i * m + j] * x[i];
    }
    for (let j = 0; j < m; j++) du[j] *= 2;
  };
  return {
    dynamics(x, u, _t, out) {
      applySparse(A, x, out);
      addProduct(B, u, out);
    },
    runningCost(x, u, t) {
      // Euler's identity for a quadratic form.
      costGradient(x, u, t, byState, byControl);
      return (dot(x, byState) + dot(u, byControl)) / 2;
    },
    derivatives: {
      statePattern: () => A,
      stateJacobian: (_x, _u, _t, values) => values.set(A.values),
      controlJacobian: (_x, _u, _t, out) => out.set(B.data),
      costGradient,
      costHessian: () => ({
        xx: { ...Q, values: Q.values.map((q) => 2 * q) },
        xu: scale(N, 2),
        uu: scale(R, 2),
      }),
    },
    traits: {
      controlAffine: true,
      quadraticInControl: true,
      dynamicsDegree: 1,
      costDegree: 2,
      dynamicsUseTime: false,
      costUsesTime: false,
    },
    formulas: n + m <= MOST_FORMULA_VARIABLES ? formulasOf(system) : undefined,
    writeOut: n + m <= MOST_WRITTEN_VARIABLES ? lazy(() => formulasOf(system)) : undefined,
  };
}

export function linearModel(problem: ResolvedLinear): Model {
  return finiteDimensionalModel(problem, runningPart(systemOf(problem)));
}
