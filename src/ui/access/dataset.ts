/** What a plot shows, as numbers: the source of its text summary and its data table. */
import type { Field } from '../plot/field';
import { extent } from '../plot/range';
import { formatNumber } from '../widgets/format';

interface Axes {
  name: string;
  across: string;
  up: string;
}

export interface Curve extends Axes {
  x: ArrayLike<number>;
  /** Not finite in a gap. */
  y: ArrayLike<number>;
}

export interface Sheet extends Axes {
  field: Field;
  /** Where given, the values are indices into this. */
  categories?: string[];
}

export type Dataset = Curve | Sheet;

export interface DataRows {
  columns: string[];
  count: number;
  row(index: number): (number | string)[];
}

const short = (value: number): string => formatNumber(value, 3);
const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;
const pointsOf = ({ y }: Curve): number[] => Array.from(y, (_, k) => k).filter((k) => Number.isFinite(y[k]));

function nodeOf({ x, y }: Field, index: number): [number, number] {
  return [x[index % x.length], y[Math.floor(index / x.length)]];
}

function summariseCurve(curve: Curve): string {
  const { name, across, up, x, y } = curve;
  const points = pointsOf(curve);
  if (points.length === 0) return `${name}: no finite values.`;
  const at = (k: number): string => `${up} = ${short(y[k])} at ${across} = ${short(x[k])}`;
  if (points.length === 1) return `${name}: ${at(points[0])}.`;
  const [least, most] = extent([y]).map(short);
  return `${name}: from ${at(points[0])} to ${at(points.at(-1)!)}, staying between ${least} and ${most}.`;
}

function summariseSheet({ name, across, up, field, categories }: Sheet): string {
  const values = Array.from(field.values);
  const shareOf = (test: (value: number) => boolean): number => values.filter(test).length / values.length;
  const heading = `${name} over ${across} and ${up}`;
  if (categories) {
    const shares = categories.map((category, k) => `${category} ${percent(shareOf((value) => value === k))}`);
    return `${heading}: ${shares.join(', ')}.`;
  }
  const [least, most] = extent([values]);
  if (least > most) return `${heading}: no finite values.`;
  const at = (value: number): string =>
    `${short(value)} at (${nodeOf(field, values.indexOf(value)).map(short).join(', ')})`;
  const missing = shareOf((value) => !Number.isFinite(value));
  const rest = missing > 0 ? ` It is infinite or unknown at ${percent(missing)} of the points.` : '';
  return `${heading}: least ${at(least)}, greatest ${at(most)}.${rest}`;
}

export const summarise = (data: Dataset): string =>
  'field' in data ? summariseSheet(data) : summariseCurve(data);

export function rowsOf(data: Dataset): DataRows {
  if ('field' in data) {
    const { field, categories } = data;
    return {
      columns: [data.across, data.up, data.name],
      count: field.values.length,
      row: (k) => [...nodeOf(field, k), categories?.[field.values[k]] ?? field.values[k]],
    };
  }
  const points = pointsOf(data);
  return {
    columns: [data.across, data.up],
    count: points.length,
    row: (k) => [data.x[points[k]], data.y[points[k]]],
  };
}
