import { type ReactElement, useLayoutEffect, useRef } from 'react';
import type { Dataset } from '../access/dataset';
import { usePlotData } from '../access/plot-data';
import { traced } from '../access/traced';
import { type Theme, useTheme } from '../app/theme';
import { type Frame, toPixelX, useFrame } from './frame';
import { type Pen, weighted } from './pen';

export type { Pen };

export type Paint = (context: Pen, frame: Frame, theme: Theme) => void;

const paintings = new WeakMap<HTMLCanvasElement, (pen: Pen) => void>();

/** Paints a layer's content again with another pen. False if the canvas is no layer. */
export function repaint(canvas: HTMLCanvasElement, pen: Pen): boolean {
  paintings.get(canvas)?.(pen);
  return paintings.has(canvas);
}

interface Props {
  paint: Paint;
  /** The numbers behind the painting. Without any in its card, the painted lines and dots are read back. */
  data?(): Dataset[];
}

/** A canvas that fills the frame, repainted whenever `paint` is a new function. */
export function Layer({ paint, data }: Props): ReactElement {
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
    paint(weighted(context, theme.weight), frame, theme);
    context.restore();
    paintings.set(canvas.current!, (pen) => paint(weighted(pen, theme.weight), frame, theme));
  }, [paint, frame, theme, width, height]);
  usePlotData(data ?? (() => traced((pen) => paint(pen, frame, theme), frame)), data ? 'plotted' : 'traced');
  return <canvas ref={canvas} className="layer" width={width} height={height} aria-hidden="true" />;
}

/** A vertical line at x. */
export function Cursor({ x }: { x: number }): ReactElement | null {
  const frame = useFrame();
  const left = toPixelX(frame, x);
  return left > 0 && left <= frame.width ? <div className="cursor" style={{ left }} /> : null;
}
