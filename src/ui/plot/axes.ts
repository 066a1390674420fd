import { range as steps } from 'd3-array';
import type { LayoutAxis } from 'plotly.js';
import type { Axis } from '../../numerics/axis';
import type { Theme } from '../app/theme';
import { formatNumber, plainName, powerOfTen } from '../widgets/format';
import type { Range } from './range';

export interface PlotAxis {
  /** Text, never markup. */
  label: string;
  /** Needed for anything drawn on a canvas. On a log axis, in powers of ten. */
  range?: Range;
  log?: boolean;
  integer?: boolean;
}

export const plotAxis = ({ name, min, max }: Axis): PlotAxis => ({
  label: plainName(name),
  range: [min, max],
});

/** Names the coordinate in which a canvas is drawn. */
export const linearLabel = ({ label, log }: PlotAxis): string => (log ? `log₁₀ ${label}` : label);

/** plotly reads a subset of HTML in every label. */
export const asText = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** A lone letter is a variable, and is set in italics. */
export const axisTitle = (label: string): string =>
  /^\p{L}[₀-₉]*$/u.test(label) ? `<i>${label}</i>` : asText(label);

/** Ticks at multiples of π/2 for an axis that spans one turn. */
function angleTicks([min, max]: Range): Partial<LayoutAxis> | undefined {
  const first = Math.round(min / (Math.PI / 2));
  if (Math.abs(max - min - 2 * Math.PI) > 1e-9 || Math.abs(min - (first * Math.PI) / 2) > 1e-9)
    return undefined;
  const quarters = [0, 1, 2, 3, 4].map((k) => first + k);
  const label = (quarter: number): string => {
    const count = Math.abs(quarter % 2 ? quarter : quarter / 2);
    return quarter === 0
      ? '0'
      : `${quarter < 0 ? '−' : ''}${count === 1 ? '' : count}π${quarter % 2 ? '/2' : ''}`;
  };
  return { tickvals: quarters.map((quarter) => (quarter * Math.PI) / 2), ticktext: quarters.map(label) };
}

function decadeTicks([min, max]: Range, length: number): Partial<LayoutAxis> | undefined {
  if (max - min < 0.7) return undefined;
  if (max - min < 2.2) {
    const values = steps(Math.floor(min), max).flatMap((power) =>
      [1, 2, 5].map((digit) => digit * 10 ** power),
    );
    return { tickvals: values, ticktext: values.map((value) => formatNumber(value, 1)) };
  }
  const stride = Math.ceil(((max - min) * 2.5) / length);
  const powers = steps(Math.ceil(min / stride) * stride, max + 1e-9, stride);
  return { tickvals: powers.map((power) => 10 ** power), ticktext: powers.map(powerOfTen) };
}

/** `length` is the axis's own, in ems. */
export function layoutAxis(axis: PlotAxis, theme: Theme, length: number): Partial<LayoutAxis> {
  const { range, log } = axis;
  return {
    type: log ? 'log' : 'linear',
    ...(range && { range: [...range], ...angleTicks(range) }),
    ...(axis.integer && range && range[1] - range[0] < 6 && { dtick: 1 }),
    ...(log && range && decadeTicks(range, length)),
    nticks: Math.max(4, Math.min(8, Math.round(length / 2.2))),
    fixedrange: true,
    automargin: false,
    exponentformat: 'e',

    zeroline: false,
    ticks: 'outside',
    ticklen: 4,
    ticklabeloverflow: 'allow',

    tickcolor: theme.muted,
    gridcolor: theme.grid,
  };
}
