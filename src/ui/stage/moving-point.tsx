import type { ReactElement } from 'react';
import { runColour } from '../app/theme';
import { paintDot, paintPath } from '../maps/paint-path';
import { MovingPoints, planePath } from '../maps/paths';
import { type Plane, useStatePlane } from '../maps/plane';
import { plotAxis } from '../plot/axes';
import { toPixelX, toPixelY } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';
import { Plot } from '../plot/plot';
import { locate, padded } from '../plot/range';
import { column, rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { useChosenFlights, useEndTime } from '../state/selectors';
import { useLab } from '../state/store';
import { Particles } from './particles';

/** The path travelled so far, over a faint one of what is to come. */
function Trails({ result, plane }: { result: Result; plane: Plane }): ReactElement {
  const flights = useChosenFlights(result);
  const time = useLab(({ view }) => view.time);
  const paint: Paint = (context, frame, theme) => {
    for (const shown of flights.toReversed()) {
      const path = planePath(plane, shown);
      if (!path) continue;
      const colour = runColour(theme, shown.run);
      context.globalAlpha = 0.3;
      paintPath(context, frame, path, { colour, width: 0.09 });
      context.globalAlpha = 1;
      const count = locate(shown.flight.times, time)[0] + 1;
      paintPath(
        context,
        frame,
        { ...path, x: path.x.subarray(0, count), y: path.y.subarray(0, count) },
        { colour, width: 0.22 },
      );
    }
  };
  return <Layer paint={paint} />;
}

/** One state: a bead that rides its own graph against time. */
function Bead({ result, plane }: { result: Result; plane: Plane }): ReactElement {
  const flights = useChosenFlights(result);
  const time = useLab(({ view }) => view.time);
  const end = useEndTime(result);
  const paint: Paint = (context, frame, theme) => {
    const axes = [{ name: 't', min: 0, max: end, periodic: false }, plane.chart[0]] as const;
    for (const { run, flight } of flights.toReversed()) {
      const { times, states } = flight;
      const colour = runColour(theme, run);
      const x = times.subarray(0, locate(times, time)[0] + 1);
      paintPath(context, frame, { x, y: column(times, states, 0), axes }, { colour, width: 0.22 });
      const [now] = rowAt(times, states, time, plane.chart);
      const at = Math.min(time, times.at(-1) ?? 0);
      paintDot(context, toPixelX(frame, at), toPixelY(frame, now), 0.6 * frame.em, colour, '#fff');
    }
  };
  return (
    <Plot x={{ label: 't', range: padded([0, end]) }} y={plotAxis(plane.chart[0])}>
      <Particles result={result} plane={plane} />
      <Layer paint={paint} />
    </Plot>
  );
}

export function MovingPoint({ result }: { result: Result }): ReactElement {
  const plane = useStatePlane(result);
  if (plane.axes.length === 1) return <Bead result={result} plane={plane} />;
  const [x, y] = plane.axes.map((k) => plotAxis(plane.chart[k]));
  return (
    <Plot x={x} y={y}>
      <Particles result={result} plane={plane} />
      <Trails result={result} plane={plane} />
      <MovingPoints result={result} plane={plane} radius={0.5} />
    </Plot>
  );
}
