/**
 * What the pieces of a reduced formula share. They read the columns of a `FieldFormula`, in which the reduced
 * coordinates take the place of the first states.
 */
import type { Vector } from '../../../model/model';
import type { FieldFormula } from '../../../model/pde/field-formula';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import type { Subspace } from '../subspace';

export type AddSlope = (output: number, column: number, slope: number) => void;

export interface Piece {
  addTo(out: Vector, columns: Vector, t: number): void;
  /** At the point of the last `addTo`. It may leave out the columns that do not depend on `by`. */
  slopes(add: AddSlope, columns: Vector, t: number, by: 'state' | 'control'): void;
}

/** A slot `q<k>` at some sites: `offset` + `matrix` · columns. */
export interface ReducedStencil {
  offset: Vector;
  matrix: SparseMatrix;
}

export function reduceStencil(
  { columns, discretisation }: FieldFormula,
  { rowStart, column, values }: SparseMatrix,
  { centre, modes }: Subspace,
  sites: Int32Array,
): ReducedStencil {
  const offset = new Float64Array(sites.length);
  const entries: Entry[] = [];
  const alongModes = new Float64Array(modes.length);
  sites.forEach((site, row) => {
    alongModes.fill(0);
    for (let p = rowStart[site]; p < rowStart[site + 1]; p++) {
      if (column[p] >= discretisation.stateCount) entries.push([row, column[p], values[p]]);
      else {
        offset[row] += values[p] * centre[column[p]];
        for (let k = 0; k < modes.length; k++) alongModes[k] += values[p] * modes[k][column[p]];
      }
    }
    alongModes.forEach((value, k) => value !== 0 && entries.push([row, k, value]));
  });
  return { offset, matrix: fromEntries(sites.length, columns.length, entries) };
}

export function applyStencil({ offset, matrix }: ReducedStencil, columns: Vector, out: Vector): void {
  applySparse(matrix, columns, out);
  for (let i = 0; i < offset.length; i++) out[i] += offset[i];
}

/** The positions of some sites, numbered from 0, as a `NodalFormula` wants them. */
export function renumbered(
  { discretisation }: FieldFormula,
  sites: Int32Array,
): [{ positions: Vector[] }, Int32Array] {
  const positions = discretisation.sites.positions.map((along) =>
    Float64Array.from(sites, (site) => along[site]),
  );
  return [{ positions }, sites.map((_, k) => k)];
}
