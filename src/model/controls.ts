/** The admissible controls: a box, narrowed perhaps to a list or a ball. */
import { type Axis, clamp, confine, displacement, isBounded, linspace } from '../numerics/axis';
import { bisect } from '../numerics/scalar-search';
import type { ControlSpace, Vector } from './model';

type Ball = { radius: number; center: number[] };

/** Replaces u by the nearest admissible control. */
export function admit({ axes, set }: ControlSpace, u: Vector): void {
  if (set?.kind === 'list') u.set(nearestVector(axes, set.vectors, u));
  else if (set?.kind === 'ball') projectOnBall(axes, set, u);
  else for (let j = 0; j < axes.length; j++) u[j] = confine(axes[j], u[j]);
}

/** The admissible control nearest to zero. */
export function restControl(space: ControlSpace): Vector {
  const u = new Float64Array(space.axes.length);
  admit(space, u);
  return u;
}

/** `counts[j]` samples along axis j, in every combination. An unbounded axis is held at its rest value. */
export function sampleControls(space: ControlSpace, counts: number[]): Vector[] {
  const { axes, set } = space;
  if (set?.kind === 'list') return set.vectors.map((vector) => Float64Array.from(vector));
  if (set?.kind === 'ball') return sampleBall(space, set, counts);
  return combinations(axes.map((axis, j) => sampleAxis(axis, counts[j])));
}

function sampleAxis(axis: Axis, count: number): Vector {
  if (!isBounded(axis) || axis.min === axis.max) return Float64Array.of(confine(axis, 0));
  if (axis.periodic) return linspace(axis.min, axis.max, count + 1).subarray(0, count);
  return linspace(axis.min, axis.max, count);
}

function combinations(samples: Vector[]): Vector[] {
  let points: number[][] = [[]];
  for (const values of samples) {
    points = Array.from(values).flatMap((value) => points.map((point) => [...point, value]));
  }
  return points.map((point) => Float64Array.from(point));
}

/** A cube of samples, each of its concentric shells drawn in to a sphere. */
function sampleBall(space: ControlSpace, { radius, center }: Ball, counts: number[]): Vector[] {
  const cube = combinations(center.map((_, j) => linspace(-1, 1, counts[j])));
  const distinct = new Map<string, Vector>();
  for (const point of [new Float64Array(center.length), ...cube]) {
    const length = Math.hypot(...point);
    const scale = length && (radius * Math.max(...point.map(Math.abs))) / length;
    const u = point.map((value, j) => center[j] + scale * value);
    admit(space, u);
    distinct.set(u.join(), u);
  }
  return [...distinct.values()];
}

function nearestVector(axes: Axis[], vectors: number[][], u: Vector): number[] {
  let nearest = vectors[0];
  let least = Infinity;
  for (const vector of vectors) {
    let distance = 0;
    for (let j = 0; j < axes.length; j++) distance += displacement(axes[j], u[j], vector[j]) ** 2;
    if (distance < least) [nearest, least] = [vector, distance];
  }
  return nearest;
}

/** Entry j of the point that lies `share` of the way from the centre to u, clipped to the box. */
function towards(axes: Axis[], center: number[], u: Vector, share: number, j: number): number {
  return clamp(share === 1 ? u[j] : center[j] + share * (u[j] - center[j]), axes[j].min, axes[j].max);
}

function distanceAt(axes: Axis[], center: number[], u: Vector, share: number): number {
  let squared = 0;
  for (let j = 0; j < axes.length; j++) squared += (towards(axes, center, u, share, j) - center[j]) ** 2;
  return Math.sqrt(squared);
}

function projectOnBall(axes: Axis[], { radius, center }: Ball, u: Vector): void {
  let squared = 0;
  for (let j = 0; j < axes.length; j++) {
    if (axes[j].periodic) u[j] = confine(axes[j], u[j]);
    squared += (u[j] - center[j]) ** 2;
  }
  let share = 1;
  if (distanceAt(axes, center, u, 1) > radius) {
    share = Math.min(1, radius / Math.sqrt(squared));
    // Where the box cuts in, the plain scaling misses the sphere.
    if (Math.abs(distanceAt(axes, center, u, share) - radius) > 1e-14 * radius) {
      share = bisect((trial) => distanceAt(axes, center, u, trial) - radius, 1, 0);
    }
  }
  for (let j = 0; j < axes.length; j++) u[j] = towards(axes, center, u, share, j);
}
