import { type ReactElement, useCallback } from 'react';
import { toPixelX, toPixelY } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';

/** Dark on a light rim, so that they show on any colour. */
const PENS = [
  ['rgba(255, 255, 255, 0.75)', 3],
  ['#1c2430', 1.2],
] as const;

/** Lines over a map, from pairs x, y. A NaN lifts the pen. */
export function Strokes({ points }: { points: ArrayLike<number> }): ReactElement {
  const paint = useCallback<Paint>(
    (pen, frame) => {
      for (const [colour, width] of PENS) {
        pen.beginPath();
        for (let k = 0; k < points.length; k += 2) {
          if (Number.isNaN(points[k])) continue;
          const [x, y] = [toPixelX(frame, points[k]), toPixelY(frame, points[k + 1])];
          if (k === 0 || Number.isNaN(points[k - 2])) pen.moveTo(x, y);
          else pen.lineTo(x, y);
        }
        pen.strokeStyle = colour;
        pen.lineWidth = width;
        pen.stroke();
      }
    },
    [points],
  );
  return <Layer paint={paint} data={() => []} />;
}
