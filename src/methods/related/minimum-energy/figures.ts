import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { dot } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Figure, Series } from '../../figure';
import type { Filter } from './filter';
import type { Row } from './record';

const MOST_POINTS = 2500;
const MAP_NODES = 61;
const HIGHEST_ENERGY = 4.5;

const thinned = <Item>(items: Item[]): Item[] =>
  items.filter((_, k) => k % Math.ceil(items.length / MOST_POINTS) === 0);

/** Three states or more are seen from aside. */
export function pathFigure({ states }: Model, rows: Row[], step: number): Figure {
  const [first, second, third] = states.map(({ name }) => name);
  const across = (x: Vector, k: number): number =>
    !second ? (k + 1) * step : third ? x[0] + 0.4 * x[1] : x[0];
  const up = (x: Vector): number => (third ? x[2] + 0.3 * x[1] : x[x.length - 1]);
  const line = (name: string, path: Vector[], style: Series['style']): Series => ({
    name,
    x: thinned(path.map(across)),
    y: thinned(path.map(up)),
    style,
  });
  const style = rows.length > 1000 ? 'thin' : 'line';
  return {
    kind: 'lines',
    title: 'Truth and estimate',
    caption: `One seeded run from the first start${third ? ', with three states seen from aside' : ''}. The filter is shown only the outputs.`,
    standsFor: 'control',
    x: { label: !second ? 't' : third ? `${first} + 0.4 ${second}` : first },
    y: { label: third ? `${third} + 0.3 ${second}` : (second ?? first) },
    series: [
      line(
        'truth',
        rows.map(({ state }) => state),
        style,
      ),
      line(
        'estimate',
        rows.map(({ estimate }) => estimate),
        style,
      ),
    ],
  };
}

export function errorFigure(step: number, errors: [degree: number, distances: number[]][]): Figure {
  return {
    kind: 'lines',
    title: 'Error of the estimate',
    caption: 'Its distance from the true state, from the same measurements.',
    x: { label: 't' },
    y: { label: 'error', log: true },
    series: errors.map(([degree, distances]) => ({
      name: `degree ${degree}`,
      x: thinned(distances.map((_, k) => (k + 1) * step)),
      y: thinned(distances),
      style: distances.length > 500 ? 'thin' : 'line',
    })),
  };
}

export function energyFigure({ states }: Model, filter: Filter): Figure {
  const { space, energy, estimate } = filter;
  const shown = states.slice(0, 2);
  const spread = invert(filter.hessianAt(estimate.map(() => 0))).data;
  const offsets = shown.map((_, i) =>
    linspace(-3, 3, MAP_NODES).map((share) => share * Math.sqrt(spread[i * (states.length + 1)])),
  );
  const [x, y] = shown.map(({ name }, i) => ({
    label: name,
    nodes: offsets[i].map((offset) => offset + estimate[i]),
  }));
  const at = (...place: number[]): number =>
    dot(energy, space.evaluate(estimate.map((_, i) => place[i] ?? 0)));
  const common = {
    title: 'The energy',
    caption:
      'What it takes to explain the data by a path that ends here, at the last time. It is quadratic for degree 1, and bends above that.',
    standsFor: 'value' as const,
  };
  if (!y)
    return {
      kind: 'lines',
      ...common,
      x,
      y: { label: 'π' },
      series: [{ name: 'π', x: x.nodes, y: offsets[0].map((offset) => at(offset)) }],
    };
  const values = Float64Array.from({ length: MAP_NODES ** 2 }, (_, k) =>
    Math.min(HIGHEST_ENERGY, at(offsets[0][k % MAP_NODES], offsets[1][Math.floor(k / MAP_NODES)])),
  );
  return { kind: 'field', ...common, x, y, label: 'π', values };
}

export function batchFigure(measurements: number, distances: number[]): Figure {
  return {
    kind: 'lines',
    title: 'Against the whole minimisation',
    caption: `After ${measurements} measurements: the distance from the end of the path of least energy, found for all times at once.`,
    x: { label: 'degree' },
    y: { label: 'distance', log: true },
    series: [{ name: 'distance', x: distances.map((_, k) => k + 1), y: distances, style: 'points' }],
  };
}
