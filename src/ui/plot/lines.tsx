import type { Dash, Data, ScatterData } from 'plotly.js';
import type { ReactElement } from 'react';
import type { Curve } from '../access/dataset';
import type { PlotAxis } from './axes';

export interface LineStyle {
  colour: string;
  /** Names the line in the plot's summary and data table. */
  label?: string;
  /** Lines of one colour are told apart by this index. */
  dash?: number;
  points?: boolean;
  joined?: boolean;
  steps?: boolean;
  panel?: number;
  large?: boolean;
  thin?: boolean;
}

const DASHES = ['', '7 4', '2 3', '9 3 2 3'];
export const MARKERS = ['circle', 'square', 'diamond'] as const;
export const DASH_COUNT = DASHES.length;

/** The line breaks wherever a value is not finite. */
export function line(x: ArrayLike<number>, y: ArrayLike<number>, style: LineStyle): Data {
  const { colour, dash = 0, points = false, joined = true, steps = false, panel = 0 } = style;
  const pattern = DASHES[dash % DASH_COUNT].replace(/\d+/g, '$&px').replaceAll(' ', ',');
  return {
    type: 'scatter',
    meta: style.label,
    x: Array.from(x),
    y: Array.from(y, (value) => (Number.isFinite(value) ? value : null)),
    yaxis: panel === 0 ? 'y' : `y${panel + 1}`,
    mode: points ? (joined ? 'lines+markers' : 'markers') : 'lines',
    line: {
      color: colour,
      width: style.thin ? 0.6 : 2.2,
      dash: (pattern || 'solid') as Dash,
      shape: steps ? 'hv' : 'linear',
    },
    marker: {
      color: colour,
      ...(style.large ? { size: 13, symbol: MARKERS[dash % MARKERS.length] } : { size: 6 }),
    },
    hoverinfo: 'x+y',
  } as Data;
}

/** A shaded range. It ends where its edges do. */
export function band(
  x: ArrayLike<number>,
  edges: { lower: ArrayLike<number>; upper: ArrayLike<number> },
  colour: string,
): Data[] {
  const known = Array.from(x, (_, k) => k).filter((k) => Number.isFinite(edges.upper[k] - edges.lower[k]));
  return [edges.lower, edges.upper].map((edge, side) => ({
    type: 'scatter',
    x: known.map((k) => x[k]),
    y: known.map((k) => edge[k]),
    meta: `${side === 0 ? 'Lower' : 'Upper'} edge of the band`,
    mode: 'lines',
    line: { width: 0 },
    hoverinfo: 'skip',
    ...(side === 1 && { fill: 'tonexty', fillcolor: `${colour}30` }),
  }));
}

/** Lines and markers so many times as large. */
export function scaled(trace: Data, factor: number): Data {
  const { line: stroke, marker } = trace as Partial<ScatterData>;
  return {
    ...trace,
    ...(stroke?.width && { line: { ...stroke, width: factor * stroke.width } }),
    ...(typeof marker?.size === 'number' && { marker: { ...marker, size: factor * marker.size } }),
  } as Data;
}

export function curvesOf(traces: Data[], across: PlotAxis, panels: PlotAxis[]): Curve[] {
  return (traces as (Partial<ScatterData> & { meta?: string })[]).flatMap(({ x, y, yaxis = 'y', meta }) => {
    if (!x?.length || !y) return [];
    const up = (panels[Number(yaxis.slice(1) || 1) - 1] ?? panels[0]).label;
    return [{ name: meta ?? up, across: across.label, up, x: x as number[], y: y as number[] }];
  });
}

export interface LegendEntry {
  label: string;
  colour?: string;
  dash?: number;
  points?: boolean;
}

export function Legend({ entries }: { entries: LegendEntry[] }): ReactElement {
  return (
    <p className="legend">
      {entries.map(({ label, colour = 'currentColor', dash = 0, points = false }, index) => (
        <span key={index}>
          <svg viewBox="0 0 24 8" aria-hidden="true">
            {points ? (
              <circle cx="16" cy="4" r="3.5" fill={colour} />
            ) : (
              <path
                d="M0 4h24"
                stroke={colour}
                strokeWidth="2.5"
                strokeDasharray={DASHES[dash % DASH_COUNT]}
              />
            )}
          </svg>
          {label}
        </span>
      ))}
    </p>
  );
}
