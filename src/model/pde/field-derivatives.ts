/** Exact derivatives of a `FieldFormula` by z = (x, u), by the chain rule through its stages. */
import { rowOf, zeros } from '../../numerics/dense';
import type { Matrix, SparseMatrix, SparsePattern } from '../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../numerics/sparse';
import { lazy } from '../lazy';
import type { Vector } from '../model';
import { joinSplit, type SplitMatrix } from '../split-matrix';
import { type FieldFormula, forEachTerm, type Stage } from './field-formula';

/** The gradient by z of a column that a stage fills. Its entries before `from` are 0 and are not stored. */
interface Tangent {
  from: number;
  values: Vector;
}

type Rows = Map<number, Map<number, number>>;

function addEntry(rows: Rows, row: number, column: number, value: number): void {
  let entries = rows.get(row);
  if (!entries) rows.set(row, (entries = new Map()));
  entries.set(column, (entries.get(column) ?? 0) + value);
}

export function fullPattern(rows: number, cols: number): SparsePattern {
  const rowStart = new Int32Array(rows + 1).map((_, i) => i * cols);
  return { rows, cols, rowStart, column: new Int32Array(rows * cols).map((_, k) => k % cols) };
}

export class FieldDerivatives {
  /** Where the result's rows may depend on the states. */
  readonly pattern: () => SparsePattern;
  private readonly source: FieldFormula;
  private readonly stateCount: number;
  private readonly size: number;
  private readonly tangents: Tangent[] = [];
  /** All zero between uses. */
  private readonly row: Vector;

  constructor(source: FieldFormula) {
    this.source = source;
    this.stateCount = source.discretisation.stateCount;
    this.size = this.stateCount + source.discretisation.controlCount;
    this.row = new Float64Array(this.size);
    this.pattern = lazy(() => this.findPattern());
  }

  /** Writes whichever are given: ∂/∂x in the order of `pattern`, and ∂/∂u with a row per node. */
  jacobian(x: Vector, u: Vector, t: number, byState?: Vector, byControl?: Vector): void {
    const { row, stateCount, size } = this;
    const { rows, rowStart, column } = this.pattern();
    const slopes = this.linearise(x, u, t);
    for (let i = 0; i < rows; i++) {
      this.addGradient(this.source.result, slopes, i, 1, row);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (byState) byState[k] = row[column[k]];
        row[column[k]] = 0;
      }
      if (!byControl) continue;
      for (let j = stateCount; j < size; j++) {
        byControl[i * (size - stateCount) + j - stateCount] = row[j];
        row[j] = 0;
      }
    }
    row.fill(0, stateCount);
  }

  /** Of a scalar. */
  gradient(x: Vector, u: Vector, t: number, byState: Vector, byControl?: Vector): void {
    const { row, stateCount } = this;
    this.addGradient(this.source.result, this.linearise(x, u, t), 0, 1, row);
    byState.set(row.subarray(0, stateCount));
    byControl?.set(row.subarray(stateCount));
    row.fill(0);
  }

  /** Of a scalar. */
  hessian(x: Vector, u: Vector, t: number): { xx: SparseMatrix; xu: Matrix; uu: Matrix } {
    const { xx, xu, uu } = this.splitHessian(x, u, t);
    return { xx: joinSplit(xx), xu, uu };
  }

  /** Of a scalar. The products of an integral's gradient with other vectors are left unmultiplied. */
  splitHessian(x: Vector, u: Vector, t: number): { xx: SplitMatrix; xu: Matrix; uu: Matrix } {
    const { stateCount: n, size } = this;
    const m = size - n;
    const local: Entry[] = [];
    const outer: SplitMatrix['outer'] = [];
    const [xu, uu] = [zeros(n, m), zeros(m)];
    const isIntegral = (column: number): boolean => column >= this.source.discretisation.columnCount;
    this.linearise(x, u, t);
    for (const [first, entries] of this.hessianByColumns()) {
      if (isIntegral(first)) {
        const left = this.tangents[first - size].values;
        const right = new Float64Array(size);
        for (const [second, value] of entries)
          this.addColumn(second, isIntegral(second) ? value / 2 : value, right);
        outer.push([left.slice(0, n), right.slice(0, n)]);
        for (let i = 0; i < size; i++) {
          const row = i < n ? rowOf(xu, i) : rowOf(uu, i - n);
          for (let j = 0; j < m; j++) row[j] += left[i] * right[n + j] + right[i] * left[n + j];
        }
        continue;
      }
      for (const [second, value] of entries) {
        if (isIntegral(second)) continue;
        this.forEachSlope(first, (i, left) =>
          this.forEachSlope(second, (j, right) => {
            const term = left * value * right;
            if (j >= n) (i < n ? xu : uu).data[(i < n ? i : i - n) * m + j - n] += term;
            else if (i < n) local.push([i, j, term]);
          }),
        );
      }
    }
    return { xx: { local: fromEntries(n, n, local), outer }, xu, uu };
  }

  /** Brings the tangents up to date, and returns the result's slopes. */
  private linearise(x: Vector, u: Vector, t: number): Vector[] {
    const { source, row, stateCount, size, tangents } = this;
    source.evaluate(x, u, t);
    for (const stage of source.stages.slice(0, -1)) {
      const slopes = this.slopesOf(stage);
      const first = stage.firstColumn - size;
      if (stage.kind === 'edge') {
        stage.formula.nodes.forEach((_, i) => {
          this.addGradient(stage, slopes, i, 1, row);
          tangents[first + i] = { from: stateCount, values: row.slice(stateCount) };
          row.fill(0, stateCount);
        });
      } else {
        const values = new Float64Array(size);
        source.discretisation.sites.weights.forEach((weight, i) =>
          this.addGradient(stage, slopes, i, weight, values),
        );
        tangents[first] = { from: 0, values };
      }
    }
    return this.slopesOf(source.result);
  }

  /** Per input, the derivative of the stage's formula at each of its nodes. */
  private slopesOf({ formula, inputs }: Stage): Vector[] {
    return inputs.map(({ slot }) => this.source.valuesOf(formula.partial(slot)));
  }

  private addGradient(
    { formula, inputs }: Stage,
    slopes: Vector[],
    i: number,
    scale: number,
    into: Vector,
  ): void {
    const node = formula.nodes[i];
    for (let a = 0; a < inputs.length; a++) {
      const { stencil, index } = inputs[a];
      const slope = scale * slopes[a][i];
      if (!stencil) this.addColumn(index, slope, into);
      else {
        for (let k = stencil.rowStart[node]; k < stencil.rowStart[node + 1]; k++) {
          this.addColumn(stencil.column[k], slope * stencil.values[k], into);
        }
      }
    }
  }

  private addColumn(column: number, scale: number, into: Vector): void {
    if (column < this.size) into[column] += scale;
    else {
      const { from, values } = this.tangents[column - this.size];
      for (let k = 0; k < values.length; k++) into[from + k] += scale * values[k];
    }
  }

  private forEachSlope(column: number, visit: (index: number, slope: number) => void): void {
    if (column < this.size) return visit(column, 1);
    const { from, values } = this.tangents[column - this.size];
    values.forEach((slope, k) => slope !== 0 && visit(from + k, slope));
  }

  /** The sum of the stages' own Hessians, each weighted by how much the result moves with that stage. */
  private hessianByColumns(): Rows {
    const { source } = this;
    const hessian: Rows = new Map();
    const adjoint = new Float64Array(source.columns.length);
    for (const stage of source.stages.toReversed()) {
      const { formula, inputs, firstColumn, kind } = stage;
      const multipliers = Float64Array.from(formula.nodes, (_, i) => {
        if (kind === 'integral') return adjoint[firstColumn] * source.discretisation.sites.weights[i];
        return kind === 'edge' ? adjoint[firstColumn + i] : 1;
      });
      for (const first of inputs) {
        const partial = formula.partial(first.slot);
        const slopes = source.valuesOf(partial);
        formula.nodes.forEach((node, i) =>
          forEachTerm(
            first,
            node,
            (column, weight) => (adjoint[column] += multipliers[i] * slopes[i] * weight),
          ),
        );
        for (const second of inputs) {
          const curvatures = source.valuesOf(partial.partial(second.slot));
          formula.nodes.forEach((node, i) => {
            const curvature = multipliers[i] * curvatures[i];
            if (curvature === 0) return;
            forEachTerm(first, node, (row, left) =>
              forEachTerm(second, node, (column, right) =>
                addEntry(hessian, row, column, left * curvature * right),
              ),
            );
          });
        }
      }
    }
    return hessian;
  }

  private findPattern(): SparsePattern {
    const { stateCount } = this;
    const { formula, inputs } = this.source.result;
    const usesIntegral = inputs.some((input) => !input.stencil && input.index >= this.size);
    if (usesIntegral) return fullPattern(formula.nodes.length, stateCount);
    const entries: Entry[] = [];
    formula.nodes.forEach((node, i) => {
      for (const input of inputs)
        forEachTerm(input, node, (state) => state < stateCount && entries.push([i, state, 0]));
    });
    return fromEntries(formula.nodes.length, stateCount, entries);
  }
}
