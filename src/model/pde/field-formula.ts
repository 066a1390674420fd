/**
 * A formula of the discretised field, with its edge conditions and integrals, as a function of (x, u, t).
 * It is a chain of stages, each of which fills columns that later ones read.
 */
import { polynomialDegree } from '../../formula/degree';
import { apply, type Expr, number, substitute, variable, variablesOf } from '../../formula/tree';
import type { SparseMatrix } from '../../numerics/matrix-types';
import { applySparse } from '../../numerics/sparse';
import type { Vector } from '../model';
import { type Discretisation, REFERENCE } from './discretisation';
import { NodalFormula, nodalSlot, sharedSlot, slotIndex } from './nodal-formula';

/** A variable of a stage that depends on the columns: through a stencil, or by being the column `index`. */
export interface Input {
  slot: string;
  index: number;
  stencil?: SparseMatrix;
}

export interface Stage {
  formula: NodalFormula;
  inputs: Input[];
  /** An edge fills a column per node. An integral sums its nodes into one column. */
  kind: 'edge' | 'integral' | 'result';
  firstColumn: number;
}

export function forEachTerm(
  input: Input,
  node: number,
  visit: (column: number, weight: number) => void,
): void {
  if (!input.stencil) return visit(input.index, 1);
  const { rowStart, column, values } = input.stencil;
  for (let k = rowStart[node]; k < rowStart[node + 1]; k++) visit(column[k], values[k]);
}

export class FieldFormula {
  readonly discretisation: Discretisation;
  /** The edges, then the integrals from the innermost out, then the result. */
  readonly stages: Stage[];
  readonly result: Stage;
  readonly columns: Vector;
  /** Per slot `q<k>`, its values on all sites at the last `evaluate`. */
  readonly nodal: Vector[] = [];
  private readonly stencilInputs: Required<Input>[] = [];
  readonly reference?: (t: number) => Vector;
  private time = 0;

  /** `expr` is in slots. A scalar, such as a cost, is a formula on one node. */
  constructor(
    discretisation: Discretisation,
    expr: Expr,
    nodes: Int32Array,
    reference?: (t: number) => Vector,
  ) {
    const { sites, edges, stencils } = (this.discretisation = discretisation);
    const stageOf = (kind: Stage['kind'], formula: NodalFormula, firstColumn: number): Stage => {
      const inputs = [...variablesOf(formula.expr)]
        .filter((slot) => /^[qv]/.test(slot) && slot !== nodalSlot(REFERENCE))
        .map((slot) => {
          const index = slotIndex(slot);
          return { slot, index, stencil: slot[0] === 'q' ? stencils[index]() : undefined };
        });
      return { kind, formula, firstColumn, inputs };
    };

    this.stages = edges.map(({ formula, firstColumn }) => stageOf('edge', formula, firstColumn));
    let columnCount = discretisation.columnCount;
    const withoutIntegrals = (part: Expr): Expr => {
      if (part.kind !== 'apply') return part;
      const args = part.args.map(withoutIntegrals);
      if (part.operator !== 'integral') return apply(part.operator, ...args);
      this.stages.push(stageOf('integral', new NodalFormula(sites, args[0], sites.quadrature), columnCount));
      return variable(sharedSlot(columnCount++));
    };
    this.result = stageOf('result', new NodalFormula(sites, withoutIntegrals(expr), nodes), columnCount);
    this.stages.push(this.result);
    this.columns = new Float64Array(columnCount);

    for (const { slot, index, stencil } of this.stages.flatMap((stage) => stage.inputs)) {
      if (!stencil || this.nodal[index]) continue;
      this.nodal[index] = new Float64Array(sites.count);
      this.stencilInputs.push({ slot, index, stencil });
    }
    if (variablesOf(expr).has(nodalSlot(REFERENCE))) this.reference = reference;
  }

  /** One value per node, in an array that the next call overwrites. */
  evaluate(x: Vector, u: Vector, t: number): Vector {
    const { columns, nodal, stages } = this;
    const { sites, edges, stateCount } = this.discretisation;
    if (this.reference) nodal[REFERENCE] = sites.interpolate(this.reference(t));
    this.time = t;
    columns.set(x);
    columns.set(u, stateCount);
    for (const edge of edges) columns.set(this.valuesOf(edge.formula), edge.firstColumn);
    for (const { index, stencil } of this.stencilInputs) applySparse(stencil, columns, nodal[index]);
    const { weights } = sites;
    for (let k = edges.length; k < stages.length - 1; k++) {
      const integrand = this.valuesOf(stages[k].formula);
      let total = 0;
      for (let node = 0; node < weights.length; node++) total += weights[node] * integrand[node];
      columns[stages[k].firstColumn] = total;
    }
    return this.valuesOf(this.result.formula);
  }

  /** A stage's formula, or a derivative of it, at the point of the last `evaluate`. */
  valuesOf(formula: NodalFormula): Vector {
    return formula.evaluate(this.nodal, this.columns, this.time);
  }

  /** The polynomial degree in the chosen arguments jointly; Infinity where it is no polynomial. */
  degreeIn(chosen: { states?: boolean; controls?: boolean; time?: boolean }): number {
    const { stateCount, controlCount } = this.discretisation;
    const degrees = new Float64Array(this.columns.length);
    degrees.fill(chosen.states ? 1 : 0, 0, stateCount);
    degrees.fill(chosen.controls ? 1 : 0, stateCount, stateCount + controlCount);

    let degree = 0;
    for (const { kind, formula, inputs, firstColumn } of this.stages) {
      // Each variable stands in for a polynomial of known degree, or for no polynomial.
      const standIns = new Map<string, Expr>();
      const declare = (slot: string, own: number): void => {
        if (own === Infinity) standIns.set(slot, apply('exp', variable(slot)));
        else if (own > 0) standIns.set(slot, apply('^', variable(slot), number(own)));
      };
      declare('t', chosen.time ? 1 : 0);
      declare(nodalSlot(REFERENCE), chosen.time ? Infinity : 0);
      for (const input of inputs) {
        let highest = 0;
        for (const node of formula.nodes) {
          forEachTerm(input, node, (column) => (highest = Math.max(highest, degrees[column])));
        }
        declare(input.slot, highest);
      }
      degree = polynomialDegree(substitute(formula.expr, standIns), new Set(standIns.keys()));
      degrees.fill(degree, firstColumn, firstColumn + (kind === 'edge' ? formula.nodes.length : 1));
    }
    return degree;
  }
}
