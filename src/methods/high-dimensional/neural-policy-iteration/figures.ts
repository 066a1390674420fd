import type { Model, Vector } from '../../../model/model';
import { restControl } from '../../../model/controls';
import { linspace } from '../../../numerics/axis';
import type { FieldFigure, Figure, Series } from '../../figure';
import { type Comparison, PATH_STEPS } from './assessment';
import { FRAMES } from './reference';
import type { Point } from './residuals';

/** One round of training, from a draw of points to the next. */
export interface Round {
  seconds: number;
  /** Root mean square residuals: on the new points before the round, and at its last step. */
  fresh: number;
  fitted: number;
  error?: number;
}

const MOST_DRAWN_POINTS = 600;
const COST_NODES = 61;

const frameTimes = ({ horizon }: Model): number[] => Array.from(linspace(0, horizon.time, FRAMES + 1));

export function trainingFigure(rounds: Round[]): Figure {
  const x = rounds.map(({ seconds }) => seconds);
  const series: Series[] = [
    { name: 'Residual on new points', x, y: rounds.map(({ fresh }) => fresh), style: 'points' },
    { name: 'Residual after fitting', x, y: rounds.map(({ fitted }) => fitted) },
  ];
  if (rounds[0]?.error !== undefined) {
    series.push({
      name: 'Relative error at t = 0',
      x,
      y: rounds.map(({ error }) => error!),
      style: 'dashed',
    });
  }
  return {
    kind: 'lines',
    title: 'Training',
    caption:
      'Each dot is a policy update. If the dots stay far above the fitted residual, there are too few points.',
    x: { label: 'Seconds' },
    y: { label: 'Root mean square', log: true },
    series,
  };
}

/** Over the first two states, or with one state over time. */
function planeFigure(
  { states }: Model,
  title: string,
  caption: string,
  sets: (Omit<Series, 'x' | 'y'> & { points: Point[] })[],
): Figure {
  const isLine = states.length === 1;
  return {
    kind: 'lines',
    title,
    caption,
    x: { label: isLine ? 't' : states[0].name },
    y: { label: states[isLine ? 0 : 1].name },
    series: sets.map(({ points, ...rest }) => ({
      ...rest,
      x: points.map(({ x, t }) => (isLine ? t : x[0])),
      y: points.map(({ x }) => x[isLine ? 0 : 1]),
    })),
  };
}

export function cloudFigure(model: Model, points: Point[]): Figure {
  const drawn = points.slice(0, MOST_DRAWN_POINTS);
  const isEarly = ({ t }: Point): boolean => t < model.horizon.time / 2;
  return planeFigure(
    model,
    'Sample points',
    'Some of the points at which the equation is fitted. Far from them the network is a guess.',
    [
      { name: 'First half of the horizon', style: 'points', points: drawn.filter(isEarly) },
      { name: 'Second half', style: 'points', points: drawn.filter((point) => !isEarly(point)) },
    ],
  );
}

/** `paths` has a list per start. */
export const pathsFigure = (model: Model, paths: Point[][][]): Figure =>
  planeFigure(
    model,
    'Noisy paths',
    'The closed loop under several draws of the noise, against any opponent’s best play.',
    // Each path is drawn out and back, so that one start's paths make one series.
    paths.map((bundle, k) => ({
      name: `Start ${k + 1}`,
      style: 'thin',
      points: bundle.flatMap((path) => [...path, ...path.toReversed()]),
    })),
  );

function film(
  model: Model,
  [xs, ys]: Vector[],
  frames: Vector[],
  text: Pick<FieldFigure, 'title' | 'caption' | 'label' | 'scale'>,
): Figure {
  const { states, sign } = model;
  const values = frames.map((frame) => frame.map((value) => sign * value));
  return {
    kind: 'field',
    ...text,
    x: { label: states[0].name, nodes: xs },
    y: {
      label: states.length > 2 ? `${states[1].name} = … = ${states.at(-1)!.name}` : states[1].name,
      nodes: ys,
    },
    values: values[0],
    frames: { times: frameTimes(model), values },
  };
}

/** For two states. */
export function movingCostFigure(model: Model, paths: Point[][]): Figure {
  const nodes = model.states.map(({ min, max }) => linspace(min, max, COST_NODES));
  const [u, x] = [restControl(model.controls), new Float64Array(2)];
  const frames = frameTimes(model).map((t, frame) => {
    const cost = Float64Array.from({ length: COST_NODES ** 2 }, (_, k) => {
      x[0] = nodes[0][k % COST_NODES];
      x[1] = nodes[1][Math.floor(k / COST_NODES)];
      return model.runningCost(x, u, t);
    });
    for (const point of paths.flatMap((path) => path[(frame * PATH_STEPS) / FRAMES] ?? [])) {
      const [i, j] = nodes.map((axis, k) => Math.round((point.x[k] - axis[0]) / (axis[1] - axis[0])));
      if (Math.min(i, j) >= 0 && Math.max(i, j) < COST_NODES) cost[j * COST_NODES + i] = NaN;
    }
    return cost;
  });
  return film(model, nodes, frames, {
    title: 'The moving cost',
    caption: 'The running cost at rest, at the time on the timeline. The blank dots are the noisy paths.',
    label: 'ℓ',
  });
}

export function comparisonFigures(model: Model, { nodes, expected }: Comparison, found: Vector[]): Figure[] {
  const errors = found.map((frame, k) => frame.map((value, node) => value - expected[k][node]));
  return [
    film(model, nodes, found, {
      title: 'Network',
      caption: 'V by the network, at the time on the timeline.',
      label: 'V',
    }),
    film(model, nodes, expected, {
      title: 'Reference',
      caption: 'V by finite differences, which have an error of their own. The network never sees it.',
      label: 'V',
    }),
    film(model, nodes, errors, {
      title: 'Error',
      caption: 'The network minus the reference.',
      label: 'ΔV',
      scale: 'diverging',
    }),
  ];
}
