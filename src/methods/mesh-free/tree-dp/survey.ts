/** What a few trial paths tell about the set that the tree will fill. */
import type { Vector } from '../../../model/model';
import { dot } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import { pod } from '../../reduction/pod';
import { distance } from '../../reduction/subspace';
import type { Euler } from './euler';
import type { Keys } from './node-set';

const PATHS = 6;
const SAMPLES_PER_PATH = 8;
const MOST_OWN_KEYS = 4;
const MOST_DIRECTIONS = 6;

/** The plane in which the tree is drawn. */
export interface Plane {
  labels: [string, string];
  place(x: Vector, keys: Vector, t: number, axis: 0 | 1): number;
}

export interface Survey {
  keys: Keys;
  plane: Plane;
  /** How far apart the controls typically take a state in one step. */
  spread: number;
}

const spaced = <Item>(items: Item[], count: number): Item[] =>
  items.filter((_, k) => k % Math.ceil(items.length / count) === 0);

function keysOf(weights: Vector, start: Vector, snapshots: Vector[]): Keys {
  if (weights.length <= MOST_OWN_KEYS) {
    const scales = weights.map(Math.sqrt);
    const write = (x: Vector, keys: Vector): void => {
      for (let i = 0; i < x.length; i++) keys[i] = scales[i] * x[i];
    };
    return { count: weights.length, complete: true, write };
  }
  const offsets = snapshots.map((x) => x.map((entry, i) => entry - start[i]));
  const modes = offsets.some((x) => x.some(Boolean)) ? pod(offsets, weights, MOST_DIRECTIONS).modes : [];
  const rows = modes.map((mode) => mode.map((entry, i) => entry * weights[i]));
  const write = (x: Vector, keys: Vector): void => {
    for (let k = 0; k < rows.length; k++) keys[k] = dot(rows[k], x);
  };
  return { count: rows.length, complete: false, write };
}

function planeOf({ model: { states, field } }: Euler, { complete, count }: Keys): Plane {
  if (states.length === 1)
    return { labels: ['t', states[0].name], place: (x, _, t, axis) => (axis ? x[0] : t) };
  if (complete && !field)
    return { labels: [states[0].name, states[1].name], place: (x, _, _t, axis) => x[axis] };
  return {
    labels: ['first principal direction', 'second principal direction'],
    place: (_, keys, _t, axis) => (axis < count ? keys[axis] : 0),
  };
}

export function* survey(
  euler: Euler,
  start: Vector,
  controls: Vector[],
  steps: number,
): Generator<void, Survey, void> {
  const { weights } = euler.model;
  const random = new Random(1);
  const snapshots: Vector[] = [];
  const spreads: number[] = [];
  const extremes = [controls[0], controls[controls.length - 1]];
  for (let path = 0; path < PATHS; path++) {
    let held = extremes[path % 2];
    const sequence = Array.from({ length: steps }, () => {
      if (path >= 2 && random.uniform() < 4 / steps)
        held = controls[Math.floor(random.uniform() * controls.length)];
      return held;
    });
    const { states } = euler.replay(start, sequence);
    for (const [n, x] of spaced([...states.entries()], SAMPLES_PER_PATH)) {
      const ends = [...spaced(controls, 3), extremes[1]].flatMap((u) => {
        const end = new Float64Array(x.length);
        return euler.advance(x, u, Math.min(n, steps - 1) * euler.step, end) === 'broken' ? [] : [end];
      });
      spreads.push(Math.max(0, ...ends.map((end) => distance(weights, ends[0], end))));
      snapshots.push(x);
    }
    yield;
  }
  const sizes = spreads.filter((size) => size > 0 && size < Infinity).toSorted((a, b) => a - b);
  // A path on its way to blowing up would claim all the directions.
  const tame = snapshots.filter((x) => distance(weights, start, x) < 1e100);
  const keys = keysOf(weights, start, tame);
  return { keys, plane: planeOf(euler, keys), spread: sizes[sizes.length >> 1] ?? 0 };
}
