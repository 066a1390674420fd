/** The plots of a drive. They are painted on canvases, since they change with every frame. */
import { type ReactElement, useMemo } from 'react';
import type { Axis } from '../../numerics/axis';
import type { Course, DriveRow } from '../../study/drive';
import { type Mistake, netRegret } from '../../study/drive-mistakes';
import type { Picture } from '../../worker/protocol';
import { runColour, useTheme } from '../app/theme';
import { paintDot, paintPath } from '../maps/paint-path';
import { TargetOutline } from '../maps/target-outline';
import { plotAxis } from '../plot/axes';
import { sequentialScale } from '../plot/colour-scale';
import { toPixelX, toPixelY, useFrame } from '../plot/frame';
import { HeatMap } from '../plot/heat-map';
import { Cursor, Layer, type Paint } from '../plot/layer';
import { Legend, line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent, locate, padded, type Range } from '../plot/range';
import { column, rowAt } from '../plot/samples';
import { Card, Placeholder } from '../widgets/card';
import { formatNumber } from '../widgets/format';
import type { Racer } from './race';

export interface Race {
  course: Course;
  rows: readonly DriveRow[];
  /** The ghost, then the driver. */
  racers: Racer[];
  mistakes: Mistake[];
  time: number;
  /** How much of the ghost's run is on show. */
  shownUntil: number;
}

const PLAIN: Axis = { name: '', min: -Infinity, max: Infinity, periodic: false };

/** Grows in steps, so that the axes are seldom redrawn. */
function steadyRange(lists: ArrayLike<number>[]): Range {
  const [min, max] = extent([...lists, [0]]);
  const unit = 2 ** Math.ceil(Math.log2(max - min || 1) - 1);
  const below = min < -0.03 * unit ? Math.floor((4 * min) / unit) / 4 : 0;
  return padded([unit * below, unit * Math.ceil(max / unit)], 0.04);
}

/** Numbers the mistakes, worst first. */
function Flags({ places }: { places: [x: number, y: number][] }): ReactElement {
  const frame = useFrame();
  return (
    <>
      {places.map(([x, y], k) => {
        const [left, top] = [toPixelX(frame, x), toPixelY(frame, y)];
        const isInside = left >= 0 && left <= frame.width && top >= 0 && top <= frame.height;
        return (
          isInside && (
            <b key={k} className="flag" style={{ left, top }} aria-hidden="true">
              {k + 1}
            </b>
          )
        );
      })}
    </>
  );
}

function RacerLegend({ racers }: Pick<Race, 'racers'>): ReactElement {
  const theme = useTheme();
  return (
    <Legend
      entries={racers.toReversed().map(({ name, run }) => ({ label: name, colour: runColour(theme, run) }))}
    />
  );
}

const rowsUntil = (times: Float64Array, time: number): number =>
  time >= times.at(-1)! ? times.length : locate(times, time)[0] + 1;

export function Costs({ race, maximize }: { race: Race; maximize: boolean }): ReactElement {
  const { course, racers, time, shownUntil } = race;
  const paint: Paint = (context, frame, theme) => {
    for (const { run, flight } of racers) {
      const x = flight.times.subarray(0, rowsUntil(flight.times, shownUntil));
      paintPath(
        context,
        frame,
        { x, y: flight.costs, axes: [PLAIN, PLAIN] },
        { colour: runColour(theme, run), width: 0.16 },
      );
    }
  };
  const noun = maximize ? 'Reward' : 'Cost';
  return (
    <Card
      title={`${noun} so far`}
      description={`${noun} against time, for you and the ghost.`}
      footer={<RacerLegend racers={racers} />}
    >
      <Plot
        x={{ label: 't', range: [0, course.end] }}
        y={{ label: noun.toLowerCase(), range: steadyRange(racers.map(({ flight }) => flight.costs)) }}
      >
        <Layer paint={paint} />
        <Cursor x={time} />
      </Plot>
    </Card>
  );
}

export function Regret({ race }: { race: Race }): ReactElement {
  const { course, rows, racers, mistakes, time } = race;
  const theme = useTheme();
  if (Number.isNaN(course.value)) {
    const reason =
      'Regret needs a value function that is finite at the start, and this ghost has none. A grid method or LQR gives one.';
    return (
      <Card title="Regret" description={reason}>
        <Placeholder>{reason}</Placeholder>
      </Card>
    );
  }
  const [ghost, you] = racers.map(({ run }) => runColour(theme, run));
  const x = racers[1].flight.times;
  const [net, own] = [Float64Array.from(rows, netRegret), Float64Array.from(rows, (row) => row.ghostRegret)];
  const raw = Float64Array.from(rows, ({ regret }) => regret);
  const range = steadyRange([net, own, raw, [0.05 * Math.abs(course.value)]]);
  const paint: Paint = (context, frame) => {
    context.fillStyle = you;
    context.globalAlpha = 0.14;
    for (const { from, to } of mistakes) {
      const [left, right] = [toPixelX(frame, from), toPixelX(frame, to)];
      context.beginPath();
      context.moveTo(left, 0);
      context.lineTo(right, 0);
      context.lineTo(right, frame.height);
      context.lineTo(left, frame.height);
      context.fill();
    }
    context.globalAlpha = 1;
    paintPath(context, frame, { x, y: own, axes: [PLAIN, PLAIN] }, { colour: ghost, width: 0.1 });
    paintPath(context, frame, { x, y: net, axes: [PLAIN, PLAIN] }, { colour: you, width: 0.18 });
    context.setLineDash([2, 4]);
    paintPath(context, frame, { x, y: raw, axes: [PLAIN, PLAIN] }, { colour: you, width: 0.1 });
  };
  const entries = [
    { label: 'you − ghost', colour: you },
    { label: 'you', colour: you, dash: 2 },
    { label: 'ghost', colour: ghost },
  ];
  return (
    <Card
      title="Regret"
      description={`Regret against time. It has reached ${formatNumber(net.at(-1)!, 3)}.`}
      footer={<Legend entries={entries} />}
    >
      <Plot x={{ label: 't', range: [0, course.end] }} y={{ label: 'regret', range }}>
        <Layer paint={paint} />
        <Cursor x={time} />
        <Flags places={mistakes.map(({ row }) => [x[row], Math.min(net[row], 0.88 * range[1])])} />
      </Plot>
    </Card>
  );
}

function PathsOnValue({
  race,
  picture,
  values,
}: {
  race: Race;
  picture: Picture;
  values: Float64Array;
}): ReactElement {
  const { racers, rows, mistakes, time, shownUntil } = race;
  const { chart, axes, nodes } = picture;
  const ink = useTheme((theme) => theme.ink);
  const field = useMemo(() => ({ x: nodes[0], y: nodes[1], values }), [nodes, values]);
  const scale = useMemo(() => sequentialScale(values), [values]);
  const traces = useMemo(
    () => (nodes[1] ? [] : [line(nodes[0], values, { colour: ink })]),
    [nodes, values, ink],
  );
  const [across, up] = axes;
  function place(point: Float64Array): [number, number] {
    if (up !== undefined) return [point[across], point[up]];
    const [cell, share] = locate(nodes[0], point[0]);
    return [point[0], values[cell] + share * (values[cell + 1] - values[cell])];
  }
  const paint: Paint = (context, frame, theme) => {
    for (const {
      run,
      flight: { times, path },
    } of racers) {
      const colour = runColour(theme, run);
      if (up !== undefined) {
        const [x, y] = axes.map((k) => column(times, path, k).subarray(0, rowsUntil(times, shownUntil)));
        paintPath(
          context,
          frame,
          { x, y, axes: [chart[across], chart[up]] },
          { colour, halo: '#fff', width: 0.16 },
        );
      }
      const [x, y] = place(rowAt(times, path, time, chart));
      paintDot(context, toPixelX(frame, x), toPixelY(frame, y), 0.42 * frame.em, colour, '#fff');
    }
  };
  const marks = (
    <>
      <Layer paint={paint} />
      <Flags places={mistakes.map(({ row }) => place(rows[row - 1].path))} />
    </>
  );
  const [x, y] = axes.map((k) => plotAxis(chart[k]));
  return y ? (
    <HeatMap x={x} y={y} label="V" field={field} scale={scale} contours infinite="∞: no control will do">
      <TargetOutline picture={picture} colour="#fff" />
      {marks}
    </HeatMap>
  ) : (
    <Plot x={x} y={{ label: 'V', range: padded([scale.min, scale.max]) }} traces={traces}>
      {marks}
    </Plot>
  );
}

export function ValueMap({ race, picture }: { race: Race; picture?: Picture }): ReactElement {
  return (
    <Card title="On the value function" description="Your path and the ghost’s, on the map of V.">
      {picture?.value ? (
        <PathsOnValue race={race} picture={picture} values={picture.value} />
      ) : (
        <Placeholder>This ghost has no value function to draw.</Placeholder>
      )}
    </Card>
  );
}
