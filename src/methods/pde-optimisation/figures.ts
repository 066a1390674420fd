/** Figures that the open-loop solvers of PDEs share. */
import type { Vector } from '../../model/model';
import type { FieldFigure, LinesFigure, Series } from '../figure';

export type Plane = Pick<FieldFigure, 'x' | 'y'>;

export function fieldFigure(
  plane: Plane,
  title: string,
  caption: string,
  label: string,
  values: Vector,
): FieldFigure {
  const changesSign = values.some((value) => value < 0) && values.some((value) => value > 0);
  return {
    kind: 'field',
    title,
    caption,
    ...plane,
    label,
    values,
    ...(changesSign && { scale: 'diverging' }),
  };
}

export function countsFigure(size: string, caption: string, series: Series[]): LinesFigure {
  return {
    kind: 'lines',
    title: 'Iterations against size',
    caption,
    x: { label: size },
    y: { label: 'iterations' },
    // The axis starts at 0, so that a flat count looks flat.
    series: series.map((one, k) =>
      k ? one : { ...one, x: [...Array.from(one.x), NaN, one.x[0]], y: [...Array.from(one.y), NaN, 0] },
    ),
  };
}

const ARROWS_PER_AXIS = 9;

/** Arrows of a velocity field on a square, as strokes. One of the speed `fastest` is as long as they are apart. */
export function arrows(
  min: number,
  max: number,
  fastest: number,
  velocity: (x: number, y: number) => number[],
): number[] {
  const gap = (max - min) / ARROWS_PER_AXIS;
  return Array.from({ length: ARROWS_PER_AXIS ** 2 }, (_, k) => {
    const [x, y] = [k % ARROWS_PER_AXIS, Math.floor(k / ARROWS_PER_AXIS)].map(
      (place) => min + (place + 0.5) * gap,
    );
    const [a, b] = velocity(x, y).map((part) => (0.5 * gap * part) / fastest);
    if (!(Math.hypot(a, b) > 0.02 * gap)) return [];
    const barb = (side: number): number[] => [x + 0.4 * a + side * b, y + 0.4 * b - side * a];
    return [x - a, y - b, x + a, y + b, NaN, NaN, ...barb(0.3), x + a, y + b, ...barb(-0.3), NaN, NaN];
  }).flat();
}

const MOST_FRAMES = 51;

/** Indices spread over so many, the first and the last among them. */
export function framesAmong(count: number): number[] {
  const frames = Math.min(count, MOST_FRAMES);
  return Array.from({ length: frames }, (_, k) => Math.round((k * (count - 1)) / Math.max(1, frames - 1)));
}
