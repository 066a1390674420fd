import { linspace } from '../../../numerics/axis';
import type { Slider } from '../../../scenario/resolved';
import type { Figure, Series } from '../../figure';
import type { Cell, Prepared } from './offline';
import { gaussian } from './spread';

const MOST_NODES_DRAWN = 41;

/** The cells over the first two varied parameters; with one, against their indicator. */
export function partitionFigures(varied: Slider[], cells: Cell[], current?: Cell): Figure[] {
  if (varied.length === 0 || cells.length === 0) return [];
  const heightOf = ({ indicators }: Cell): number =>
    Number.isFinite(indicators.at(-1)) ? indicators.at(-1)! : 0;
  const outline = (name: string, chosen: Cell[], style: Series['style']): Series => ({
    name,
    style,
    x: chosen.flatMap(({ box: [[left, right]] }) => [left, right, right, left, left, NaN]),
    y: chosen.flatMap((cell) => {
      const [low, high] = cell.box[1] ?? [0, heightOf(cell)];
      return [low, low, high, high, low, NaN];
    }),
  });
  const series = [outline('cells', cells, 'dashed')];
  if (current) {
    const y = [varied[1]?.value ?? heightOf(current) / 2];
    series.push(outline('cell in use', [current], 'line'), {
      name: 'sliders',
      x: [varied[0].value],
      y,
      style: 'points',
    });
  }
  return [
    {
      kind: 'lines',
      title: 'Cells of the parameters',
      caption: `Each cell has its own basis and grid. Sliders that reuse them: ${varied.map(({ name }) => name).join(', ')}. A click moves them.`,
      x: { label: varied[0].name },
      y: { label: varied[1]?.name ?? 'Riccati residual' },
      series,
      picks: varied.slice(0, 2).map(({ name }) => ['problem', 'parameters', name]),
    },
  ];
}

export function spreadFigures({ spreads, grid }: Prepared): Figure[] {
  return spreads.map((spread, k) => {
    const { min, max, histogram } = spread;
    const edges = linspace(min, max, histogram.length + 1);
    const curve = linspace(min, max, 101);
    const nodes = Array.from(grid.nodes[k]);
    const top = gaussian(spread, spread.mean);
    return {
      kind: 'lines',
      title: `Nodes along w${k + 1}`,
      caption:
        'Where the sampled paths went in this coordinate, the Gaussian taken for them, and the nodes of the grid.',
      x: { label: `w${k + 1}` },
      y: { label: 'density' },
      series: [
        {
          name: 'snapshots',
          x: histogram.flatMap((_, b) => [edges[b], edges[b + 1]]),
          y: histogram.flatMap((h) => [h, h]),
        },
        { name: 'Gaussian', x: curve, y: curve.map((x) => gaussian(spread, x)) },
        nodes.length > MOST_NODES_DRAWN
          ? { name: 'nodes', x: nodes, y: nodes.map(() => 0), style: 'points' }
          : {
              name: 'nodes',
              x: nodes.flatMap((x) => [x, x, NaN]),
              y: nodes.flatMap(() => [0, top, NaN]),
              style: 'dashed',
            },
      ],
    };
  });
}

export function timeFigure(
  offline: Record<string, number>,
  online: Record<string, number>,
  reused: boolean,
): Figure {
  const rows = (phase: string, seconds: Record<string, number>): (string | number)[][] =>
    Object.entries(seconds).map(([part, spent]) => [
      `${phase}: ${part}`,
      Number((1000 * spent).toPrecision(2)),
    ]);
  return {
    kind: 'table',
    title: 'Offline against online time',
    caption: reused
      ? 'This solve reused the offline phase, and spent the online time alone.'
      : 'This solve ran both phases. The next move of a varied slider needs only the online one.',
    columns: ['work', 'milliseconds'],
    rows: [...rows('offline', offline), ...rows('online', online)],
  };
}
