import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { type Axis, linspace } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import type { Grid } from '../../../numerics/grid';
import type { FieldFigure, Figure, Series } from '../../figure';
import type { Desirability } from './desirability';
import type { Cloud } from './paths';
import type { Separated } from './separated';
import type { Step } from './sequential';

const FACTORS_SHOWN = 5;
const MOST_AXES_SHOWN = 12;
const SAMPLES = 81;

const countTo = (length: number): number[] => Array.from({ length }, (_, i) => i + 1);

/** `errors` are those of some sweeps against the direct solve. */
export function historyFigures(history: Step[], errors?: Omit<Series, 'name'>): Figure[] {
  const sweeps = countTo(history.length);
  const marks = (event: NonNullable<Step['event']>): Series => {
    const x = sweeps.filter((sweep) => history[sweep - 1].event === event);
    return { name: event, style: 'points', x, y: x.map((sweep) => history[sweep - 1].residual) };
  };
  const style = history.length > 1 ? 'line' : 'points';
  const series: Series[] = [
    { name: 'residual', style, x: sweeps, y: history.map(({ residual }) => residual) },
    marks('new term'),
    marks('restart'),
    ...(errors ? [{ name: 'largest error of Ψ', style: 'dashed' as const, ...errors }] : []),
  ];
  return [
    {
      kind: 'lines',
      title: 'Sweeps, new terms and restarts',
      caption: `The relative residual after each sweep${errors ? ', and the error against a direct solve on the same grid' : ''}.`,
      x: { label: 'sweep' },
      y: { label: errors ? 'residual, error' : 'residual', log: true },
      series: series.filter(({ x }) => x.length > 0),
    },
    {
      kind: 'lines',
      title: 'Rank',
      caption: 'How many products of one-variable functions make up Ψ.',
      x: { label: 'sweep' },
      y: { label: 'rank' },
      series: [{ name: 'rank', style, x: sweeps, y: history.map(({ terms }) => terms.length) }],
    },
  ];
}

export function factorFigures(grid: Grid, terms: Separated): Figure[] {
  const leading = terms.toSorted((a, b) => b.weight - a.weight).slice(0, FACTORS_SHOWN);
  return grid.axes.slice(0, MOST_AXES_SHOWN).map(({ name }, k) => ({
    kind: 'lines',
    title: `Factors along ${name}`,
    caption: `The functions of ${name} in the largest products, each scaled to a peak of 1.`,
    x: { label: name },
    y: { label: 'factor' },
    series: leading.map(({ factors }, i) => {
      const size = maxNorm(factors[k]);
      const peak = factors[k].includes(size) ? size : -size;
      return {
        name: `term ${i + 1}`,
        x: grid.coordinates[k].slice(),
        y: factors[k].map((entry) => entry / peak),
      };
    }),
  }));
}

/** Over the first two axes, through a given point. */
export function desirabilityFigures(
  { axes }: Grid,
  psi: Desirability,
  floor: number,
  through: Vector,
): Figure[] {
  const [x, y] = axes.map(({ name, min, max }) => ({ label: name, nodes: linspace(min, max, SAMPLES) }));
  const title = 'Desirability Ψ';
  const caption = `Ψ = exp(−V/λ), scaled so that the best ending has 1${axes.length > 2 ? '; the other states are as at the first start' : ''}.`;
  if (!y) {
    const series: Series[] = [
      { name: 'Ψ', x: x.nodes, y: x.nodes.map((node) => Math.max(floor, psi.at(Float64Array.of(node)))) },
      { name: 'the solver’s error', style: 'dashed', x: [axes[0].min, axes[0].max], y: [floor, floor] },
    ];
    return [{ kind: 'lines', title, caption, x: { label: x.label }, y: { label: 'Ψ', log: true }, series }];
  }
  const point = through.slice();
  const values = Float64Array.from({ length: SAMPLES ** 2 }, (_, at) => {
    point[0] = x.nodes[at % SAMPLES];
    point[1] = y.nodes[Math.floor(at / SAMPLES)];
    return psi.at(point);
  });
  const field: FieldFigure = { kind: 'field', title, caption, x, y, label: 'Ψ', values };
  return [
    field,
    {
      ...field,
      title: 'Where the feedback can be trusted',
      caption: `The feedback divides by Ψ, so it means nothing where Ψ is below the solver’s error, about ${floor.toExponential(1)}. V is left blank there.`,
      categories: ['Ψ over 10 times the error', 'Ψ near the error', 'Ψ below the error'],
      values: values.map((value) => (value > 10 * floor ? 0 : value > floor ? 1 : 2)),
    },
  ];
}

export function cloudFigures({ states }: Model, steered: Cloud, free: Cloud, goal: string): Figure[] {
  const percent = ({ endings }: Cloud, ending: string): string =>
    `${brief(100 * (endings.get(ending) ?? 0))}%`;
  const bundle = (succeeded: boolean): Series => {
    const [x, y]: number[][] = [[], []];
    for (const { ending, times, states: points } of steered.drawn) {
      if ((ending === goal) !== succeeded) continue;
      points.forEach((point, at) => {
        const wraps = ({ periodic, min, max }: Axis, k: number): boolean =>
          periodic && k < 2 && Math.abs(point[k] - points[at - 1][k]) > (max - min) / 2;
        // NaN lifts the pen.
        if (at === 0 || states.some(wraps)) [x, y].forEach((line) => line.push(NaN));
        x.push(states.length > 1 ? point[0] : times[at]);
        y.push(states.length > 1 ? point[1] : point[0]);
      });
    }
    return { name: succeeded ? `ends ${goal}` : 'ends otherwise', style: 'thin', x, y };
  };
  const series = [true, false].map(bundle).filter(({ x }) => x.length > 0);
  const [x, y] = states.length > 1 ? states : [{ name: 't' }, states[0]];
  return [
    {
      kind: 'lines',
      title: 'Noisy paths',
      caption: `With the feedback ${percent(steered, goal)} of the paths from the first start end ${goal}; with no control, ${percent(free, goal)}.`,
      x: { label: x.name },
      y: { label: y.name },
      series,
    },
    {
      kind: 'table',
      title: 'How the paths end',
      caption: 'The same noise, with the feedback and with no control.',
      columns: ['ends', 'feedback', 'no control'],
      rows: [...new Set([goal, ...steered.endings.keys(), ...free.endings.keys()])].map((ending) => [
        ending,
        percent(steered, ending),
        percent(free, ending),
      ]),
    },
  ];
}
