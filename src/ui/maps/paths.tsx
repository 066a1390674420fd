import { type ReactElement, useCallback } from 'react';
import type { Curve } from '../access/dataset';
import { runColour } from '../app/theme';
import { toPixelX, toPixelY } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';
import { column, rowAt } from '../plot/samples';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { type ShownFlight, useChosenFlights, useFlights, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { plainName } from '../widgets/format';
import { paintDot, paintPath, type PlanePath } from './paint-path';
import type { Plane } from './plane';

interface Props {
  result: Result;
  plane: Plane;
}

export function planePath(
  { chart, axes: [across, up], rowsOf }: Plane,
  { flight, run }: ShownFlight,
): PlanePath | undefined {
  const rows = rowsOf(flight, run);
  return (
    rows && {
      x: column(flight.times, rows, across),
      y: column(flight.times, rows, up),
      axes: [chart[across], chart[up]],
    }
  );
}

/** Where each run is at the timeline's time. */
export function MovingPoints({
  result,
  plane,
  radius = 0.36,
  only,
}: Props & { radius?: number; only?: number }): ReactElement {
  const flights = useChosenFlights(result);
  const time = useLab(({ view }) => view.time);
  const paint: Paint = (context, frame, theme) => {
    for (const { flight, run } of flights.toReversed()) {
      const rows = plane.rowsOf(flight, run);
      if (!rows || run !== (only ?? run)) continue;
      const point = rowAt(flight.times, rows, time, plane.chart);
      const [x, y] = plane.axes.map((k) => point[k]);
      paintDot(
        context,
        toPixelX(frame, x),
        toPixelY(frame, y),
        radius * frame.em,
        runColour(theme, run),
        '#fff',
      );
    }
  };
  return <Layer paint={paint} />;
}

/** The closed-loop paths, with the run in view on top. On a map of one run, the others' paths are left out. */
export function Paths({ result, plane, onMap = false }: Props & { onMap?: boolean }): ReactElement {
  const flights = useFlights(result);
  const inView = useRunInView(result);
  const paint = useCallback<Paint>(
    (context, frame, theme) => {
      const rank = ({ run, chosen }: ShownFlight): number => 2 * Number(run === inView) + Number(chosen);
      for (const shown of flights.toSorted((a, b) => rank(a) - rank(b))) {
        const path = !onMap || shown.run === inView ? planePath(plane, shown) : undefined;
        if (!path) continue;
        paintPath(context, frame, path, {
          colour: runColour(theme, shown.run),
          halo: onMap ? '#fff' : undefined,
          width: shown.chosen ? 0.16 : 0.09,
          arrows: true,
        });
      }
    },
    [flights, inView, plane, onMap],
  );
  const data = (): Curve[] =>
    flights.flatMap((shown) => {
      const path = shown.chosen && (!onMap || shown.run === inView) && planePath(plane, shown);
      if (!path) return [];
      const [across, up] = path.axes.map(({ name }) => plainName(name));
      return [{ name: `Path of ${runTitle(result, shown.run)}`, across, up, x: path.x, y: path.y }];
    });
  return (
    <>
      <Layer paint={paint} data={data} />
      <MovingPoints result={result} plane={plane} only={onMap ? inView : undefined} />
    </>
  );
}
