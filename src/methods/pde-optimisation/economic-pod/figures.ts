import type { Vector } from '../../../model/model';
import { dot } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import { arrows, framesAmong } from '../figures';
import type { Optimum } from './active-sets';
import type { Path, Room } from './room';

/** A heater is drawn as a box of this depth. */
const DEPTH = 0.03;

function heaterBoxes({ data }: Room): number[] {
  return data.table('heaters').flatMap(([wall, from, to]) => {
    const [edge, inner] = wall === 2 || wall === 3 ? [1, 1 - DEPTH] : [0, DEPTH];
    // prettier-ignore
    const corners = [[from, edge], [from, inner], [to, inner], [to, edge]];
    return [...corners.flatMap((corner) => (wall % 2 ? corner.toReversed() : corner)), NaN, NaN];
  });
}

export function roomFigures(room: Room, { u, sizes }: Optimum, path: Path): Figure[] {
  const { data, elements, times, weights } = room;
  const [v1, v2] = [data.formula('v1'), data.formula('v2')];
  const shown = framesAmong(times.length);
  const over = (
    name: string,
    fields: Path,
    read: (y: Vector) => number,
    style?: Series['style'],
  ): Series => ({
    name,
    x: times,
    y: fields.map(read),
    style,
  });
  const least = (y: Vector): number => Math.min(...y);
  const most = (y: Vector): number => Math.max(...y);
  const heaters = room.B.cols;
  const rounds = sizes.map((_, k) => k + 1);
  return [
    {
      kind: 'field',
      title: 'Temperature',
      caption: 'The full model under this heating. Arrows show the air flow, and boxes the heaters.',
      x: { label: 'x1', nodes: elements.ticks },
      y: { label: 'x2', nodes: elements.ticks },
      label: 'y',
      values: path[path.length >> 3],
      frames: { times: shown.map((k) => times[k]), values: shown.map((k) => path[k]) },
      strokes: shown.map((k) => [
        ...heaterBoxes(room),
        ...arrows(0, 1, room.fastestWind, (x, y) => [v1(times[k], x, y), v2(times[k], x, y)]),
      ]),
    },
    {
      kind: 'lines',
      title: 'Within the band',
      caption:
        'The coldest spot, the mean and the warmest spot of the room, and the bounds at their loosest.',
      x: { label: 't' },
      y: { label: 'temperature' },
      series: [
        over('mean', path, (y) => dot(weights, y)),
        over('coldest', path, least),
        over('warmest', path, most),
        ...(data.has('low') ? [{ ...over('lower bound', room.low, least, 'dashed'), hue: 1 }] : []),
        ...(data.has('high') ? [{ ...over('upper bound', room.high, most, 'dashed'), hue: 2 }] : []),
      ],
    },
    {
      kind: 'lines',
      title: 'The heaters',
      caption: 'The optimal controls, in the order of the table.',
      x: { label: 't' },
      y: { label: 'u' },
      series: Array.from({ length: heaters }, (_, j) => ({
        name: `heater ${j + 1}`,
        x: times,
        y: times.map((_t, k) => u[k * heaters + j]),
      })),
    },
    {
      kind: 'lines',
      title: 'Active sets',
      caption: 'The shares that each iteration holds at a bound. It ends when the sets repeat.',
      x: { label: 'iteration' },
      y: { label: 'share' },
      series: [
        {
          name: 'states',
          x: rounds,
          y: sizes.map(({ states }) => states / (times.length * elements.count)),
          style: 'points',
        },
        { name: 'controls', x: rounds, y: sizes.map(({ controls }) => controls / u.length), style: 'points' },
      ],
    },
  ];
}

export function boundFigure(trials: { modes: number; bound: number; error?: number }[]): Figure {
  const x = trials.map(({ modes }) => modes);
  return {
    kind: 'lines',
    title: 'Error against the modes',
    caption:
      'The distance of the reduced control from the full optimum. The bound needs no full optimum, and is never below the truth.',
    x: { label: 'modes' },
    y: { label: 'error of the control', log: true },
    series: [
      { name: 'bound', x, y: trials.map(({ bound }) => bound), style: 'points' },
      ...(trials[0].error === undefined
        ? []
        : [{ name: 'true error', x, y: trials.map(({ error }) => error!), style: 'points' as const }]),
    ],
  };
}
