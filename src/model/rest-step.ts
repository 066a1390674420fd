/** One Newton step for "least cost subject to rest", on the sparse optimality system. */
import { BandedLu } from '../numerics/banded-lu';
import { addScaled, dot, maxNorm, rowOf, transpose, zeros } from '../numerics/dense';
import { factorLu, solveLu } from '../numerics/lu';
import type { Matrix } from '../numerics/matrix-types';
import { forEachEntry, fromEntries, type Entry } from '../numerics/sparse';
import { lineariseDynamics, type LinearDynamics, type OperatingPoint, type QuadraticCost } from './linearise';
import type { Model, Vector } from './model';

/** The equations of rest, each scaled to a largest coefficient of 1. */
export interface RestEquations extends LinearDynamics {
  rowScales: Vector;
}

export interface StepRequest {
  equations: RestEquations;
  /** Without it the step is the shortest one to rest. */
  cost?: QuadraticCost;
  /** Relative to the cost's own curvature. */
  damping: number;
  /** The variables that must stay: states, then controls. */
  pinned: Uint8Array;
}

const PINNED_CURVATURE = 1e30;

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
  const weight = cost ? 1 / (costScale(cost) || 1) : 0;
  const curvature = (variable: number): number => (pinned[variable] ? PINNED_CURVATURE : damping);

  // The unknowns are the state's step and the multipliers. A little slack copes with a singular Jacobian.
  const entries: Entry[] = [];
  for (let i = 0; i < n; i++) entries.push([i, i, curvature(i)], [n + i, n + i, -1e-10 / n]);
  forEachEntry(A, (i, j, value) => entries.push([n + i, j, value], [j, n + i, value]));
  if (cost) forEachEntry(cost.Q, (i, j, value) => entries.push([i, j, weight * value]));
  const system = fromEntries(2 * n, 2 * n, entries);
  const lu = new BandedLu(system);
  if (!lu.factor(system.values)) return new Float64Array(n + m).fill(NaN);
  const solved = (right: Vector): Vector => {
    const solution = right.slice();
    lu.solve(solution);
    return solution;
  };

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
