/** A term that is linear in the field, or quadratic under an integral, as small matrices. */
import { variablesOf } from '../../../formula/tree';
import { NO_VALUES } from '../../../model/compile';
import type { Vector } from '../../../model/model';
import type { FieldFormula, Stage } from '../../../model/pde/field-formula';
import { NodalFormula, slotIndex } from '../../../model/pde/nodal-formula';
import { dot } from '../../../numerics/dense';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { applySparse, type Entry, forEachEntry, fromEntries } from '../../../numerics/sparse';
import type { Subspace } from '../subspace';
import { type Piece, reduceStencil, renumbered } from './piece';
import type { Term } from './terms';

/** Sums up a sparse matrix whose entries are each visited many times. */
function summed(rows: number, cols: number, fill: (add: (...entry: Entry) => void) => void): SparseMatrix {
  const totals = new Map<number, number>();
  fill((i, j, value) => value !== 0 && totals.set(i * cols + j, (totals.get(i * cols + j) ?? 0) + value));
  return fromEntries(
    rows,
    cols,
    Array.from(totals, ([at, value]): Entry => [Math.floor(at / cols), at % cols, value]),
  );
}

/** The term's Taylor expansion about the centre, which ends after these orders. Only a single sum has a curvature. */
function expand(
  owner: FieldFormula,
  stage: Stage,
  { local }: Term,
  weights: Vector[],
  subspace: Subspace,
): { constant: number[]; linear: SparseMatrix; curvature: SparseMatrix } {
  const { nodes } = stage.formula;
  const [sites, numbers] = renumbered(owner, nodes);
  const formula = new NodalFormula(sites, local, numbers);
  const inputs = stage.inputs
    .filter(({ slot }) => variablesOf(local).has(slot))
    .map((input) => ({ ...input, ...reduceStencil(owner, input.stencil!, subspace, nodes) }));
  const atCentre: Vector[] = [];
  for (const { index, offset } of inputs) atCentre[index] = offset;
  const valuesOf = (one: NodalFormula): Vector => one.evaluate(atCentre, NO_VALUES, 0);
  const size = owner.columns.length;

  const linear = summed(weights.length, size, (add) => {
    for (const { slot, matrix } of inputs) {
      const slopes = valuesOf(formula.partial(slot));
      forEachEntry(matrix, (site, column, value) =>
        weights.forEach((row, k) => add(k, column, row[site] * slopes[site] * value)),
      );
    }
  });
  const curvature = summed(size, size, (add) => {
    for (const first of stage.kind === 'integral' ? inputs : []) {
      for (const { slot, matrix } of inputs) {
        const bends = valuesOf(formula.partial(first.slot).partial(slot));
        forEachEntry(first.matrix, (site, column, value) => {
          for (let p = matrix.rowStart[site]; p < matrix.rowStart[site + 1]; p++)
            add(column, matrix.column[p], weights[0][site] * bends[site] * value * matrix.values[p]);
        });
      }
    }
  });
  const values = valuesOf(formula);
  return { constant: weights.map((row) => dot(row, values)), linear, curvature };
}

export function exactPiece(
  owner: FieldFormula,
  stage: Stage,
  term: Term,
  weights: Vector[],
  subspace: Subspace,
): Piece {
  const { constant, linear, curvature } = expand(owner, stage, term, weights, subspace);
  const bent = Int32Array.from(new Set(curvature.column));
  const factor = new NodalFormula({ positions: [] }, term.factor, Int32Array.of(0));
  const shared = [...variablesOf(term.factor)].filter((slot) => slot !== 't');
  const sums = new Float64Array(weights.length);
  const pulls = new Float64Array(bent.length);
  const none: Vector[] = [];
  let scale = 1;
  return {
    addTo(out, columns, t) {
      if (term.factor.kind !== 'number') scale = factor.evaluate(none, columns, t)[0];
      applySparse(linear, columns, sums);
      const { rowStart, column, values } = curvature;
      for (let b = 0; b < bent.length; b++) {
        let pull = 0;
        for (let p = rowStart[bent[b]]; p < rowStart[bent[b] + 1]; p++)
          pull += values[p] * columns[column[p]];
        sums[0] += ((pulls[b] = pull) * columns[bent[b]]) / 2;
      }
      for (let k = 0; k < sums.length; k++) out[k] += scale * (sums[k] += constant[k]);
    },
    slopes(add, columns, t, by) {
      const limit = by === 'state' ? subspace.dimension : columns.length;
      const { rowStart, column, values } = linear;
      for (let k = 0; k < sums.length; k++)
        for (let p = rowStart[k]; p < rowStart[k + 1] && column[p] < limit; p++)
          add(k, column[p], scale * values[p]);
      for (let b = 0; b < bent.length; b++) if (bent[b] < limit) add(0, bent[b], scale * pulls[b]);
      for (const slot of shared) {
        const slope = factor.partial(slot).evaluate(none, columns, t)[0];
        for (let k = 0; k < sums.length; k++) add(k, slotIndex(slot), slope * sums[k]);
      }
    },
  };
}
