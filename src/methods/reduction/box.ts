/** The box of a reduced model, and the range of its controls, from the paths that it must hold. */
import type { ControlSpace, Vector } from '../../model/model';
import { type Axis, isBounded } from '../../numerics/axis';
import { relaxed } from './pilot';

function extent(points: Vector[], k: number): [number, number] {
  return points.reduce<[number, number]>(
    ([min, max], point) => [Math.min(min, point[k]), Math.max(max, point[k])],
    [Infinity, -Infinity],
  );
}

/** Widens an axis as little as it can to put a node at `anchor`. */
function withNodeAt(axis: Axis, anchor: number, nodes: number): Axis {
  const below = anchor - axis.min;
  const above = axis.max - anchor;
  if (!(below > 0 && above > 0)) return axis;
  const cells = nodes - 1;
  const spacingAt = (index: number): number => Math.max(below / index, above / (cells - index));
  const lower = Math.floor((cells * below) / (below + above));
  const index = spacingAt(lower) <= spacingAt(lower + 1) ? lower : lower + 1;
  const spacing = spacingAt(index);
  return { ...axis, min: anchor - index * spacing, max: anchor + (cells - index) * spacing };
}

export interface BoxShape {
  /** Added on each side, as a share of the width. */
  margin: number;
  /** No axis is narrower than this share of the widest. */
  leastWidth: number;
  nodes: number[];
  /** Gets a node if it lies in the box. */
  anchor?: Vector;
}

export function boxAround(
  points: Vector[],
  axes: Axis[],
  { margin, leastWidth, nodes, anchor }: BoxShape,
): Axis[] {
  const extents = axes.map((_, k) => extent(points, k));
  const widest = Math.max(...extents.map(([min, max]) => max - min));
  const size = Math.max(...extents.flat().map(Math.abs));
  return axes.map((axis, k) => {
    const [min, max] = extents[k];
    // A path that stands still gives no scale of its own.
    const width = Math.max(max - min, widest > 1e-9 * size ? leastWidth * widest : size || 1);
    const padding = (width - (max - min)) / 2 + margin * width;
    const padded = { ...axis, min: min - padding, max: max + padding };
    return anchor ? withNodeAt(padded, anchor[k], nodes[k]) : padded;
  });
}

/** Finite ranges around the controls in use. Bounds that are not much wider are kept as they are. */
export function controlRange(space: ControlSpace, used: Vector[]): Axis[] {
  return relaxed(space).axes.map((axis, j) => {
    const [least, most] = extent(used, j);
    const width = most - least > 1e-9 ? most - least : 0;
    if (isBounded(axis) && (space.set || axis.periodic || !width || axis.max - axis.min < 4 * width))
      return axis;
    const padding = width / 4 || 1;
    return { ...axis, min: Math.max(axis.min, least - padding), max: Math.min(axis.max, most + padding) };
  });
}
