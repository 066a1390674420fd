/** The closed loop in reduced coordinates: inside its box, and beside what the reduced model foresaw. */
import type { Vector } from '../../model/model';
import type { Axis } from '../../numerics/axis';
import type { Figure, Series } from '../figure';

const MOST_DRAWN = 4;

export interface ReducedPath {
  times: number[];
  states: Vector[];
}

export function boxFigure(axes: readonly Axis[], { times, states }: ReducedPath): Figure {
  const ends = [0, times.at(-1) ?? 0];
  return {
    kind: 'lines',
    title: 'Path in the reduced box',
    caption:
      'Each coordinate of the closed loop from the first start, scaled so that the walls of the box lie at −1 and 1.',
    x: { label: 't' },
    y: { label: 'place in the box' },
    series: [
      ...axes.slice(0, MOST_DRAWN).map(({ name, min, max }, k) => ({
        name,
        x: times,
        y: states.map((w) => (2 * w[k] - min - max) / (max - min)),
      })),
      { name: 'walls', x: [...ends, NaN, ...ends], y: [1, 1, NaN, -1, -1], style: 'dashed' },
    ],
  };
}

export function foresightFigure(axes: readonly Axis[], full: ReducedPath, reduced: ReducedPath): Figure {
  const line = (name: string, { times, states }: ReducedPath, k: number, style: Series['style']): Series => ({
    name,
    x: times,
    y: states.map((w) => w[k]),
    style,
    hue: k,
  });
  return {
    kind: 'lines',
    title: 'Reduced against full',
    caption:
      'The same feedback on the full model and on the reduced one. Where the lines part, the modes leave something out.',
    x: { label: 't' },
    y: { label: 'coordinate' },
    series: axes
      .slice(0, MOST_DRAWN)
      .flatMap(({ name }, k) => [
        line(`${name} full`, full, k, 'line'),
        line(`${name} reduced`, reduced, k, 'dashed'),
      ]),
  };
}
