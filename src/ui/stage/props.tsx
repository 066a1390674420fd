/** The pieces that scenes share. They are styled by attributes, which an exported figure keeps. */
import { ticks } from 'd3-array';
import type { ReactElement, ReactNode } from 'react';
import { toText } from '../../formula/print';
import type { Expr } from '../../formula/tree';
import { useTheme } from '../app/theme';
import type { Range } from '../plot/range';
import { formatNumber, plainName } from '../widgets/format';

export const WIDTH = 300;
export const HEIGHT = 220;
/** Pushes below this share of the strongest are not drawn. */
const FAINT = 0.03;
const FORCE_LENGTH = 42;

export type Scale = (value: number) => number;

/** A value that is far off or no number lands just out of sight. */
export const scaleOf =
  ([min, max]: Range, from: number, to: number): Scale =>
  (value) => {
    const place = from + ((value - min) / (max - min)) * (to - from);
    return Math.abs(place) < 1e4 ? place : -1e4;
  };

export const degrees = (radians: number): number =>
  Number.isFinite(radians) ? (radians * 180) / Math.PI : 0;

export const labelOf = (role: Expr): string =>
  role.kind === 'variable' ? plainName(role.name) : toText(role);

export const polyline = (points: readonly (readonly number[])[]): string =>
  points.map(([x, y], k) => `${k ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`).join('');

export function Scene({ name, children }: { name: string; children: ReactNode }): ReactElement {
  const { ink } = useTheme();
  return (
    <svg className="scene" data-scene={name} viewBox={`0 0 ${WIDTH} ${HEIGHT}`} aria-hidden="true">
      <g fill={ink} fontSize="13" textAnchor="middle" strokeLinejoin="round" strokeLinecap="round">
        {children}
      </g>
    </svg>
  );
}

/** From the origin, in the colour of its group. */
export function Arrow({ x, y, width = 2.5 }: { x: number; y: number; width?: number }): ReactElement | null {
  const length = Math.hypot(x, y);
  if (!(length > 1 && length < Infinity)) return null;
  const head = Math.min(length, 2 + 2.8 * width);
  return (
    <g transform={`rotate(${degrees(Math.atan2(y, x))})`}>
      <path d={`M0 0H${length - head}`} strokeWidth={width} />
      <path d={`M${length} 0l${-head} ${-head / 2}v${head}z`} stroke="none" />
    </g>
  );
}

/** Pulls sideways on a body that reaches `clear` to each side of the origin. */
export function Force({ push, clear, y }: { push: number; clear: number; y: number }): ReactElement | null {
  if (Math.abs(push) < FAINT) return null;
  return (
    <g className="force" transform={`translate(${Math.sign(push) * (clear + 2)} ${y})`}>
      <Arrow x={push * FORCE_LENGTH} y={0} width={3} />
    </g>
  );
}

/** An arrow round the origin, as long as the torque is strong. Positive is clockwise. */
export function Torque({ push, radius }: { push: number; radius: number }): ReactElement | null {
  if (Math.abs(push) < FAINT) return null;
  const turn = Math.abs(push) * 2.3;
  return (
    <g className="force" transform={`scale(${Math.sign(push)} 1)`}>
      <path
        d={`M0 ${-radius}A${radius} ${radius} 0 0 1 ${radius * Math.sin(turn)} ${-radius * Math.cos(turn)}`}
        fill="none"
        strokeWidth="2.5"
      />
      <path d={`M8 ${-radius}l-9 -4.5v9z`} stroke="none" transform={`rotate(${degrees(turn)})`} />
    </g>
  );
}

/** A fixed surface along the x axis, hatched below. */
export function Ground({ length, transform }: { length: number; transform: string }): ReactElement {
  const { ink, muted } = useTheme();
  const hatches = Array.from({ length: Math.floor(length / 7) }, (_, k) => `M${7 * k + 7} 0l-6 7`);
  return (
    <g transform={transform}>
      <path d={hatches.join('')} stroke={muted} strokeWidth="0.8" />
      <path d={`M0 0H${length}`} stroke={ink} strokeWidth="1.5" />
    </g>
  );
}

export function Ruler({
  role,
  range,
  scale,
  y,
}: {
  role: Expr;
  range: Range;
  scale: Scale;
  y: number;
}): ReactElement {
  const { muted } = useTheme();
  const marks = ticks(...range, 5);
  const line = `M${scale(range[0])} 0H${scale(range[1])}${marks.map((mark) => `M${scale(mark)} 0v4`).join('')}`;
  return (
    <g transform={`translate(0 ${y})`}>
      <path d={line} stroke={muted} />
      {marks.map((mark) => (
        <text key={mark} x={scale(mark)} y="17">
          {formatNumber(mark)}
        </text>
      ))}
      <text x={scale((range[0] + range[1]) / 2)} y="31" fontStyle="italic" fontSize="14">
        {labelOf(role)}
      </text>
    </g>
  );
}

/** Two wheels that stand on y = 0. */
export function Wheels({ apart, radius }: { apart: number; radius: number }): ReactNode {
  const { ink, paper } = useTheme();
  return [-apart / 2, apart / 2].map((x) => (
    <circle key={x} cx={x} cy={-radius - 1} r={radius} fill={paper} stroke={ink} strokeWidth="1.8" />
  ));
}
