import { type ReactElement, useMemo } from 'react';
import type { Picture } from '../../worker/protocol';
import { runColour, useTheme } from '../app/theme';
import { plotAxis } from '../plot/axes';
import type { ColourScale } from '../plot/colour-scale';
import type { Field } from '../plot/field';
import { HeatMap } from '../plot/heat-map';
import { Cursor } from '../plot/layer';
import { Legend, line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { padded } from '../plot/range';
import { rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { useChosenFlights } from '../state/selectors';
import { useLab } from '../state/store';
import './maps.css';
import { Paths } from './paths';
import { type Plane, usePicturePlane } from './plane';
import { StartHandles } from './start-handles';
import { SupportDisc } from './support-disc';
import { TargetOutline } from './target-outline';

export interface SlicePlotProps {
  result: Result;
  picture: Picture;
  values: Float64Array;
  label: string;
  scale: ColourScale;
  contours?: boolean;
}

export function useField({ nodes }: Picture, values: Float64Array): Field {
  return useMemo(() => ({ x: nodes[0], y: nodes[1], values }), [nodes, values]);
}

const UNREACHABLE = '∞: no control will do';

function StateCursor({
  result,
  plane,
  run,
}: {
  result: Result;
  plane: Plane;
  run: number;
}): ReactElement | undefined {
  const flight = useChosenFlights(result).find((shown) => shown.run === run)?.flight;
  const time = useLab(({ view }) => view.time);
  return flight && <Cursor x={rowAt(flight.times, flight.path, time, plane.chart)[0]} />;
}

function Curve({ result, picture, values, label, scale }: SlicePlotProps): ReactElement {
  const plane = usePicturePlane(result, picture);
  const colour = runColour(useTheme(), picture.run);
  const traces = useMemo(() => [line(picture.nodes[0], values, { colour })], [picture, values, colour]);
  return (
    <>
      <Plot
        x={plotAxis(picture.chart[0])}
        y={{ label, range: padded([scale.min, scale.max]) }}
        traces={traces}
      >
        <TargetOutline picture={picture} />
        <StateCursor result={result} plane={plane} run={picture.run} />
        <StartHandles result={result} plane={plane} />
      </Plot>
      {(scale.hasInfinite || scale.hasUnknown) && (
        <Legend
          entries={[{ label: `gaps: ${scale.hasInfinite ? UNREACHABLE : 'unknown'}`, colour, dash: 1 }]}
        />
      )}
    </>
  );
}

function PlaneMap({ result, picture, values, label, scale, contours }: SlicePlotProps): ReactElement {
  const plane = usePicturePlane(result, picture);
  const field = useField(picture, values);
  const [x, y] = picture.axes.map((k) => plotAxis(picture.chart[k]));
  return (
    <HeatMap x={x} y={y} label={label} field={field} scale={scale} contours={contours} infinite={UNREACHABLE}>
      <TargetOutline picture={picture} colour="#fff" />
      <Paths result={result} plane={plane} onMap />
      {picture.support && <SupportDisc {...picture.support} />}
      <StartHandles result={result} plane={plane} />
    </HeatMap>
  );
}

/** A function of the state: a curve in one dimension, else a heat map under the closed-loop path. */
export function SlicePlot(props: SlicePlotProps): ReactElement {
  return props.picture.axes.length === 1 ? <Curve {...props} /> : <PlaneMap {...props} />;
}
