import { type ReactElement, useLayoutEffect, useRef } from 'react';
import { type Theme, useTheme } from '../app/theme';
import { type Frame, toPixelX, useFrame } from './frame';

type Styles = 'fillStyle' | 'strokeStyle' | 'lineWidth' | 'lineCap' | 'globalAlpha' | 'setLineDash';
type Outlines = 'beginPath' | 'moveTo' | 'lineTo' | 'closePath';

/** The part of a canvas that a layer may use, because it can also be written as SVG. */
export interface Pen extends Pick<CanvasRenderingContext2D, Styles | Outlines> {
  arc(x: number, y: number, radius: number, from: number, to: number): void;
  fill(): void;
  stroke(): void;
  drawImage(image: OffscreenCanvas, x: number, y: number): void;
}

export type Paint = (context: Pen, frame: Frame, theme: Theme) => void;

const paintings = new WeakMap<HTMLCanvasElement, (pen: Pen) => void>();

/** Paints a layer's content again with another pen. False if the canvas is no layer. */
export function repaint(canvas: HTMLCanvasElement, pen: Pen): boolean {
  paintings.get(canvas)?.(pen);
  return paintings.has(canvas);
}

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
    paintings.set(canvas.current!, (pen) => paint(pen, frame, theme));
  }, [paint, frame, theme, width, height]);
  return <canvas ref={canvas} className="layer" width={width} height={height} aria-hidden="true" />;
}

/** A vertical line at x. */
export function Cursor({ x }: { x: number }): ReactElement | null {
  const frame = useFrame();
  const left = toPixelX(frame, x);
  return left > 0 && left <= frame.width ? <div className="cursor" style={{ left }} /> : null;
}
