/** A nonlinear term, evaluated at the DEIM points alone. */
import { type Expr, variablesOf } from '../../../formula/tree';
import type { Vector } from '../../../model/model';
import { REFERENCE } from '../../../model/pde/discretisation';
import type { FieldFormula, Stage } from '../../../model/pde/field-formula';
import { NodalFormula, nodalSlot } from '../../../model/pde/nodal-formula';
import { allFinite, dot, norm } from '../../../numerics/dense';
import { forEachEntry } from '../../../numerics/sparse';
import { svd } from '../../../numerics/svd';
import type { Subspace } from '../subspace';
import { type AddSlope, applyStencil, type Piece, reduceStencil, renumbered } from './piece';
import { interpolationOf } from './points';

export const MOST_POINTS = 80;
/** Of the largest singular value: what is worth a point by default, and what is rounding error. */
const WORTHWHILE = 1e-6;
const NOISE = 1e-12;

/** A state of the full model, with a control and a time. */
export interface Sample {
  x: Vector;
  u: Vector;
  t: number;
}

export interface Training {
  /** The interpolation is exact here, so that an equilibrium stays one. */
  anchor: Sample;
  samples: Sample[];
  /** By default as many as six digits need. */
  points?: number;
  /** Snapshots count by their size, as in Alla's thesis. By default small ones count as much as large ones. */
  bySize?: boolean;
}

export interface DeimReport {
  /** Of each point, a coordinate per space variable. */
  places: number[][];
  singularValues: number[];
}

function snapshotsOf(
  owner: FieldFormula,
  formula: NodalFormula,
  { anchor, samples, bySize }: Training,
): { base: Vector; snapshots: Vector[] } {
  const valuesAt = ({ x, u, t }: Sample): Vector => {
    owner.evaluate(x, u, t);
    return owner.valuesOf(formula);
  };
  const base = valuesAt(anchor).map((value) => (Number.isFinite(value) ? value : 0));
  const changes = samples.map((sample) => valuesAt(sample).map((value, i) => value - base[i]));
  const snapshots = changes.filter((change) => allFinite(change) && norm(change) > 1e-9 * norm(base));
  if (bySize) return { base, snapshots };
  const sizes = snapshots.map(norm);
  return { base, snapshots: snapshots.map((snapshot, k) => snapshot.map((value) => value / sizes[k])) };
}

export function sampledPiece(
  owner: FieldFormula,
  stage: Stage,
  expr: Expr,
  weights: Vector[],
  subspace: Subspace,
  training: Training,
): Piece & DeimReport {
  const { nodes } = stage.formula;
  const allSites = owner.discretisation.sites;
  const { base, snapshots } = snapshotsOf(owner, new NodalFormula(allSites, expr, nodes), training);
  const { left, values: singularValues } =
    snapshots.length > 0 ? svd(snapshots, training.points ? NOISE : WORTHWHILE) : { left: [], values: [] };
  const { points, cardinals } = interpolationOf(left.slice(0, training.points ?? MOST_POINTS));
  const chosen = Int32Array.from(points, (point) => nodes[point]);
  const [sites, numbers] = renumbered(owner, chosen);
  const formula = new NodalFormula(sites, expr, numbers);
  const mixing = weights.map((row) => Float64Array.from(cardinals, (cardinal) => dot(row, cardinal)));
  const baseAtPoints = Float64Array.from(points, (point) => base[point]);
  const constant = weights.map((row, k) => dot(row, base) - dot(mixing[k], baseAtPoints));

  const used = variablesOf(expr);
  const inputs = stage.inputs.filter(({ slot }) => used.has(slot));
  const shared = inputs.filter(({ stencil }) => !stencil);
  const fields = inputs.flatMap(({ slot, index, stencil }) =>
    stencil ? [{ slot, index, stencil: reduceStencil(owner, stencil, subspace, chosen) }] : [],
  );
  const nodal: Vector[] = [];
  for (const { index } of [...fields, { index: REFERENCE }]) nodal[index] = new Float64Array(points.length);
  const reference = used.has(nodalSlot(REFERENCE)) ? owner.reference : undefined;
  const { dimension } = subspace;
  const steered = fields.filter(({ stencil }) => stencil.matrix.column.some((column) => column >= dimension));
  const byMode = Array.from({ length: dimension }, () => new Float64Array(points.length));
  let referenceTime = NaN;

  function addByState(add: AddSlope, columns: Vector, t: number): void {
    for (const row of byMode) row.fill(0);
    for (const { slot, stencil } of fields) {
      const { rowStart, column, values } = stencil.matrix;
      const slopes = formula.partial(slot).evaluate(nodal, columns, t);
      for (let j = 0; j < slopes.length; j++)
        for (let p = rowStart[j]; p < rowStart[j + 1] && column[p] < dimension; p++)
          byMode[column[p]][j] += slopes[j] * values[p];
    }
    for (let k = 0; k < mixing.length; k++)
      for (let i = 0; i < dimension; i++) add(k, i, dot(mixing[k], byMode[i]));
  }

  return {
    places: points.map((_, j) => sites.positions.map((along) => along[j])),
    singularValues,
    addTo(out, columns, t) {
      if (reference && t !== referenceTime) {
        const everywhere = allSites.interpolate(reference((referenceTime = t)));
        chosen.forEach((site, j) => (nodal[REFERENCE][j] = everywhere[site]));
      }
      for (const { index, stencil } of fields) applyStencil(stencil, columns, nodal[index]);
      const values = formula.evaluate(nodal, columns, t);
      for (let k = 0; k < mixing.length; k++) out[k] += constant[k] + dot(mixing[k], values);
    },
    slopes(add, columns, t, by) {
      if (by === 'state') addByState(add, columns, t);
      else {
        for (const { slot, stencil } of steered) {
          const slopes = formula.partial(slot).evaluate(nodal, columns, t);
          forEachEntry(stencil.matrix, (j, column, value) => {
            if (column >= dimension) mixing.forEach((row, k) => add(k, column, row[j] * slopes[j] * value));
          });
        }
      }
      for (const { slot, index } of shared) {
        const slopes = formula.partial(slot).evaluate(nodal, columns, t);
        for (let k = 0; k < mixing.length; k++) add(k, index, dot(mixing[k], slopes));
      }
    },
  };
}
