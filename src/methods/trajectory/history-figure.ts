import type { Model, Vector } from '../../model/model';
import type { Figure } from '../figure';

const MOST_CURVES = 8;

export interface History {
  title: string;
  caption: string;
  label: string;
  times: Float64Array;
  rows: Vector[];
}

/** A curve per entry of the rows. */
export function curvesFigure({ title, caption, label, times, rows }: History, names: string[]): Figure {
  const series = names
    .slice(0, MOST_CURVES)
    .map((name, i) => ({ name, x: times, y: Float64Array.from(rows, (row) => row[i]) }));
  return { kind: 'lines', title, caption, x: { label: 't' }, y: { label }, series };
}

/** A map over time and space, for rows that hold a value per node of a rod. The times are evenly spaced. */
export function fieldFigure(
  { title, caption, label, times, rows }: History,
  { name, nodes }: NonNullable<Model['field']>['space'][number],
): Figure {
  const values = new Float64Array(times.length * nodes.length).map(
    (_, k) => rows[k % times.length][Math.floor(k / times.length)],
  );
  return {
    kind: 'field',
    title,
    caption,
    label,
    values,
    x: { label: 't', nodes: times },
    y: { label: name, nodes },
  };
}

/** A map for each distributed control of a rod, and curves for all other controls. */
export function controlFigures({ field, controls, stateCount }: Model, history: History): Figure[] {
  const fields = field?.space.length === 1 ? (field.controls ?? []) : [];
  const lumped = controls.axes.flatMap((_, j) =>
    fields.some(({ first }) => j >= first && j < first + stateCount) ? [] : [j],
  );
  const maps = fields.map(({ name, profile }) =>
    fieldFigure(
      { ...history, title: `${history.title} ${name}`, label: name, rows: history.rows.map(profile) },
      field!.space[0],
    ),
  );
  const rows = history.rows.map((u) => Float64Array.from(lumped, (j) => u[j]));
  const names = lumped.map((j) => controls.axes[j].name);
  const figures = lumped.length > 0 ? [...maps, curvesFigure({ ...history, rows }, names)] : maps;
  return figures.map((figure) => ({ ...figure, standsFor: 'control' }));
}
