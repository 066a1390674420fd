import { type ReactElement, useCallback } from 'react';
import type { Picture } from '../../worker/protocol';
import { contourSegments, type Field, fieldAt } from '../plot/field';
import { traceSegments } from '../plot/field-layer';
import { Layer, type Paint } from '../plot/layer';

const HATCH = { lines: 90, pieces: 150 };
/** On a line the hatching lies under a curve, which must stay legible. */
const FAINT = 0.45;

/** Hatches the samples that lie in the obstacle. */
function hatch(context: Parameters<Paint>[0], frame: Parameters<Paint>[1], field: Field): void {
  const { x, y } = field;
  const [left, right] = [x[0], x[x.length - 1]];
  const [bottom, top] = [y[0], y[y.length - 1]];
  const { lines, pieces } = HATCH;
  const segments: number[] = [];
  for (let line = 0; line < lines; line++) {
    const at = (piece: number): [number, number] => [
      left + (right - left) * (piece / pieces),
      bottom + (top - bottom) * (piece / pieces + (2 * line) / lines - 1),
    ];
    const isInside = ([a, b]: [number, number]): boolean =>
      b >= bottom && b <= top && fieldAt(field, a, b) <= 0;
    for (let piece = 0; piece < pieces; piece++) {
      if (isInside(at(piece)) && isInside(at(piece + 1))) segments.push(...at(piece), ...at(piece + 1));
    }
  }
  traceSegments(context, frame, segments);
  context.lineWidth = 1;
  context.stroke();
}

/** The rims of the target and of the hatched obstacle in the slice, in a colour that shows on the maps or else in ink. */
export function TargetOutline({
  picture,
  colour,
}: {
  picture: Picture;
  colour?: string;
}): ReactElement | null {
  const paint = useCallback<Paint>(
    (context, frame, theme) => {
      const { nodes, targetMargin, obstacleMargin } = picture;
      const isLine = nodes.length < 2;
      context.strokeStyle = colour ?? theme.ink;
      if (isLine) context.globalAlpha = FAINT;
      for (const values of [targetMargin, obstacleMargin]) {
        if (!values) continue;
        // An interval of a line is drawn as a band of the plot's full height.
        const field = isLine
          ? {
              x: nodes[0],
              y: Float64Array.from(frame.yRange),
              values: Float64Array.from([...values, ...values]),
            }
          : { x: nodes[0], y: nodes[1], values };
        if (values === obstacleMargin) hatch(context, frame, field);
        traceSegments(context, frame, contourSegments(field, [0]));
        context.lineWidth = 2;
        context.stroke();
      }
    },
    [picture, colour],
  );
  return picture.targetMargin || picture.obstacleMargin ? <Layer paint={paint} /> : null;
}
