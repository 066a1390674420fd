/** One Newton step for "least cost subject to rest", on the sparse optimality system. */
import { BandedLu } from '../numerics/banded-lu';
import { addScaled, dot, fromRows, maxNorm, rowOf, transpose, zeros } from '../numerics/dense';
import { factorLu, solveLu } from '../numerics/lu';
import type { Matrix } from '../numerics/matrix-types';
import { forEachEntry, fromEntries, type Entry } from '../numerics/sparse';
import { factorSparse, type SparseLu } from '../numerics/sparse-lu';
import { solveVector, updateLu } from '../numerics/updated-lu';
import { splitCostScale, type SplitCost } from './cost-factor';
import { lineariseDynamics, type LinearDynamics, type OperatingPoint, type QuadraticCost } from './linearise';
import type { Model, Vector } from './model';

/** The equations of rest, each scaled to a largest coefficient of 1. */
export interface RestEquations extends LinearDynamics {
  rowScales: Vector;
}

export interface StepRequest {
  equations: RestEquations;
  /** Without it the step is the shortest one to rest. */
  cost?: SplitCost;
  /** Relative to the cost's own curvature. */
  damping: number;
  /** The variables that must stay: states, then controls. */
  pinned: Uint8Array;
}

const PINNED_CURVATURE = 1e30;
const MOST_STATES_IN_BAND = 1500;

export function restEquations(model: Model, point: OperatingPoint): RestEquations {
  const n = model.stateCount;
  const linear = lineariseDynamics(model, point);
  const { B } = linear;
  let { A } = linear;
  if (model.discrete) {
    const entries = Array.from({ length: n }, (_, i): Entry => [i, i, -1]);
    forEachEntry(A, (i, j, value) => entries.push([i, j, value]));
    A = fromEntries(n, n, entries);
  }
  const rowScales = Float64Array.from({ length: n }, (_, i) => {
    const row = A.values.subarray(A.rowStart[i], A.rowStart[i + 1]);
    const input = rowOf(B, i);
    const largest = Math.max(maxNorm(row), maxNorm(input));
    const usable = largest > 1e-12 && largest < Infinity;
    for (const values of [row, input]) values.set(values.map((value) => (usable ? value / largest : 0)));
    return usable ? 1 / largest : 1;
  });
  return { A, B, drift: linear.drift.map((value, i) => value * rowScales[i]), rowScales };
}

/** The size of the cost's first and second derivatives. */
export function costScale({ Q, R, N, q, r }: QuadraticCost): number {
  return Math.max(...[Q.values, R.data, N.data, q, r].map(maxNorm));
}

/** The step of the states and then the controls; not finite when the system is singular. */
export function restStep({ equations, cost, damping, pinned }: StepRequest): Vector {
  const { A, B, drift } = equations;
  const { rows: n, cols: m } = B;
  const weight = cost ? 1 / (splitCostScale(cost) || 1) : 0;
  const curvature = (variable: number): number => (pinned[variable] ? PINNED_CURVATURE : damping);

  // The unknowns are the state's step and the multipliers. A little slack copes with a singular Jacobian.
  const entries: Entry[] = [];
  for (let i = 0; i < n; i++) entries.push([i, i, curvature(i)], [n + i, n + i, -1e-10 / n]);
  forEachEntry(A, (i, j, value) => entries.push([n + i, j, value], [j, n + i, value]));
  if (cost) forEachEntry(cost.Q.local, (i, j, value) => entries.push([i, j, weight * value]));
  const padded = (values: Vector, factor: number): Vector =>
    Float64Array.from({ length: 2 * n }, (_, i) => (i < n ? factor * values[i] : 0));
  const pairs = cost?.Q.outer ?? [];
  const lu = updateLu(
    factorOptimality(n, entries),
    fromRows(pairs.flatMap(([a, b]) => [padded(a, weight), padded(b, weight)])),
    fromRows(pairs.flatMap(([a, b]) => [padded(b, 1), padded(a, 1)])),
  );
  if (!lu) return new Float64Array(n + m).fill(NaN);
  const solved = (right: Vector): Vector => solveVector(lu, right);

  // The controls' columns are dense, so they are eliminated apart from the band.
  const border = controlColumns(B, cost?.N, weight);
  const right = new Float64Array(2 * n);
  if (cost) addScaled(right, -weight, cost.q);
  addScaled(right.subarray(n), -1, drift);
  const free = solved(right);
  const complement = zeros(m);
  border.forEach((column, j) => {
    const response = solved(column);
    for (let i = 0; i < m; i++) {
      const own = weight * (cost?.R.data[i * m + j] ?? 0) + (i === j ? curvature(n + j) : 0);
      complement.data[i * m + j] = own - dot(border[i], response);
    }
  });
  const reduced = Float64Array.from(border, (column, j) => -weight * (cost?.r[j] ?? 0) - dot(column, free));
  const controlStep = solveLu(factorLu(complement), reduced);
  border.forEach((column, j) => addScaled(right, -controlStep[j], column));

  const step = new Float64Array(n + m);
  step.set(solved(right).subarray(0, n));
  step.set(controlStep, n);
  return step.map((value, i) => (pinned[i] ? 0 : value));
}

/** The result solves for columns, but not with the transpose. */
function factorOptimality(n: number, entries: Entry[]): SparseLu | undefined {
  if (n > MOST_STATES_IN_BAND) {
    // Swapping the two halves of the equations puts A on the diagonal, where the sparse solver wants its pivots.
    const swapped = entries.map(([i, j, value]): Entry => [(i + n) % (2 * n), j, value]);
    const lu = factorSparse(fromEntries(2 * n, 2 * n, swapped));
    const swap = (B: Matrix): Matrix => ({
      ...B,
      data: B.data.map((_, at) => B.data[(at + n * B.cols) % B.data.length]),
    });
    return lu && { bytes: lu.bytes, solve: (right) => lu.solve(swap(right)) };
  }
  const system = fromEntries(2 * n, 2 * n, entries);
  const lu = new BandedLu(system);
  if (!lu.factor(system.values)) return undefined;
  return {
    bytes: lu.bytes,
    solve(right) {
      const columns = transpose(right);
      for (let j = 0; j < columns.rows; j++) lu.solve(rowOf(columns, j));
      return transpose(columns);
    },
  };
}

function controlColumns(B: Matrix, N: Matrix | undefined, weight: number): Vector[] {
  const inputs = transpose(B);
  const crossTerms = N && transpose(N);
  return Array.from({ length: B.cols }, (_, j) => {
    const column = new Float64Array(2 * B.rows);
    if (crossTerms) addScaled(column, weight, rowOf(crossTerms, j));
    column.set(rowOf(inputs, j), B.rows);
    return column;
  });
}
