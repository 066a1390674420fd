/** A named interval. On a periodic axis `max` is the same point as `min`. */
export interface Axis {
  name: string;
  min: number;
  max: number;
  periodic: boolean;
}

export function isBounded(axis: Axis): boolean {
  return Number.isFinite(axis.min) && Number.isFinite(axis.max);
}

export function clamp(value: number, min: number, max: number): number {
  return value < min ? min : value > max ? max : value;
}

/** Wraps on a periodic axis and clamps on any other. */
export function confine(axis: Axis, value: number): number {
  if (!axis.periodic) return clamp(value, axis.min, axis.max);
  if (value >= axis.min && value <= axis.max) return value;
  const period = axis.max - axis.min;
  return value - period * Math.floor((value - axis.min) / period);
}

/** `to - from`, the short way round on a periodic axis. */
export function displacement(axis: Axis, from: number, to: number): number {
  if (!axis.periodic) return to - from;
  const period = axis.max - axis.min;
  return to - from - period * Math.round((to - from) / period);
}

/** Both ends are hit exactly, and so is 0 in the middle of a symmetric interval. */
export function linspace(min: number, max: number, count: number): Float64Array {
  if (count === 1) return Float64Array.of((min + max) / 2);
  const last = count - 1;
  return Float64Array.from({ length: count }, (_, i) =>
    i === 0 ? min : i === last ? max : (min * (last - i) + max * i) / last,
  );
}
