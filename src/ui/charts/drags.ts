/** A drag over the unit disk, as formulas: a curve in s, or from the edge a motion of the domain. */
import { linspace } from '../../numerics/axis';
import { Tape } from '../../numerics/tape';
import { formulaOf } from '../stage/sketch';

const EDGE = 0.9;
const SAMPLES = 65;
const brief = (value: number): number => Number(value.toFixed(2));

export const startsAtEdge = ([first]: number[][]): boolean => Math.hypot(...first) > EDGE;

/** By arc length, and drawn back from the edge, so that a band about it fits in the disk. */
export function curveFormulas(points: number[][]): string[] {
  const tape = new Tape();
  let length = 0;
  points.forEach(([x, y], k) => {
    if (k > 0) length += Math.hypot(x - points[k - 1][0], y - points[k - 1][1]);
    const shrink = Math.min(1, EDGE / Math.hypot(x, y));
    tape.add(length, Float64Array.of(shrink * x, shrink * y));
  });
  const at = new Float64Array(2);
  return [0, 1].map((axis) =>
    formulaOf(
      linspace(0, length, SAMPLES).map((along) => (tape.read(along, at), at[axis])),
      's',
      0,
      1,
    ),
  );
}

/** The drag's direction, fading with the distance from where it began. */
export function motionFormulas(points: number[][]): string[] {
  const [from, to] = [points[0], points.at(-1)!];
  const [x, y] = from.map((value) => `${value < 0 ? '+' : '-'} ${Math.abs(brief(value))}`);
  return [0, 1].map((axis) => `${brief(to[axis] - from[axis])}*exp(-4*((x ${x})^2 + (y ${y})^2))`);
}
