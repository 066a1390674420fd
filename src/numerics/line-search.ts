import { clamp } from './axis';
import { dot } from './dense';

type Vector = Float64Array;

/** Returns the value, and writes its gradient. */
export type Objective = (x: Vector, gradient: Vector) => number;

export interface Box {
  lower: Vector;
  upper: Vector;
}

export interface Descent {
  x: Vector;
  value: number;
  gradient: Vector;
}

const MOST_TRIALS = 40;
export const SUFFICIENT_FALL = 1e-4;

export function descentAt(objective: Objective, x: Vector): Descent {
  const gradient = new Float64Array(x.length);
  return { x, value: objective(x, gradient), gradient };
}

/** How many such steps fit in the box. */
export function roomAlong(x: Vector, step: Vector, { lower, upper }: Box): number {
  return step.reduce(
    (room, d, i) => (d ? Math.min(room, ((d > 0 ? upper : lower)[i] - x[i]) / d) : room),
    Infinity,
  );
}

/**
 * Along the line through `aim`: a point where the value has fallen enough and the slope's size is at most `flatness`
 * times the first (the strong Wolfe conditions), or failing that the lowest that was seen.
 */
export function wolfeSearch(
  objective: Objective,
  from: Descent,
  aim: Vector,
  { box, flatness = 0.9 }: { box?: Box; flatness?: number },
): Descent | undefined {
  const step = aim.map((value, i) => value - from.x[i]);
  const first = dot(from.gradient, step);
  const room = box ? Math.max(1, roomAlong(from.x, step, box)) : Infinity;
  let [short, long] = [
    { length: 0, slope: first },
    { length: Infinity, slope: NaN },
  ];
  let best: Descent | undefined;
  for (let trial = 0, length = 1; trial < MOST_TRIALS && first < 0; trial++) {
    const x = length === 1 ? aim : from.x.map((value, i) => value + length * step[i]);
    const point = descentAt(
      objective,
      box ? x.map((value, i) => clamp(value, box.lower[i], box.upper[i])) : x,
    );
    const slope = Number.isFinite(point.value) ? dot(point.gradient, step) : NaN;
    const isLower =
      point.value < Math.min(from.value + SUFFICIENT_FALL * length * first, best?.value ?? Infinity);
    if (isLower) best = point;
    if (isLower && (Math.abs(slope) <= -flatness * first || (length === room && slope < 0))) break;
    if (isLower && slope < 0) short = { length, slope };
    else long = { length, slope };
    const share = long.slope > 0 ? clamp(short.slope / (short.slope - long.slope), 0.05, 0.95) : 0.4;
    length =
      long.length < Infinity
        ? short.length + share * (long.length - short.length)
        : Math.min(room, 4 * length);
  }
  return best;
}
