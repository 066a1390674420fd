/** Weighted sums of a field's formula as a function of the reduced state, at a cost free of the mesh's size. */
import type { Vector } from '../../../model/model';
import type { Stage } from '../../../model/pde/field-formula';
import type { NodalSums } from '../../../model/pde/rates';
import type { Subspace } from '../subspace';
import { exactPiece } from './exact-piece';
import type { AddSlope, Piece } from './piece';
import { type DeimReport, sampledPiece, type Training } from './sampled-piece';
import { sortTerms } from './terms';

const NO_FIELDS: Vector[] = [];

export class ReducedFormula {
  readonly reports: DeimReport[] = [];
  private readonly edges: Stage[];
  private readonly integrals: { column: number; value: Vector; pieces: Piece[] }[];
  private readonly result: Piece[];
  private readonly columns: Vector;
  private readonly firstControl: number;
  private readonly firstDerived: number;
  /** Per column that an edge or an integral fills, its derivatives by the variables last asked for. */
  private readonly chain: Vector[] = [];
  private time = 0;

  constructor({ formula, weights }: NodalSums, subspace: Subspace, training: Training) {
    const { stateCount, controlCount, sites } = formula.discretisation;
    const piecesOf = (stage: Stage, rows: Vector[]): Piece[] => {
      const { exact, rest } = sortTerms(stage.formula.expr, stage.kind === 'integral' ? 2 : 1);
      const pieces = exact.map((term) => exactPiece(formula, stage, term, rows, subspace));
      if (!rest) return pieces;
      const sampled = sampledPiece(formula, stage, rest, rows, subspace, training);
      this.reports.push(sampled);
      return [...pieces, sampled];
    };
    this.columns = new Float64Array(formula.columns.length);
    this.firstControl = stateCount;
    this.firstDerived = stateCount + controlCount;
    this.edges = formula.stages.filter(({ kind }) => kind === 'edge');
    this.integrals = formula.stages
      .filter(({ kind }) => kind === 'integral')
      .map((stage) => ({
        column: stage.firstColumn,
        value: this.columns.subarray(stage.firstColumn, stage.firstColumn + 1),
        pieces: piecesOf(stage, [sites.weights]),
      }));
    this.result = piecesOf(formula.result, weights);
    for (let column = this.firstDerived; column < this.columns.length; column++)
      this.chain.push(new Float64Array(Math.max(subspace.dimension, controlCount)));
  }

  addTo(out: Vector, w: Vector, u: Vector, t: number): void {
    const { columns } = this;
    this.time = t;
    for (let k = 0; k < w.length; k++) columns[k] = w[k];
    for (let j = 0; j < u.length; j++) columns[this.firstControl + j] = u[j];
    for (const { formula, firstColumn } of this.edges)
      columns.set(formula.evaluate(NO_FIELDS, columns, t), firstColumn);
    for (const { value, pieces } of this.integrals) {
      value[0] = 0;
      for (const piece of pieces) piece.addTo(value, columns, t);
    }
    for (const piece of this.result) piece.addTo(out, columns, t);
  }

  /** Adds the derivatives at the last `addTo` by all `count` states or controls, a row per sum. */
  addJacobian(out: Vector, by: 'state' | 'control', count: number): void {
    const { columns, chain, firstDerived, time } = this;
    const first = by === 'state' ? 0 : this.firstControl;
    let target = out;
    const add: AddSlope = (row, column, slope) => {
      if (column >= firstDerived) {
        const inner = chain[column - firstDerived];
        for (let i = 0; i < count; i++) target[row * count + i] += slope * inner[i];
      } else if (column >= first && column < first + count) target[row * count + column - first] += slope;
    };
    for (const row of chain) row.fill(0, 0, count);
    for (const { formula, inputs, firstColumn } of by === 'control' ? this.edges : []) {
      for (const { slot, index } of inputs) {
        const slopes = formula.partial(slot).evaluate(NO_FIELDS, columns, time);
        slopes.forEach((slope, k) => (chain[firstColumn + k - firstDerived][index - first] += slope));
      }
    }
    for (const { column, pieces } of this.integrals) {
      target = chain[column - firstDerived];
      for (const piece of pieces) piece.slopes(add, columns, time, by);
    }
    target = out;
    for (const piece of this.result) piece.slopes(add, columns, time, by);
  }
}
