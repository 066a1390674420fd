import type { Dash, Data } from 'plotly.js';
import type { ReactElement } from 'react';

export interface LineStyle {
  colour: string;
  /** Lines of one colour are told apart by this index. */
  dash?: number;
  points?: boolean;
  joined?: boolean;
  steps?: boolean;
  panel?: number;
  large?: boolean;
}

const DASHES = ['', '7 4', '2 3', '9 3 2 3'];
export const DASH_COUNT = DASHES.length;

/** The line breaks wherever a value is not finite. */
export function line(x: ArrayLike<number>, y: ArrayLike<number>, style: LineStyle): Data {
  const { colour, dash = 0, points = false, joined = true, steps = false, panel = 0 } = style;
  const pattern = DASHES[dash % DASH_COUNT].replace(/\d+/g, '$&px').replaceAll(' ', ',');
  return {
    type: 'scatter',
    x: Array.from(x),
    y: Array.from(y, (value) => (Number.isFinite(value) ? value : null)),
    yaxis: panel === 0 ? 'y' : `y${panel + 1}`,
    mode: points ? (joined ? 'lines+markers' : 'markers') : 'lines',
    line: { color: colour, width: 2.2, dash: (pattern || 'solid') as Dash, shape: steps ? 'hv' : 'linear' },
    marker: { color: colour, size: style.large ? 13 : 6 },
    hoverinfo: 'x+y',
  };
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
    mode: 'lines',
    line: { width: 0 },
    hoverinfo: 'skip',
    ...(side === 1 && { fill: 'tonexty', fillcolor: `${colour}30` }),
  }));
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
