import { type ReactElement, useCallback } from 'react';
import { linearLabel, type PlotAxis } from './axes';
import type { Field } from './field';
import { toPixelX, toPixelY } from './frame';
import { Layer, type Paint } from './layer';
import { Legend } from './lines';
import { Plot } from './plot';

interface Props {
  x: PlotAxis;
  y: PlotAxis;
  /** Its values are indices into `names`. */
  field: Field;
  names: string[];
}

/** From Paul Tol's colour-blind-safe sets, running from good to bad. */
const COLOURS = ['#4eb3a5', '#c9c9c9', '#eea140', '#a8325e', '#4477aa', '#999933'];

/** The pixels halfway between the nodes. */
const edgesOf = (nodes: ArrayLike<number>, toPixel: (value: number) => number): number[] =>
  Array.from({ length: nodes.length + 1 }, (_, k) =>
    Math.round(toPixel((nodes[Math.max(0, k - 1)] + nodes[Math.min(nodes.length - 1, k)]) / 2)),
  );

export function CategoryMap({ x, y, field, names }: Props): ReactElement {
  const paint = useCallback<Paint>(
    (pen, frame) => {
      const columns = edgesOf(field.x, (value) => toPixelX(frame, value));
      const rows = edgesOf(field.y, (value) => toPixelY(frame, value));
      const image = new OffscreenCanvas(frame.width, frame.height);
      const context = image.getContext('2d')!;
      field.values.forEach((category, k) => {
        if (Number.isNaN(category)) return;
        const [i, j] = [k % field.x.length, Math.floor(k / field.x.length)];
        context.fillStyle = COLOURS[category % COLOURS.length];
        context.fillRect(columns[i], rows[j], columns[i + 1] - columns[i], rows[j + 1] - rows[j]);
      });
      pen.drawImage(image, 0, 0);
    },
    [field],
  );
  const entries = names.flatMap((label, k) =>
    field.values.includes(k) ? [{ label, colour: COLOURS[k % COLOURS.length], points: true }] : [],
  );
  return (
    <>
      <Plot x={x} y={y}>
        <Layer
          paint={paint}
          data={() => [
            { name: 'Outcome', across: linearLabel(x), up: linearLabel(y), field, categories: names },
          ]}
        />
      </Plot>
      <Legend entries={entries} />
    </>
  );
}
