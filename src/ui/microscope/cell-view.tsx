/** The node's neighbourhood, magnified. With one state, the first control takes the place of a second. */
import { range as steps } from 'd3-array';
import type { ReactElement } from 'react';
import type { Candidate, Trial } from '../../methods/lens';
import type { Specimen } from '../../study/microscope';
import { runColour, useTheme } from '../app/theme';
import { toPixelX, toPixelY, useFrame } from '../plot/frame';
import { Legend } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent, padded, type Range } from '../plot/range';
import { Card } from '../widgets/card';
import { formatNumber, plainName } from '../widgets/format';
import { formatPoint } from './words';

type Pixel = [x: number, y: number];

/** Cells. The other feet may widen the view by `reach`; labels need `room`. */
const VIEW = { reach: 3, room: 0.55 };
const MOST_GRID_LINES = 60;

function rangeOf({ update }: Specimen, trial: Trial, k: number): Range {
  const { node, best, candidates, spacing } = update;
  const [low, high] = extent([
    [node[k], best.foot[k], trial.foot[k]],
    trial.corners.map(({ point }) => point[k]),
  ]);
  const [least, most] = extent([[low, high], candidates.map(({ foot }) => foot[k])]);
  const reach = VIEW.reach * spacing[k];
  const [min, max] = [Math.max(least, low - reach), Math.min(most, high + reach)];
  const room = Math.max(VIEW.room * spacing[k], 0.22 * (max - min));
  return [min - room, max + room];
}

function Arrow({
  from,
  to,
  colour,
  width,
}: {
  from: Pixel;
  to: Pixel;
  colour: string;
  width: number;
}): ReactElement | null {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.hypot(dx, dy);
  if (!(length < 1e6)) return null;
  const head = Math.min(length, 4 + 2.5 * width);
  return (
    <g transform={`translate(${to}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`} fill={colour}>
      <path d={`M${-length} 0H${-head}`} stroke={colour} strokeWidth={width} />
      <path d={`M0 0l${-head} ${-0.38 * head}v${0.76 * head}z`} />
    </g>
  );
}

function Drawing({ specimen: { update, axes }, trial }: { specimen: Specimen; trial: Trial }): ReactElement {
  const frame = useFrame();
  const theme = useTheme();
  const { width, height, em } = frame;
  const [across, up] = axes;
  const place = (point: number[], control: number[]): Pixel => [
    toPixelX(frame, point[across]),
    toPixelY(frame, up === undefined ? (control[0] ?? 0) : point[up]),
  ];
  const arrow = (
    { control, foot }: Candidate,
    colour: string,
    stroke: number,
    key?: number,
  ): ReactElement => (
    <Arrow
      key={key}
      from={place(update.node, control)}
      to={place(foot, control)}
      colour={colour}
      width={stroke}
    />
  );
  const gridLines = (k: number, [from, to]: Range): number[] => {
    const [{ min, max, periodic }, h] = [update.axes[k], update.spacing[k]];
    if (to - from > MOST_GRID_LINES * h) return [];
    const lines = steps(Math.ceil((from - min) / h), (to - min) / h).map((index) => min + index * h);
    return lines.filter((x) => periodic || (x > min - h / 2 && x < max + h / 2));
  };
  const span = (k: number | undefined, toPixel: typeof toPixelX, size: number): number[] =>
    k === undefined || update.axes[k].periodic
      ? [0, size]
      : [update.axes[k].min, update.axes[k].max].map((x) =>
          Math.max(-1, Math.min(size + 1, toPixel(frame, x))),
        );
  const [[left, right], [bottom, top]] = [span(across, toPixelX, width), span(up, toPixelY, height)];

  // Corners that differ only along hidden axes fall together, and their weights add up.
  const side = (c: number, k: number | undefined): number => (k === undefined ? 0 : (c >> k) & 1);
  const corners = steps(2 ** axes.length).map((index) => {
    const own = trial.corners.filter((_, c) => side(c, across) + 2 * side(c, up) === index);
    const weight = own.reduce((sum, corner) => sum + corner.weight, 0);
    return { at: place(own[0].point, trial.control), weight };
  });
  const [first, last] = [corners[0].at, corners.at(-1)!.at];
  const [cellTop, cellBottom] = up === undefined ? [0, height] : [last[1], first[1]];
  const colour = runColour(theme, update.tried ? 1 : 0);
  // The closed form also tries the controls between the samples, whose feet lie on a line.
  const isSwept = update.minimisation === 'closed-form' && trial.control.length === 1;
  const [nodeX, nodeY] = place(update.node, trial.control);
  return (
    <svg className="layer cell-view" viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
      {/* Hides the ruling of the axes, which would pass for the grid. */}
      <rect x="1" y="1" width={width - 2} height={height - 2} fill={theme.paper} />
      <path
        d={`M0 0H${width}V${height}H0zM${left} ${top}H${right}V${bottom}H${left}z`}
        fillRule="evenodd"
        className="beyond"
      />
      {!trial.outside && (
        <path
          d={`M${first[0]} ${cellTop}H${last[0]}V${cellBottom}H${first[0]}z`}
          fill={colour}
          opacity="0.13"
        />
      )}
      <path
        stroke={theme.muted}
        opacity="0.6"
        d={[
          ...gridLines(across, frame.xRange).map((x) => `M${toPixelX(frame, x)} ${top}V${bottom}`),
          ...(up === undefined ? [] : gridLines(up, frame.yRange)).map(
            (y) => `M${left} ${toPixelY(frame, y)}H${right}`,
          ),
        ].join('')}
      />
      {!trial.outside &&
        corners.map(({ at: [x, y], weight }, c) => (
          <circle
            key={c}
            cx={x}
            cy={y}
            r={em * (0.12 + 0.75 * Math.sqrt(weight))}
            fill={colour}
            opacity="0.45"
          />
        ))}
      {isSwept && (
        <polyline
          points={update.candidates.map(({ foot, control }) => place(foot, control)).join(' ')}
          fill="none"
          stroke={theme.muted}
          strokeDasharray="2 3"
        />
      )}
      <g opacity="0.7">{update.candidates.map((sample, k) => arrow(sample, theme.muted, 1, k))}</g>
      {arrow(update.best, runColour(theme, 0), 3)}
      {update.tried && arrow(update.tried, colour, 3)}
      <circle cx={nodeX} cy={nodeY} r={0.28 * em} fill={theme.paper} stroke={theme.ink} strokeWidth="2" />
      {!trial.outside &&
        corners.map(({ at: [x, y], weight }, c) => (
          <text
            key={c}
            x={x + (c & 1 ? 0.5 : -0.5) * em}
            y={y + (c & 2 || up === undefined ? -0.7 : 1.3) * em}
            textAnchor={c & 1 ? 'start' : 'end'}
          >
            {weight.toFixed(2)}
          </text>
        ))}
    </svg>
  );
}

export function CellView({ specimen, trial }: { specimen: Specimen; trial: Trial }): ReactElement {
  const { update, axes } = specimen;
  const theme = useTheme();
  const [x, y] = axes.map((k) => ({
    label: plainName(update.axes[k].name),
    range: rangeOf(specimen, trial, k),
  }));
  const { name = '', min = 0, max = 0 } = update.controlRanges[0] ?? {};
  const entries = [
    { label: 'candidates', colour: theme.muted },
    { label: 'best', colour: runColour(theme, 0) },
    ...(update.tried ? [{ label: 'tried', colour: runColour(theme, 1) }] : []),
    {
      label: update.node.length > 2 ? 'weights, summed over the other axes' : 'weights',
      colour: runColour(theme, update.tried ? 1 : 0),
      points: true,
    },
  ];
  return (
    <Card
      title="Where one step leads"
      description={`A step of ${formatNumber(update.step)} under the control ${formatPoint(trial.control)} leads from ${formatPoint(update.node)} to ${formatPoint(trial.foot)}.`}
      footer={<Legend entries={entries} />}
    >
      <Plot x={x} y={y ?? { label: plainName(name), range: padded([min, max], 0.15) }}>
        <Drawing specimen={specimen} trial={trial} />
      </Plot>
    </Card>
  );
}
