import type { ReactElement } from 'react';
import { linspace } from '../../numerics/axis';
import { type ColourScale, colourTable } from '../plot/colour-scale';
import { toDataY } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';
import { rowAt } from '../plot/samples';

const STOPS = 64;

function colouring({ min, max, ramp }: ColourScale): (value: number) => string {
  const table = colourTable(ramp);
  return (value) => {
    const at = 3 * Math.round(255 * Math.min(1, Math.max(0, (value - min) / (max - min) || 0)));
    return `rgb(${table.subarray(at, at + 3).join(', ')})`;
  };
}

interface Props {
  nodes: Float64Array;
  values: Float64Array;
  scale: ColourScale;
  /** The run's own colour. */
  rim: string;
}

/** The rod itself, coloured by its field, as wide as the plot below it. */
export function Rod({ nodes, values, scale, rim }: Props): ReactElement {
  const colourOf = colouring(scale);
  const stops = Array.from(linspace(nodes[0], nodes.at(-1)!, STOPS), (x) =>
    colourOf(rowAt(nodes, values, x)[0]),
  );
  return (
    <div
      className="rod"
      style={{ backgroundImage: `linear-gradient(to right, ${stops.join(', ')})`, borderColor: rim }}
    />
  );
}

/** The key to the rod's colours: a strip along the plot's own axis of values. */
export function RodKey({ scale }: { scale: ColourScale }): ReactElement {
  const paint: Paint = (context, frame) => {
    const colourOf = colouring(scale);
    context.lineCap = 'butt';
    context.lineWidth = 3;
    for (let y = 1; y < frame.height; y += 2) {
      context.beginPath();
      context.moveTo(1, y);
      context.lineTo(0.45 * frame.em, y);
      context.strokeStyle = colourOf(toDataY(frame, y));
      context.stroke();
    }
  };
  return <Layer paint={paint} />;
}
