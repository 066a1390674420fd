import { type ReactElement, useMemo } from 'react';
import type { StudySummary } from '../../study/results';
import type { Curve } from '../access/dataset';
import { runColour, useTheme } from '../app/theme';
import { paintPath } from '../maps/paint-path';
import type { PlotAxis } from '../plot/axes';
import { type ColourScale, signedScale } from '../plot/colour-scale';
import { HeatMap } from '../plot/heat-map';
import { Layer, type Paint } from '../plot/layer';
import { Legend } from '../plot/lines';
import { Plot } from '../plot/plot';
import { around, extent, padded } from '../plot/range';
import { rowAt } from '../plot/samples';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { useChosenFlights, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { Placeholder } from '../widgets/card';
import { plainName } from '../widgets/format';
import { Poking } from './poking';
import { Rod, RodKey } from './rod';

interface Props {
  result: Result;
  field: NonNullable<StudySummary['field']>;
}

const spaceAxis = ({ name, nodes }: Props['field']['space'][number]): PlotAxis => ({
  label: plainName(name),
  range: extent([nodes]),
});

/** The field of the run in view, with one colour scale for all times. */
function useColouredField(
  result: Result,
): { times: Float64Array; profiles: Float64Array; scale: ColourScale } | undefined {
  const inView = useRunInView(result);
  const flights = useChosenFlights(result);
  const theme = useTheme(({ name }) => name);
  return useMemo(() => {
    const { times, profiles } = flights.find(({ run }) => run === inView)?.flight ?? {};
    return times && profiles && { times, profiles, scale: signedScale(profiles, 'field', theme) };
  }, [flights, inView, theme]);
}

/** The rod of the run in view, over every run's profile. */
export function Profile({ result, field }: Props): ReactElement {
  const flights = useChosenFlights(result);
  const inView = useRunInView(result);
  const time = useLab(({ view }) => view.time);
  const range = useMemo(() => {
    const reach = (shown: typeof flights): ReturnType<typeof extent> =>
      extent(shown.flatMap(({ flight }) => [flight.profiles ?? [], flight.referenceProfiles ?? []]));
    return padded(around(reach(flights.filter(({ run }) => run === inView)), reach(flights), 1));
  }, [flights, inView]);
  const [{ name, nodes }] = field.space;
  const coloured = useColouredField(result);
  const rim = useTheme((theme) => runColour(theme, inView));
  const tracked = flights.find(({ flight }) => flight.referenceProfiles)?.flight;

  const paint: Paint = (context, frame, theme) => {
    const axis = { name, min: -Infinity, max: Infinity, periodic: false };
    function trace(times: Float64Array, rows: Float64Array, colour: string): void {
      paintPath(
        context,
        frame,
        { x: nodes, y: rowAt(times, rows, time), axes: [axis, axis] },
        { colour, width: 0.2 },
      );
    }
    for (const { run, flight } of flights.toSorted(
      (a, b) => Number(a.run === inView) - Number(b.run === inView),
    )) {
      if (flight.profiles) trace(flight.times, flight.profiles, runColour(theme, run));
    }
    context.setLineDash([7, 8]);
    if (tracked?.referenceProfiles) trace(tracked.times, tracked.referenceProfiles, theme.ink);
  };
  const data = (): Curve[] =>
    flights.flatMap(({ run, flight: { times, profiles } }) =>
      profiles
        ? [
            {
              name: runTitle(result, run),
              across: plainName(name),
              up: plainName(field.name),
              x: nodes,
              y: rowAt(times, profiles, time),
            },
          ]
        : [],
    );
  return (
    <>
      {coloured && (
        <Rod
          nodes={nodes}
          values={rowAt(coloured.times, coloured.profiles, time)}
          scale={coloured.scale}
          rim={rim}
        />
      )}
      <Plot x={spaceAxis(field.space[0])} y={{ label: plainName(field.name), range }}>
        {coloured && <RodKey scale={coloured.scale} />}
        <Layer paint={paint} data={data} />
        {coloured && (
          <Poking
            result={result}
            heightAt={(x) => rowAt(nodes, rowAt(coloured.times, coloured.profiles, time), x)[0]}
          />
        )}
      </Plot>
      {tracked && <Legend entries={[{ label: 'reference', dash: 1 }]} />}
    </>
  );
}

/** The field of the run in view on a rectangle. */
export function Plate({ result, field }: Props): ReactElement {
  const time = useLab(({ view }) => view.time);
  const shown = useColouredField(result);
  if (!shown) return <Placeholder>No closed loop to show.</Placeholder>;
  const { times, profiles, scale } = shown;
  const [x, y] = field.space;
  return (
    <HeatMap
      x={spaceAxis(x)}
      y={spaceAxis(y)}
      label={plainName(field.name)}
      field={{ x: x.nodes, y: y.nodes, values: rowAt(times, profiles, time) }}
      scale={scale}
    >
      <Poking result={result} />
    </HeatMap>
  );
}
