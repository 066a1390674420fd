import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import type { Figure, LinesFigure, Series } from '../../figure';
import type { Plan } from './descend';

const MOST_LINES = 4;
const MOST_POINTS = 2000;

export function overTime({ passes }: Plan, name: string, at: (row: number) => number): Series {
  const stride = Math.ceil(passes.steps / MOST_POINTS) | 1;
  const rows = Array.from({ length: Math.ceil(passes.steps / stride) }, (_, k) => k * stride);
  return { name, x: rows.map((row) => row * passes.step), y: rows.map(at) };
}

export const linesOverTime = (
  title: string,
  caption: string,
  label: string,
  series: Series[],
): LinesFigure => ({
  kind: 'lines',
  title,
  caption,
  x: { label: 't' },
  y: { label },
  series,
});

export function planFigures(model: Model, start: Vector, plan: Plan): Figure[] {
  const { stateCount: n, controlCount: m, delays } = model;
  const axes = [...model.states, ...model.controls.axes];
  const { path, slopes } = plan.passes;
  const delayed = [...new Set(delays?.terms.map(({ source }) => source))].slice(0, MOST_LINES);
  const withHistory = delayed.flatMap((source, hue): Series[] => {
    const [{ lag, history }] = delays!.terms
      .filter((term) => term.source === source)
      .toSorted((a, b) => b.lag - a.lag);
    const x = linspace(-lag, 0, 41);
    const y = x.map((t) => history(t, start));
    return [
      { ...overTime(plan, axes[source].name, (row) => path[row * (n + m) + source]), hue },
      {
        name: `history of ${axes[source].name}`,
        x,
        y,
        hue,
        style: 'dashed',
        band: { lower: y.map(() => 0), upper: y },
      },
    ];
  });
  const costates = model.states
    .slice(0, MOST_LINES)
    .map(({ name }, i) => overTime(plan, name, (row) => model.sign * slopes[row * (n + m) + i]));
  return [
    ...(delays
      ? [
          linesOverTime(
            'With the history',
            'What acts with a delay, from the first start. The shaded past is given.',
            'value',
            withHistory,
          ),
        ]
      : []),
    linesOverTime(
      'Costates',
      'What a nudge of each state would cost. With a delay it includes what that nudge does later.',
      'λ',
      costates,
    ),
  ];
}
