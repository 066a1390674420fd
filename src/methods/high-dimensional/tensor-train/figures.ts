import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import type { Task } from '../../method';
import type { Path } from './feedback';
import type { TrainOptions } from './options';
import type { TensorTrain } from './train';

/** For each sweep: the ranks, the samples so far, and some of its new points. */
export type History = { ranks: number[]; samples: number; points: Vector[] }[];

const MOST_DRAWN_SWEEPS = 5;
/** With more, the samples cover every node of any plane. */
const MOST_DRAWN_STATES = 3;

export function historyFigures(
  { model, options }: Task<TrainOptions>,
  history: History,
  train?: TensorTrain,
): Figure[] {
  const n = model.stateCount;
  const named = history.map((entry, k) => ({ ...entry, name: `sweep ${k + 1}`, hue: k }));
  const bonds = (name: string, ranks: number[]): Series => ({ name, x: [...ranks.keys()], y: ranks });
  const effort: Figure = {
    kind: 'table',
    title: 'Samples against the full grid',
    caption: 'The train asks for a few lines of the grid, and holds fewer numbers still.',
    columns: ['what', 'how many'],
    rows: [
      [`nodes of the full grid, ${options.basisSize}^${n}`, options.basisSize ** n],
      ['samples', history.at(-1)!.samples],
      ...(train ? [['numbers in the train', train.coefficientCount]] : []),
    ],
  };
  if (n === 1) return [effort];
  const crosses: Figure = {
    kind: 'lines',
    title: 'Where it sampled',
    caption: 'The new points of each sweep lie on a few lines along the axes.',
    x: { label: model.states[0].name },
    y: { label: model.states[1].name },
    series: named
      .filter(({ points }) => points.length > 0)
      .slice(0, MOST_DRAWN_SWEEPS)
      .map(({ name, hue, points }) => ({
        name,
        hue,
        style: 'points',
        x: points.map((x) => x[0]),
        y: points.map((x) => x[1]),
      })),
  };
  return [
    {
      kind: 'lines',
      title: 'Rank of each bond',
      caption:
        'How many terms link the states before a cut to those after it. Each sweep tries a few more than it needs.',
      x: { label: 'states before the cut' },
      y: { label: 'rank' },
      series: [
        ...named
          .slice(-MOST_DRAWN_SWEEPS)
          .map(({ name, ranks, hue }): Series => ({ ...bonds(name, ranks), hue, style: 'dashed' })),
        ...(train ? [{ ...bonds('kept', train.ranks), hue: history.length }] : []),
      ],
    },
    ...(n <= MOST_DRAWN_STATES ? [crosses] : []),
    effort,
  ];
}

export function approachFigure(single: Path, double?: Path): Figure {
  const line = (name: string, { times, displacements }: Path): Series => ({
    name,
    x: times,
    y: displacements.map(maxNorm),
  });
  return {
    kind: 'lines',
    title: 'The approach to rest',
    caption:
      'The largest displacement from the first start. One train parks slightly off the rest point; an inner box mends that.',
    x: { label: 't' },
    y: { label: 'distance from rest', log: true },
    series: [...(double ? [line('two boxes', double)] : []), { ...line('one box', single), style: 'dashed' }],
  };
}
