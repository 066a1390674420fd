import { brief, describeState } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import type { Figure, Series } from '../../figure';
import type { Chances } from './chances';
import { rateOf, type Trials } from './monte-carlo';

const MOST_SAMPLES = 241;
const MOST_FRAMES = 13;
const RATE_POINTS = 100;

/** Over the first two states, or over time and the only one. */
function reachableSet(chances: Chances, through: Vector): Figure {
  const { model, grid, options } = chances;
  const lines = grid.axes.map(({ name, min, max }, k) => ({
    label: name,
    nodes: linspace(min, max, Math.min(grid.counts[k], MOST_SAMPLES)),
  }));
  const isLine = grid.dimension === 1;
  const times = {
    label: 't',
    nodes: linspace(0, model.horizon.time, Math.min(options.steps + 1, MOST_SAMPLES)),
  };
  const [x, y] = isLine ? [times, lines[0]] : lines;
  const point = through.slice();
  const regionsAt = (t: number): Float64Array =>
    new Float64Array(x.nodes.length * y.nodes.length).map((_, sample) => {
      const [across, up] = [x.nodes[sample % x.nodes.length], y.nodes[Math.floor(sample / x.nodes.length)]];
      point[0] = isLine ? up : across;
      if (!isLine) point[1] = up;
      if (model.obstacle && model.obstacle.margin(point) <= 0) return 1;
      if (chances.at(point, isLine ? across : t) > options.confidence) return 0;
      return chances.target(point) > 0 ? 2 : NaN;
    });
  const moments = isLine
    ? [0]
    : [...linspace(0, model.horizon.time, Math.min(options.steps + 1, MOST_FRAMES))];
  const frames = moments.map(regionsAt);
  return {
    kind: 'field',
    title: 'Reachable set',
    caption: `The states from which the best chance of success is above ${options.confidence}${isLine ? '' : ', at the time shown'}.`,
    x,
    y,
    label: 'region',
    values: frames[0],
    frames: isLine ? undefined : { times: moments, values: frames },
    categories: [`chance above ${options.confidence}`, 'obstacle', 'rest of the target'],
  };
}

function samplePaths({ model, h }: Chances, { drawn }: Trials): Figure {
  const isLine = model.stateCount === 1;
  const seriesOf = (name: string, succeeded: boolean): Series => {
    const points = drawn
      .filter((path) => path.succeeded === succeeded)
      .flatMap(({ states }) => [...states.map((x, index) => (isLine ? [index * h, x[0]] : x)), [NaN, NaN]]);
    return { name, x: points.map((point) => point[0]), y: points.map((point) => point[1]) };
  };
  const [x, y] = [...(isLine ? ['t'] : []), ...model.states.map(({ name }) => name)];
  return {
    kind: 'lines',
    title: 'Sample paths',
    caption: `The first ${drawn.length} random paths from the first start. One that hits the obstacle ends there.`,
    x: { label: x },
    y: { label: y },
    series: [seriesOf('succeeded', true), seriesOf('failed', false)],
  };
}

function runningRate(chance: number, trials: Trials): Figure {
  const paths = trials.successes.length;
  const counts = [
    ...new Set(linspace(Math.log(10), Math.log(paths), RATE_POINTS).map((log) => Math.round(Math.exp(log)))),
  ];
  const rates = counts.map((count) => rateOf(trials, count));
  const band = { lower: rates.map(({ low }) => low), upper: rates.map(({ high }) => high) };
  return {
    kind: 'lines',
    title: 'Success rate',
    caption:
      'The share of random paths from the first start that succeed, with its 95% interval, against the grid’s chance.',
    x: { label: 'paths', log: true },
    y: { label: 'probability' },
    series: [
      { name: 'Monte Carlo', x: counts, y: rates.map(({ rate }) => rate), band },
      { name: 'grid', x: [10, paths], y: [chance, chance], style: 'dashed' },
    ],
  };
}

export function figuresOf(chances: Chances, starts: Vector[], trials: Trials[]): Figure[] {
  const { model } = chances;
  const set = reachableSet(
    chances,
    starts[0] ?? Float64Array.from(model.states, ({ min, max }) => (min + max) / 2),
  );
  if (starts.length === 0) return [set];
  const table: Figure = {
    kind: 'table',
    title: 'Monte Carlo check',
    caption: `The chance on the grid, and the share of ${chances.options.paths} random paths that succeed.`,
    columns: ['start', 'grid', 'Monte Carlo', '95% interval'],
    rows: starts.map((start, k) => {
      const { rate, low, high } = rateOf(trials[k]);
      const chance = chances.at(start, 0);
      return [
        describeState(model, start),
        Number.isNaN(chance) ? 'outside the box' : chance,
        rate,
        `${brief(low)} to ${brief(high)}`,
      ];
    }),
  };
  return [set, samplePaths(chances, trials[0]), runningRate(chances.at(starts[0], 0), trials[0]), table];
}
