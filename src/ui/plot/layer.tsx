import { type ReactElement, useLayoutEffect, useRef } from 'react';
import { type Theme, useTheme } from '../app/theme';
import { type Frame, toPixelX, useFrame } from './frame';

export type Paint = (context: CanvasRenderingContext2D, frame: Frame, theme: Theme) => void;

/** A canvas that fills the frame, repainted whenever `paint` is a new function. */
export function Layer({ paint }: { paint: Paint }): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const frame = useFrame();
  const theme = useTheme();
  const width = Math.round(frame.width * devicePixelRatio);
  const height = Math.round(frame.height * devicePixelRatio);
  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    context.clearRect(0, 0, width, height);
    context.save();
    context.scale(width / frame.width, height / frame.height);
    context.lineJoin = context.lineCap = 'round';
    paint(context, frame, theme);
    context.restore();
  }, [paint, frame, theme, width, height]);
  return <canvas ref={canvas} className="layer" width={width} height={height} aria-hidden="true" />;
}

/** A vertical line at x. */
export function Cursor({ x }: { x: number }): ReactElement | null {
  const frame = useFrame();
  const left = toPixelX(frame, x);
  return left > 0 && left <= frame.width ? <div className="cursor" style={{ left }} /> : null;
}
