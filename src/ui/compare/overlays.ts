/** The paths of all rows from one start, as figures. */
import type { LinesFigure, Series } from '../../methods/figure';
import type { Row } from '../../study/compare/row';
import type { Flight, StudySummary } from '../../study/results';
import { brokenAtSeams, column, norms, rowNorms } from '../plot/samples';

type Curve = (flight: Flight) => ArrayLike<number>[];

/** Breaks the line where an angle wraps. */
function planeCurve({ states }: StudySummary): Curve {
  return ({ times, states: rows }) => {
    const columns = [0, 1].map((k) => column(times, rows, k));
    const wraps = (row: number): boolean =>
      columns.some(
        (values, k) =>
          states[k].periodic && Math.abs(values[row] - values[row - 1]) > (states[k].max - states[k].min) / 2,
      );
    return columns.map((values) =>
      [...values].flatMap((value, row) => (wraps(row) ? [NaN, value] : [value])),
    );
  };
}

function stateCurve(summary: StudySummary): { labels: string[]; curve: Curve } {
  const { field, states } = summary;
  if (field)
    return {
      labels: ['t', `‖${field.name}‖`],
      curve: ({ times, profiles }) => [times, norms(times, profiles!, field)],
    };
  if (states.length > 1) return { labels: [states[0].name, states[1].name], curve: planeCurve(summary) };
  return {
    labels: ['t', states[0].name],
    curve: ({ times, states: rows }) => brokenAtSeams(times, rows, states[0]),
  };
}

function controlCurve({ controls: axes }: StudySummary): { labels: string[]; curve: Curve } {
  if (axes.length === 1)
    return {
      labels: ['t', axes[0].name],
      curve: ({ times, controls }) => brokenAtSeams(times, controls, axes[0]),
    };
  return {
    labels: ['t', '‖u‖'],
    curve: ({ times, controls }) => [times, rowNorms(times, controls)],
  };
}

export function overlays(rows: Row[], start: number, summary: StudySummary): LinesFigure[] {
  const flown = rows.filter(({ starts }) => starts[start]);
  // A path that blows up would flatten all the others.
  const shown = flown.filter(({ starts }) => starts[start].outcome !== 'diverged');
  const left = flown.filter((row) => !shown.includes(row)).map(({ title }) => title);
  const remark = left.length > 0 ? ` Left out, since they diverge: ${left.join(', ')}.` : '';
  return [
    {
      title: 'Trajectories',
      caption: `Each method’s path on the full model.${remark}`,
      ...stateCurve(summary),
    },
    { title: 'Controls', caption: 'What each method applies along its path.', ...controlCurve(summary) },
  ].map(({ title, caption, labels, curve }) => ({
    kind: 'lines',
    title,
    caption,
    x: { label: labels[0] },
    y: { label: labels[1] },
    series: shown.map(({ title: name, run, openLoop, starts }): Series => {
      const [x, y] = curve(starts[start].flight);
      return { name, run, x, y, style: openLoop ? 'dashed' : 'line' };
    }),
  }));
}
