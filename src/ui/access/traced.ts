import { type Frame, toDataX, toDataY } from '../plot/frame';
import type { Pen } from '../plot/pen';
import type { Curve } from './dataset';

/** The lines and dots that a layer paints, read back in the units of its axes. */
export function traced(paint: (pen: Pen) => void, frame: Frame): Curve[] {
  const [across, up] = frame.labels ?? ['across', 'up'];
  const blank = (name: string): Curve & { x: number[]; y: number[] } => ({ name, across, up, x: [], y: [] });
  const [dots, lines] = [blank('Marked points'), blank('Drawn lines')];
  const into =
    (curve: typeof dots) =>
    (x: number, y: number): void => {
      curve.x.push(toDataX(frame, x));
      curve.y.push(toDataY(frame, y));
    };
  const ignore = (): void => undefined;
  paint({
    fillStyle: '',
    strokeStyle: '',
    lineWidth: 1,
    lineCap: 'round',
    globalAlpha: 1,
    moveTo: into(lines),
    lineTo: into(lines),
    arc: into(dots),
    setLineDash: ignore,
    beginPath: ignore,
    closePath: ignore,
    fill: ignore,
    stroke: ignore,
    drawImage: ignore,
  });
  return [dots, lines].filter(({ x }) => x.length > 0);
}
