import { linspace } from '../../../numerics/axis';
import { forEachEntry } from '../../../numerics/sparse';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import type { Figure, Series } from '../../figure';

const MOST_CELLS = 120;

export const levelsFigure = (
  title: string,
  caption: string,
  label: string,
  series: Omit<Series, 'x'>[],
): Figure => ({
  kind: 'lines',
  title,
  caption,
  x: { label: 'level N' },
  y: { label, log: true },
  series: series.map((one) => ({ ...one, x: Array.from(one.y, (_, k) => k + 1) })),
});

export function patternFigure(G: SparseMatrix, products: number[][]): Figure {
  const cells = Math.min(MOST_CELLS, G.rows);
  const values = new Float64Array(cells * cells).fill(NaN);
  const cellOf = (index: number): number => Math.floor((index * cells) / G.rows);
  forEachEntry(
    G,
    (row, column) =>
      (values[cellOf(row) * cells + cellOf(column)] = 1 + products[column].length - products[row].length),
  );
  const nodes = linspace(0, G.rows - 1, cells);
  return {
    kind: 'field',
    title: 'The lifted matrix',
    caption: 'Each level is driven by the one below, itself and the one above.',
    x: { label: 'column', nodes },
    y: { label: 'row', nodes },
    label: 'block',
    values,
    categories: ['source F', 'linear part A', 'quadratic part B'],
  };
}
