import type { Expr } from '../../formula/tree';
import { clamp } from '../../numerics/axis';
import { along, type Point, ratesOf, valueOf } from './mechanics';
import type { Staging } from './staging';

export interface Motion {
  velocity(point: Point): number[];
  /** The velocity that is left with the controls at rest, averaged over all headings. */
  drift(point: Point): number[];
}

export function motionOf({ cast: { x, y, heading }, plant }: Staging): Motion {
  const rates = ratesOf(plant);
  const parts = [x, y].map((role) => along(role as Expr, rates));
  const velocity = (point: Point): number[] => parts.map((part) => valueOf(part, point));
  const atRest = plant.controls.map(({ name, min, max }): [string, number] => [name, clamp(0, min, max)]);
  const turning = plant.controls.filter(({ periodic }) => periodic).map(({ name }) => name);
  if (heading?.kind === 'variable') turning.push(heading.name);
  return {
    velocity,
    drift(point) {
      const [ahead, astern] = [0, Math.PI].map((angle) =>
        velocity(new Map([...point, ...atRest, ...turning.map((name): [string, number] => [name, angle])])),
      );
      return ahead.map((part, k) => (part + astern[k]) / 2);
    },
  };
}
