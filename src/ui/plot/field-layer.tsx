import { ticks } from 'd3-array';
import { type ReactElement, useCallback } from 'react';
import { type ColourScale, colourTable } from './colour-scale';
import { blend, contourSegments, type Field } from './field';
import { type Frame, toDataX, toDataY, toPixelX, toPixelY } from './frame';
import { Layer, type Paint, type Pen } from './layer';
import { locate } from './range';

const CONTOUR_COUNT = 12;
/** Regions without a finite value are a translucent grey, hatched where it is infinite. */
const GREY = 135;
const OPACITY = { unknown: 70, hatch: 170, betweenHatches: 25 };

/** The field is told to the card by whoever knows its name. */
const noData = (): [] => [];

function rasterize(field: Field, { min, max, ramp }: ColourScale, frame: Frame): ImageData {
  const image = new ImageData(frame.width, frame.height);
  const { data } = image;
  const colours = colourTable(ramp);
  const columns = Array.from({ length: frame.width }, (_, k) => locate(field.x, toDataX(frame, k + 0.5)));
  for (let row = 0, at = 0; row < frame.height; row++) {
    const [j, t] = locate(field.y, toDataY(frame, row + 0.5));
    for (let column = 0; column < frame.width; column++, at += 4) {
      const value = blend(field, columns[column][0], columns[column][1], j, t);
      if (Number.isFinite(value)) {
        const colour = 3 * Math.round(255 * Math.min(1, Math.max(0, (value - min) / (max - min))));
        data[at] = colours[colour];
        data[at + 1] = colours[colour + 1];
        data[at + 2] = colours[colour + 2];
        data[at + 3] = 255;
      } else {
        data[at] = data[at + 1] = data[at + 2] = GREY;
        const hatched = (row + column) % 8 < 2 ? OPACITY.hatch : OPACITY.betweenHatches;
        data[at + 3] = Number.isNaN(value) ? OPACITY.unknown : hatched;
      }
    }
  }
  return image;
}

export function FieldLayer({ field, scale }: { field: Field; scale: ColourScale }): ReactElement {
  const paint = useCallback<Paint>(
    (context, frame) => {
      const buffer = new OffscreenCanvas(frame.width, frame.height);
      buffer.getContext('2d')!.putImageData(rasterize(field, scale, frame), 0, 0);
      context.drawImage(buffer, 0, 0);
    },
    [field, scale],
  );
  return <Layer paint={paint} data={noData} />;
}

export function traceSegments(context: Pen, frame: Frame, segments: number[]): void {
  context.beginPath();
  for (let k = 0; k < segments.length; k += 4) {
    context.moveTo(toPixelX(frame, segments[k]), toPixelY(frame, segments[k + 1]));
    context.lineTo(toPixelX(frame, segments[k + 2]), toPixelY(frame, segments[k + 3]));
  }
}

export function ContourLayer({
  field,
  scale,
  colour,
}: {
  field: Field;
  scale: ColourScale;
  colour: string;
}): ReactElement {
  const paint = useCallback<Paint>(
    (context, frame) => {
      const levels = ticks(scale.min, scale.max, CONTOUR_COUNT).filter(
        (level) => level > scale.min && level < scale.max,
      );
      traceSegments(context, frame, contourSegments(field, levels));
      context.lineCap = 'butt';
      context.strokeStyle = colour;
      context.stroke();
    },
    [field, scale, colour],
  );
  return <Layer paint={paint} data={noData} />;
}
