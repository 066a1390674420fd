import { type ReactElement, useCallback } from 'react';
import type { Picture } from '../../worker/protocol';
import { contourSegments } from '../plot/field';
import { traceSegments } from '../plot/field-layer';
import { Layer, type Paint } from '../plot/layer';

/** The rim of the target in the slice, in a colour that shows on the maps or else in ink. */
export function TargetOutline({
  picture,
  colour,
}: {
  picture: Picture;
  colour?: string;
}): ReactElement | null {
  const paint = useCallback<Paint>(
    (context, frame, theme) => {
      const { nodes, targetMargin } = picture;
      if (!targetMargin) return;
      traceSegments(context, frame, contourSegments({ x: nodes[0], y: nodes[1], values: targetMargin }, [0]));
      context.strokeStyle = colour ?? theme.ink;
      context.lineWidth = 2;
      context.stroke();
    },
    [picture, colour],
  );
  return picture.targetMargin ? <Layer paint={paint} /> : null;
}
