import type { Grid } from '../../../numerics/grid';
import type { FieldFigure } from '../../figure';

const MOST_PIXELS = 201;

/** A value per node, thinned for drawing. */
export function nodeFigure(
  grid: Grid,
  values: ArrayLike<number>,
  wording: Pick<FieldFigure, 'title' | 'caption' | 'label' | 'categories'>,
): FieldFigure {
  const inner = grid.counts[0] - 2;
  const count = Math.min(inner, MOST_PIXELS);
  const picks = Float64Array.from(
    { length: count },
    (_, k) => 1 + Math.round((k * (inner - 1)) / (count - 1)),
  );
  const [x, y] = grid.axes.map(({ name }, axis) => ({
    label: name,
    nodes: picks.map((k) => grid.coordinates[axis][k]),
  }));
  const thinned = new Float64Array(count ** 2).map(
    (_, k) => values[picks[k % count] + grid.strides[1] * picks[Math.floor(k / count)]],
  );
  return { kind: 'field', ...wording, x, y, values: thinned };
}

export function partsFigure(grid: Grid, parts: Int32Array[], names: string[], caption: string): FieldFigure {
  const owners = new Uint8Array(grid.size);
  parts.forEach((nodes, part) => nodes.forEach((node) => (owners[node] = part)));
  return nodeFigure(grid, owners, { title: 'Parts', caption, label: 'part', categories: names });
}
