/**
 * Collocation on an interval: the field is the polynomial through its values at the Chebyshev points. The inner
 * values are the states, and the two edge conditions are solved for the values at the ends.
 */
import { fromRows, identity, multiply, rowOf, zeros } from '../../numerics/dense';
import { leftDivide } from '../../numerics/lu';
import type { Matrix, SparseMatrix } from '../../numerics/matrix-types';
import { toSparse } from '../../numerics/sparse';
import { InputError } from '../../scenario/input-error';
import type { ResolvedSpace } from '../../scenario/resolved';
import type { Vector } from '../model';

/** A sine keeps them symmetric, and rounding puts a point such as 0.5 on the side of `x < 0.5` where it belongs. */
export function chebyshevPoints({ min, max, nodes }: ResolvedSpace): Vector {
  const last = nodes - 1;
  const at = (k: number): number =>
    (min + max) / 2 +
    ((max - min) / 2) * Number(Math.sin((Math.PI * (2 * k - last)) / (2 * last)).toFixed(15));
  return Float64Array.from({ length: nodes }, (_, k) => (k === 0 ? min : k === last ? max : at(k)));
}

/** The rule of Clenshaw and Curtis, which integrates that polynomial exactly. */
export function chebyshevWeights({ min, max, nodes }: ResolvedSpace): Vector {
  const last = nodes - 1;
  return Float64Array.from({ length: nodes }, (_, k) => {
    let total = 1;
    for (let j = 1; 2 * j <= last; j++)
      total -= ((2 * j === last ? 1 : 2) * Math.cos((2 * Math.PI * j * k) / last)) / (4 * j * j - 1);
    return ((k % last === 0 ? 0.5 : 1) * (max - min) * total) / last;
  });
}

function differentiation(points: Vector): Matrix {
  const last = points.length - 1;
  const weight = (k: number): number => (k % last === 0 ? 0.5 : 1) * (k % 2 ? -1 : 1);
  const D = zeros(points.length);
  for (let i = 0; i <= last; i++) {
    const row = rowOf(D, i);
    for (let j = 0; j <= last; j++) {
      if (j === i) continue;
      row[j] = weight(j) / weight(i) / (points[i] - points[j]);
      row[i] -= row[j];
    }
  }
  return D;
}

/** A row per edge, on the values at all nodes. Periodic ends agree in value and in slope. */
function conditionsOf({ edges, nodes }: ResolvedSpace, D: Matrix): Vector[] {
  const ends = [0, nodes - 1];
  const unit = identity(nodes);
  if (edges[0].kind === 'periodic')
    return [unit, D].map((map) => rowOf(map, 0).map((entry, j) => entry - rowOf(map, nodes - 1)[j]));
  return edges.map(({ a, b }, side) =>
    rowOf(D, ends[side]).map((slope, j) => b * slope + (j === ends[side] ? a : 0)),
  );
}

/** The derivative of this order at every node. `edgeColumns` hold the edges' values, unless those are always 0. */
export function collocationStencil(
  space: ResolvedSpace,
  edgeColumns: (number | undefined)[],
  columnCount: number,
  order: number,
): SparseMatrix {
  const last = space.nodes - 1;
  const D = differentiation(chebyshevPoints(space));
  const conditions = conditionsOf(space, D);
  const known = zeros(2, columnCount);
  conditions.forEach((row, side) => {
    rowOf(known, side).set(row.subarray(1, last).map((entry) => -entry));
    const column = edgeColumns[side];
    if (column !== undefined) rowOf(known, side)[column] = 1;
  });
  const ends = leftDivide(fromRows(conditions.map((row) => [row[0], row[last]])), known);
  if (!ends.data.every(Number.isFinite)) {
    throw InputError.at(
      ['problem', 'edges', space.name],
      'On these nodes the two conditions do not fix the field at the ends. Use one node more.',
    );
  }
  let map = zeros(space.nodes, columnCount);
  for (let node = 1; node < last; node++) rowOf(map, node)[node - 1] = 1;
  rowOf(map, 0).set(rowOf(ends, 0));
  rowOf(map, last).set(rowOf(ends, 1));
  for (let k = 0; k < order; k++) map = multiply(D, map);
  return toSparse(map);
}
