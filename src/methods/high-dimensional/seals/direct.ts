/** The same system on the full grid, by sparse elimination: the reference in one or two dimensions. */
import type { Model, Vector } from '../../../model/model';
import { CubicSpline } from '../../../numerics/spline';
import { type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse } from '../../../numerics/sparse-lu';
import { perAxis } from '../../grid/options';
import { SolverFailure } from '../../solution';
import { assemble, type LinearSystem } from './assemble';
import type { Equation } from './equation';
import type { SealsOptions } from './options';
import { valueAtNode } from './separated';

const ROWS_PER_SLICE = 1000;

/** Ψ at all nodes, or nothing if the system is singular. */
export function* solveDirectly({
  grid,
  operator,
  right,
}: LinearSystem): Generator<void, Vector | undefined, void> {
  const entries: Entry[] = [];
  const data = new Float64Array(grid.size);
  const row = new Map<number, number>();
  for (let node = 0; node < grid.size; node++) {
    const indices = grid.counts.map((_, k) => grid.indexOn(k, node));
    const spread = (slots: number[], k: number, column: number, value: number): void => {
      if (k === slots.length) return void row.set(column, (row.get(column) ?? 0) + value);
      const A = operator.matrices[k][slots[k]];
      for (let p = A.rowStart[indices[k]]; p < A.rowStart[indices[k] + 1]; p++)
        spread(slots, k + 1, column + A.column[p] * grid.strides[k], value * A.values[p]);
    };
    row.clear();
    for (const { weight, slots } of operator.terms) spread(slots, 0, 0, weight);
    for (const [column, value] of [...row].toSorted(([a], [b]) => a - b)) entries.push([node, column, value]);
    data[node] = valueAtNode(right, indices);
    if (node % ROWS_PER_SLICE === 0) yield;
  }
  const A = fromEntries(grid.size, grid.size, entries);
  yield;
  return factorSparse(A)?.solve({ rows: grid.size, cols: 1, data }).data;
}

/** Ψ on about half the nodes, whose distance from the finer one tells the error of the grid. */
export function* solveCoarsely(
  model: Model,
  equation: Equation,
  options: SealsOptions,
): Generator<void, ((x: Vector) => number) | undefined, void> {
  const nodes = perAxis(options.nodes, model.stateCount).map(
    (count) => 1 + 2 * Math.max(3, Math.round(count / 4)),
  );
  try {
    const system = assemble(model, equation, { ...options, nodes });
    const values = yield* solveDirectly(system);
    if (!values) return undefined;
    const spline = new CubicSpline(system.grid);
    const coefficients = spline.fit(values);
    return (x) => spline.evaluate(coefficients, x);
  } catch (error) {
    // The coarse grid may miss the target.
    if (error instanceof SolverFailure) return undefined;
    throw error;
  }
}
