import { describePoint } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { dot, norm } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import { freeControls } from './applicability';
import { type Level, UpperEnvelope, valueOf } from './quadratics';
import type { Scheme } from './scheme';
import { secondOrderWeight } from './weights';

const POINTS = 81;
const PARABOLAS = 24;
const MOST_FRAMES = 41;
const MOST_NAMED_MODES = 6;

/** Points along the first axis of the box, with the other states as in `through`. */
function lineThrough({ model }: Scheme, through: Vector): { xs: Vector; points: Vector[] } {
  const xs = linspace(model.states[0].min, model.states[0].max, POINTS);
  return { xs, points: Array.from(xs, (first) => through.map((value, i) => (i === 0 ? first : value))) };
}

const spreadSteps = (from: number, to: number): number[] =>
  Array.from(linspace(from, to, Math.min(MOST_FRAMES, to - from + 1)), Math.round);

/** A frame for each of the steps. `reference` is the same scheme on a grid. */
export function envelopeFigure(
  scheme: Scheme,
  levels: Level[],
  through: Vector,
  steps: number[],
  reference?: Level[],
): Figure {
  const { model, step } = scheme;
  const { xs, points } = lineThrough(scheme, through);
  const shown = (payoff: (x: Vector) => number): number[] => points.map((x) => -model.sign * payoff(x));
  const hasParabolas = levels[steps[0]] instanceof UpperEnvelope;
  const parabolas = (level: Level): number[] => {
    if (!(level instanceof UpperEnvelope)) return [];
    const heights = points.map((x) => level.at(x));
    const floor = 1.15 * Math.min(...heights) - 0.15 * Math.max(...heights);
    return Array.from(linspace(0, POINTS - 1, PARABOLAS), Math.round).flatMap((place) => {
      level.at(points[place]);
      const Z = level.members[level.winner];
      return [...shown((x) => (valueOf(Z, x) >= floor ? valueOf(Z, x) : NaN)), NaN];
    });
  };
  const { exactValue } = model;
  const curves = (k: number): Series[] => [
    ...(hasParabolas
      ? [
          {
            name: 'some of the quadratics',
            style: 'thin' as const,
            hue: 2,
            x: Array.from({ length: PARABOLAS }, () => [...xs, xs[0]]).flat(),
            y: parabolas(levels[k]),
          },
        ]
      : []),
    { name: hasParabolas ? 'envelope' : 'V', hue: 0, x: xs, y: shown((x) => levels[k].at(x)) },
    ...(reference
      ? [
          {
            name: 'the same steps on a grid',
            style: 'dashed' as const,
            hue: 1,
            x: xs,
            y: shown((x) => reference[k].at(x)),
          },
        ]
      : []),
    ...(exactValue
      ? [
          {
            name: 'exact',
            style: 'dashed' as const,
            hue: 3,
            x: xs,
            y: shown((x) => -exactValue(x, k * step)),
          },
        ]
      : []),
  ];
  const frames = steps.map(curves);
  return {
    kind: 'lines',
    title: hasParabolas ? 'V as an envelope' : 'V on the grid',
    caption:
      (hasParabolas
        ? `V is the ${model.sign < 0 ? 'largest' : 'least'} of the quadratics, one for each simulated path.`
        : 'The time step is applied at every node.') +
      (model.stateCount > 1 ? ' The other states are those of the first start.' : ''),
    x: { label: model.states[0].name },
    y: { label: 'V' },
    series: frames[0],
    ...(steps.length > 1 && {
      frames: { times: steps.map((k) => k * step), values: frames.map((frame) => frame.map(({ y }) => y)) },
    }),
  };
}

function modeFigure(scheme: Scheme, levels: Level[], through: Vector): Figure {
  const { model, modes, step } = scheme;
  const { xs, points } = lineThrough(scheme, through);
  const steps = spreadSteps(0, levels.length - 2);
  const free = freeControls(model);
  const switched = <T>(list: T[]): T[] => list.filter((_, j) => !free.includes(j));
  const named = modes.length <= MOST_NAMED_MODES;
  const settings = modes.map(({ control }) => Float64Array.from(switched([...control])));
  const axes = switched(model.controls.axes);
  const chosen = steps.flatMap((k) => points.map((x) => scheme.decide(k, x, levels[k + 1]).choice.index));
  return {
    kind: 'field',
    title: 'The chosen mode',
    caption: 'The bounded controls that the scheme picks, by state and time.',
    x: { label: model.states[0].name, nodes: xs },
    y: { label: 't', nodes: Float64Array.from(steps, (k) => k * step) },
    label: named ? 'mode' : axes[0].name,
    values: Float64Array.from(chosen, (index) => (named ? index : settings[index][0])),
    ...(named && { categories: settings.map((setting) => describePoint(axes, setting)) }),
  };
}

function weightFigure(excess: Vector[]): Figure {
  const direction = excess[0].map((value) => value / norm(excess[0]));
  const ws = linspace(-2.2, 2.2, POINTS);
  return {
    kind: 'lines',
    title: 'The second-order weight',
    caption:
      'The weight 1 + P²(w) of the noisiest mode. Where it is negative, a better future can give a worse present.',
    x: { label: 'noise w' },
    y: { label: 'weight' },
    series: [0, 1, 2].map((order) => ({
      name: `k = ${order}`,
      x: ws,
      y: ws.map(
        (w) =>
          1 +
          secondOrderWeight(
            excess,
            order,
            direction.map((value) => w * value),
          ),
      ),
    })),
  };
}

/** `older` is the grid's result with k = 0. */
function contrastFigure(scheme: Scheme, monotone: Level, older: Level, through: Vector): Figure {
  const { model, order } = scheme;
  const { xs, points } = lineThrough(scheme, through);
  const curve = (level: Level): number[] => points.map((x) => -model.sign * level.at(x));
  return {
    kind: 'lines',
    title: 'With and without negative weights',
    caption:
      'V at t = 0 on a grid. With k = 0 some weights are negative, and errors can grow with every step.',
    x: { label: model.states[0].name },
    y: { label: 'V' },
    series: [
      { name: `k = ${order}`, x: xs, y: curve(monotone) },
      { name: 'k = 0', style: 'dashed', x: xs, y: curve(older) },
    ],
  };
}

function pathFigure({ model, step }: Scheme, paths: number[][]): Figure {
  const x = paths.flatMap((path) => [...path.map((_, k) => k * step), 0]);
  return {
    kind: 'lines',
    title: 'Noisy paths',
    caption: `${paths.length} paths under the feedback, from the first start.`,
    x: { label: 't' },
    y: { label: model.states[0].name },
    series: [{ name: 'paths', style: 'thin', x, y: paths.flatMap((path) => [...path, NaN]) }],
  };
}

export function finalFigures(
  scheme: Scheme,
  levels: Level[],
  through: Vector,
  { reference, older, paths }: { reference?: Level[]; older?: Level; paths?: number[][] },
): Figure[] {
  const trace = (columns: Vector[]): number => columns.reduce((sum, column) => sum + dot(column, column), 0);
  const { excess } = scheme.modes.reduce((a, b) => (trace(b.excess) > trace(a.excess) ? b : a));
  return [
    envelopeFigure(scheme, levels, through, spreadSteps(0, levels.length - 1), reference),
    ...(paths ? [pathFigure(scheme, paths)] : []),
    ...(scheme.modes.length > 1 && levels.length > 2 ? [modeFigure(scheme, levels, through)] : []),
    ...(excess.length > 0 ? [weightFigure(excess)] : []),
    ...(older ? [contrastFigure(scheme, (reference ?? levels)[0], older, through)] : []),
  ];
}
