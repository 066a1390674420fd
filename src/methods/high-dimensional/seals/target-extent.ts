/** The grid cuts a target back to the nodes in it, which is an error of first order. */
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { bisect } from '../../../numerics/scalar-search';
import { scatteredPoints } from './matching';

/** The ends of a chord of the target, as shares of the axis. */
export interface Chord {
  low: number;
  high: number;
}

export interface Extent {
  inside: Vector;
  /** Through that point, along each axis. */
  chords: Chord[];
  isBox: boolean;
}

/** Nothing if a short search finds no point of the target. */
export function targetExtent(model: Model): Extent | undefined {
  const { states, targetMargin } = model;
  if (!targetMargin) return undefined;
  const centre = Float64Array.from(states, ({ min, max }) => (min + max) / 2);
  let inside = [centre, ...scatteredPoints(model, 500)].reduce((a, b) =>
    targetMargin(b) < targetMargin(a) ? b : a,
  );
  // Each round of a compass search halves its step, which finds targets too small to hit by chance.
  for (let share = 0.25; share > 1e-3; share /= 2)
    for (const [k, { min, max }] of states.entries())
      for (const sign of [1, -1, 1, -1]) {
        const moved = inside.with(k, clamp(inside[k] + sign * share * (max - min), min, max));
        if (targetMargin(moved) < targetMargin(inside)) inside = moved;
      }
  if (!(targetMargin(inside) <= 0)) return undefined;
  const chords = states.map(({ min, max }, k) => {
    const margin = (coordinate: number): number => targetMargin(inside.with(k, coordinate));
    const [low, high] = [min, max].map(
      (end) => ((margin(end) > 0 ? bisect(margin, end, inside[k]) : end) - min) / (max - min),
    );
    return { low, high };
  });
  const nearCorner = inside.map((own, k) => {
    const { min, max } = states[k];
    return own + 0.99 * (min + chords[k].high * (max - min) - own);
  });
  return { inside, chords, isBox: targetMargin(nearCorner) <= 0 };
}

/** The share of the axis by which the chord is longer than the span of its nodes. */
export const lostLength = ({ low, high }: Chord, cells: number): number =>
  high - low - (Math.floor(high * cells + 1e-11) - Math.ceil(low * cells - 1e-11)) / cells;
