/** A grid of starts: multiples of shapes that run through the scenario's starts. */
import type { Vector } from '../../../model/model';
import { fromRows, rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { LowRankOptions } from './options';

export interface Family {
  /** A row per member, measured from the rest point. Shapes run fastest. */
  members: Matrix;
  shapes: number;
}

const shareOf = (k: number, count: number): number => (count > 1 ? k / (count - 1) : 0);

/** `starts` are measured from the rest point. Entries of unlike sign are always blended linearly. */
export function familyOf(
  starts: Vector[],
  sizes: number,
  shapes: number,
  options: Pick<LowRankOptions, 'blend' | 'smallestSize'>,
): Family {
  const profiles = Array.from({ length: shapes }, (_, k) => {
    const place = shapes === starts.length ? k : shareOf(k, shapes) * (starts.length - 1);
    const [from, to, share] = [starts[Math.floor(place)], starts[Math.ceil(place)], place % 1];
    return from.map((a, i) =>
      options.blend === 'geometric' && Math.sign(a) * Math.sign(to[i]) >= 0
        ? Math.sign(a) * Math.abs(a) ** (1 - share) * Math.abs(to[i]) ** share
        : a + share * (to[i] - a),
    );
  });
  const rows = Array.from({ length: sizes }, (_, k) => {
    const size = 1 - (1 - options.smallestSize) * shareOf(sizes - 1 - k, sizes);
    return profiles.map((profile) => profile.map((value) => size * value));
  });
  return { members: fromRows(rows.flat()), shapes };
}

/** The middles of `side` equal stretches. */
function middles(count: number, side: number): number[] {
  const length = Math.min(count, side);
  return Array.from({ length }, (_, k) => Math.floor(((k + 0.5) * count) / length));
}

/** Members whose mean stands for the family's, or for its extremes in size. */
export function sampleOf(
  { members, shapes }: Family,
  side: number,
  which: LowRankOptions['checkedSizes'] = 'spread',
): number[] {
  const count = members.rows / shapes;
  const sizes = which === 'ends' ? [...new Set([0, count - 1])] : middles(count, side);
  return sizes.flatMap((size) => middles(shapes, side).map((shape) => size * shapes + shape));
}

export const rowsOf = (M: Matrix, rows: number[]): Matrix => fromRows(rows.map((k) => rowOf(M, k)));
