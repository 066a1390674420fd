import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { FieldFigure, Figure, LinesFigure, Series } from '../../figure';
import { modeFigures } from '../figures';
import { boxFigure, foresightFigure, type ReducedPath } from '../path-figures';
import type { Path } from '../pilot';
import { spaceTimeFigures } from '../space-time';
import type { Comparison } from './comparison';
import type { Design, Leg } from './design';
import { linked } from './stepping';
import { placeIn, unitAxes } from './window';

const MOST_SINGULAR_VALUES = 12;
const MOST_NAMED_WINDOWS = 6;
const MOST_CONTROLS_DRAWN = 3;

/** One line in pieces, with a gap between them. */
const broken = (pieces: number[][]): number[] => pieces.flatMap((piece) => [...piece, NaN]);

function singularValueFigure({ whole, legs }: Design): Figure {
  const line = (name: string, lists: number[][], style?: Series['style']): Series => {
    const shares = lists.map((values) =>
      values.slice(0, MOST_SINGULAR_VALUES).map((value) => value / values[0]),
    );
    return { name, x: broken(shares.map((list) => list.map((_, k) => k + 1))), y: broken(shares), style };
  };
  const lists = legs.map(({ frame }) => frame.span.basis.singularValues);
  const windows =
    legs.length > MOST_NAMED_WINDOWS
      ? [line('windows', lists)]
      : lists.map((values, k) => line(`window ${k + 1}`, [values]));
  return {
    kind: 'lines',
    title: 'Singular values',
    caption: 'Of all snapshots together and of each window’s own, as shares of the largest.',
    x: { label: 'mode' },
    y: { label: 'singular value', log: true },
    series: [line('one basis', [whole.basis.singularValues], 'dashed'), ...(legs.length > 1 ? windows : [])],
  };
}

function energyFigure({ whole, legs }: Design, tolerance: number): Figure {
  const ends = [0, legs[legs.length - 1].frame.to];
  // A logarithmic axis has no place for a basis that misses nothing.
  const level = (lost: number): number[] => Array(2).fill(Math.max(lost, 1e-12));
  return {
    kind: 'lines',
    title: 'Energy that the modes miss',
    caption: 'Each bar is a window. It is halved while it lies above the tolerance.',
    x: { label: 't' },
    y: { label: 'share of the energy', log: true },
    series: [
      {
        name: 'windows',
        x: broken(legs.map(({ frame }) => [frame.from, frame.to])),
        y: broken(legs.map(({ frame }) => level(frame.span.basis.energyLost))),
      },
      { name: 'one basis', x: ends, y: level(whole.basis.energyLost) },
      { name: 'tolerance', x: ends, y: level(tolerance), style: 'dashed' },
    ],
  };
}

function windowTable({ legs }: Design): Figure {
  return {
    kind: 'table',
    title: 'Windows',
    caption:
      'The residual says how far the reduced path under the feedback’s control is from solving the full equation.',
    columns: ['t', 'residual'],
    rows: legs.map(({ frame, foreseen }) => [
      `${brief(frame.from)} to ${brief(frame.to)}`,
      foreseen.residual,
    ]),
  };
}

/** The modes of the window that the timeline is in. */
function modesFigures(model: Model, { legs }: Design): Figure[] {
  const perWindow = legs.map(({ frame }) => modeFigures(model, frame.subspace));
  const [first] = perWindow[0];
  if (first.kind !== 'lines')
    return perWindow[0].map((figure) => ({ ...figure, title: `${figure.title}, first window` }));
  const shapes = perWindow.map(([figure]) =>
    first.series.map(({ x }, k) => (figure as LinesFigure).series[k]?.y ?? Array.from(x, () => NaN)),
  );
  const times = legs.flatMap(({ frame: { from, to } }) => [from, to - 1e-6 * (to - from)]);
  return [
    {
      ...first,
      caption: 'The modes of the present window. Move the timeline to see them follow the state.',
      frames: { times, values: shapes.flatMap((values) => [values, values]) },
    },
  ];
}

function controlFigure({ controls }: Model, guess: Path, flown: Path): Figure {
  const line = (name: string, path: Path, j: number, style: Series['style']): Series => ({
    name,
    x: path.controls.flatMap((_, k) => path.times.slice(k, k + 2)),
    y: path.controls.flatMap((u) => [u[j], u[j]]),
    style,
  });
  return {
    kind: 'lines',
    title: 'Control against the guess',
    caption:
      'What the feedback applies from the first start, and the control under which the snapshots were taken.',
    x: { label: 't' },
    y: { label: 'control' },
    series: controls.axes
      .slice(0, MOST_CONTROLS_DRAWN)
      .flatMap(({ name }, j) => [line(name, flown, j, 'line'), line(`${name} guessed`, guess, j, 'dashed')]),
  };
}

function pathFigures(legs: Leg[]): Figure[] {
  const axes = unitAxes(legs);
  const padded = (w: ArrayLike<number>): Vector => Float64Array.from(axes, (_, k) => w[k] ?? NaN);
  /** Coordinates of different windows are unrelated, so the lines break at the cuts. */
  const across = (pathOf: (leg: Leg) => Path): ReducedPath => {
    const rows = legs.flatMap((leg) => {
      const { times, states } = pathOf(leg);
      const own = states.map((x, k) => ({ t: times[k], w: padded(placeIn(leg, x, times[k])) }));
      return [...own, { t: leg.frame.to, w: padded([]) }];
    });
    return { times: rows.map(({ t }) => t), states: rows.map(({ w }) => w) };
  };
  const [flown, foreseen] = [across((leg) => leg.flown), across((leg) => leg.foreseen.path)];
  return [
    boxFigure(axes, flown),
    {
      ...foresightFigure(axes, flown, foreseen),
      caption:
        'The same controls on the full model and on each window’s reduced one, as places in the box. Where the lines part, the modes leave something out.',
    },
  ];
}

function withCuts(figure: FieldFigure, legs: Leg[]): FieldFigure {
  const [low, high] = [figure.y.nodes[0], figure.y.nodes.at(-1)!];
  const lines = legs.slice(1).flatMap(({ frame: { from } }) => [from, low, from, high, NaN, NaN]);
  return { ...figure, strokes: [lines] };
}

export function adaptiveFigures(
  model: Model,
  design: Design,
  { global, windowed }: Comparison,
  tolerance: number,
): Figure[] {
  const { guess, legs } = design;
  const cuts = legs.slice(1).map(({ frame }) => brief(frame.from));
  const where = cuts.length > MOST_NAMED_WINDOWS ? `${cuts.length} times` : `at t = ${cuts.join(', ')}`;
  const pictures = [
    ...spaceTimeFigures(model, guess, 'Snapshots', 'The full model under the guessed control.'),
    ...spaceTimeFigures(
      model,
      global.path,
      'One basis',
      'The same run on the modes of all snapshots together.',
    ),
    ...(cuts.length > 0
      ? spaceTimeFigures(
          model,
          windowed.path,
          'A basis per window',
          `The same run on modes that change ${where}.`,
        ).map((figure) => withCuts(figure, legs))
      : []),
  ];
  return [
    ...pictures,
    energyFigure(design, tolerance),
    singularValueFigure(design),
    ...modesFigures(model, design),
    controlFigure(model, guess, linked(legs.map((leg) => leg.flown))),
    ...pathFigures(legs),
    windowTable(design),
  ];
}
