import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import type { FieldFigure, LinesFigure } from '../../figure';
import { SIDES } from './patches';
import type { LocalScheme } from './scheme';

const MOST_PIXELS = 201;
const PATHS = 55;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A drawn path moves by this share of the box at a time, and so far at most. */
const PATH = { stride: 0.01, steps: 200 };

/** A value per node, thinned for drawing. */
export function nodeFigure(
  grid: Grid,
  values: ArrayLike<number>,
  wording: Pick<FieldFigure, 'title' | 'caption' | 'label' | 'categories'>,
): FieldFigure {
  const inner = grid.counts[0] - 2;
  const count = Math.min(inner, MOST_PIXELS);
  const picks = Float64Array.from(
    { length: count },
    (_, k) => 1 + Math.round((k * (inner - 1)) / (count - 1)),
  );
  const [x, y] = grid.axes.map(({ name }, axis) => ({
    label: name,
    nodes: picks.map((k) => grid.coordinates[axis][k]),
  }));
  const thinned = new Float64Array(count ** 2).map(
    (_, k) => values[picks[k % count] + grid.strides[1] * picks[Math.floor(k / count)]],
  );
  return { kind: 'field', ...wording, x, y, values: thinned };
}

/** A node of several parts has the number after the last part's. */
function ownersOf(grid: Grid, parts: Int32Array[]): Int8Array {
  const owners = new Int8Array(grid.size).fill(-1);
  parts.forEach((nodes, part) =>
    nodes.forEach((node) => (owners[node] = owners[node] < 0 ? part : parts.length)),
  );
  return owners;
}

export function partsFigure(grid: Grid, parts: Int32Array[], names: string[], caption: string): FieldFigure {
  const owners = ownersOf(grid, parts);
  const categories = owners.includes(parts.length) ? [...names, 'overlap'] : names;
  return nodeFigure(grid, owners, { title: 'Parts', caption, label: 'part', categories });
}

function calmPath(scheme: LocalScheme, values: Vector, node: number): Vector[] {
  const { grid, model } = scheme;
  const f = new Float64Array(2);
  const path = [grid.point(node, new Float64Array(2))];
  for (let x = path[0]; path.length < PATH.steps; path.push(x)) {
    model.dynamics(x, scheme.bestControl(values, x), 0, f);
    const speed = Math.hypot(...grid.axes.map(({ min, max }, k) => f[k] / (max - min)));
    x = x.map((entry, k) => entry + (PATH.stride * f[k]) / speed);
    if (!(speed > 0 && grid.contains(x))) break;
  }
  return path;
}

export function pathsFigure(scheme: LocalScheme, values: Vector, patches: Int32Array[]): LinesFigure {
  const { grid } = scheme;
  const row = grid.counts[0];
  const index = (share: number): number => 1 + Math.floor((share % 1) * (row - 2));
  // On this lattice no two paths start in one row or column, where they would hide each other.
  const seeds = Array.from(
    { length: PATHS },
    (_, k) => index((k + 0.5) / PATHS) + row * index((k + 0.5) * GOLDEN),
  );
  return {
    kind: 'lines',
    title: 'Optimal field',
    caption: 'Paths of the feedback with the noise turned off, coloured by the patch in which they start.',
    x: { label: grid.axes[0].name },
    y: { label: grid.axes[1].name },
    series: patches.map((nodes, side) => {
      const points = seeds
        .filter((seed) => nodes.includes(seed))
        .flatMap((seed) => [...calmPath(scheme, values, seed), [NaN, NaN]]);
      return { name: SIDES[side], x: points.map((point) => point[0]), y: points.map((point) => point[1]) };
    }),
  };
}
