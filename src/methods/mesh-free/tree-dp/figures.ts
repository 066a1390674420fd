import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import type { FieldFigure, Figure, LinesFigure, Series } from '../../figure';
import { controlFigures } from '../../trajectory/history-figure';
import type { Tree } from './tree';

const MOST_POINTS = 2500;
const MOST_BINNED = 200_000;
const MOST_FRAMES = 40;
const BANDS = 3;

export const timeOf = ({ design }: Tree, n: number): number => n * design.euler.step;

/** Visits about `most` nodes, evenly through the order of birth. */
function sample(tree: Tree, most: number, visit: (node: number, level: number) => void): void {
  const stride = Math.ceil(tree.count / most);
  for (let k = 0, level = 0; k * stride < tree.count; k++) {
    // The offset keeps the stride from picking the same branch of every parent.
    const node = Math.min(k * stride + Math.floor(((k * 0.618034) % 1) * stride), tree.count - 1);
    while (node >= tree.levels[level + 1]) level++;
    if (Number.isFinite(tree.places[2 * node] + tree.places[2 * node + 1])) visit(node, level);
  }
}

/** The nodes as pixels, each with the colour of its oldest node. */
export function nodeMap(
  tree: Tree,
  label: string,
  caption: string,
  colour: (node: number, level: number) => number,
): FieldFigure {
  const { places, design } = tree;
  const size = Math.round(Math.min(160, Math.max(60, Math.sqrt(tree.count))));
  const [x, y] = [0, 1].map((axis) => {
    let [min, max] = [Infinity, -Infinity];
    sample(tree, MOST_BINNED, (node) => {
      min = Math.min(min, places[2 * node + axis]);
      max = Math.max(max, places[2 * node + axis]);
    });
    const margin = 0.04 * (max - min || Math.abs(max) || 1);
    const isTime = axis === 0 && design.start.length === 1;
    const nodes = isTime
      ? linspace(0, design.euler.model.horizon.time, Math.min(design.steps + 1, size))
      : linspace(min - margin, max + margin, size);
    return { label: design.plane.labels[axis], nodes };
  });
  const pixel = ({ nodes }: typeof x, place: number): number =>
    Math.round((place - nodes[0]) / (nodes[1] - nodes[0]));
  const values = new Float64Array(x.nodes.length * size).fill(NaN);
  sample(tree, MOST_BINNED, (node, level) => {
    const at = pixel(x, places[2 * node]) + x.nodes.length * pixel(y, places[2 * node + 1]);
    if (Number.isNaN(values[at])) values[at] = colour(node, level);
  });
  return { kind: 'field', title: 'Values on the tree', caption, label, x, y, values, standsFor: 'value' };
}

function cloudFigure(tree: Tree, path?: Vector[]): LinesFigure {
  const { plane, keys: layout } = tree.design;
  const nodes = { name: 'nodes', x: [] as number[], y: [] as number[], style: 'points' as const };
  sample(tree, MOST_POINTS, (node) => {
    nodes.x.push(tree.places[2 * node]);
    nodes.y.push(tree.places[2 * node + 1]);
  });
  const keys = new Float64Array(layout.count);
  const along = (states: Vector[], axis: 0 | 1): number[] =>
    states.map((x, n) => {
      layout.write(x, keys);
      return plane.place(x, keys, timeOf(tree, n), axis);
    });
  const best: Series[] = path ? [{ name: 'best path', x: along(path, 0), y: along(path, 1), run: 1 }] : [];
  const shown = nodes.x.length < tree.count ? `${nodes.x.length} of the` : 'All';
  return {
    kind: 'lines',
    title: 'The tree',
    caption: `${shown} ${tree.count} nodes: only states that the controls can reach are ever visited.`,
    x: { label: plane.labels[0] },
    y: { label: plane.labels[1] },
    series: [{ ...nodes, run: 0 }, ...best],
  };
}

/** The cloud again, in bands of V, as it has grown by each time. */
function replayFigure(tree: Tree, values: Vector, cloud: LinesFigure): Figure[] {
  const { steps, euler } = tree.design;
  const ranked: { node: number; level: number; value: number }[] = [];
  sample(tree, MOST_POINTS, (node, level) => {
    if (Number.isFinite(values[node])) ranked.push({ node, level, value: euler.model.sign * values[node] });
  });
  ranked.sort((a, b) => a.value - b.value);
  if (ranked.length < BANDS) return [];
  const bands = Array.from({ length: BANDS }, (_, b) =>
    ranked.slice((b * ranked.length) / BANDS, ((b + 1) * ranked.length) / BANDS),
  );
  const along = (band: typeof ranked, axis: number, upTo: number = steps): Vector =>
    Float64Array.from(band, ({ node, level }) => (level <= upTo ? tree.places[2 * node + axis] : NaN));
  const levels = Array.from(linspace(0, steps, Math.min(steps, MOST_FRAMES) + 1), Math.round);
  const series = bands.map((band): Series => ({
    name: `V from ${brief(band[0].value)} to ${brief(band.at(-1)!.value)}`,
    style: 'points',
    x: along(band, 0),
    y: along(band, 1),
  }));
  return [
    {
      ...cloud,
      title: 'Level by level',
      caption: 'Play to see the nodes appear, each with its V at that time, beside the best path.',
      series: [...series, { ...cloud.series.at(-1)!, run: 0 }],
      frames: {
        times: levels.map((n) => timeOf(tree, n)),
        values: levels.map((n) => bands.map((band) => along(band, 1, n))),
      },
    },
  ];
}

function growthFigure({ levels, design }: Tree): Figure {
  const kept = levels.slice(1).map((end, n) => end - levels[n] || NaN);
  const full = kept.map((_, n) => design.controls.length ** n).filter((count) => count < 1e12);
  return {
    kind: 'lines',
    title: 'Nodes per level',
    caption: `Without merging, each level has ${design.controls.length} times the nodes of the last.`,
    x: { label: 'level' },
    y: { label: 'new nodes', log: true },
    series: [
      { name: 'kept', x: [...kept.keys()], y: kept },
      { name: 'without merging', x: [...full.keys()], y: full, style: 'dashed' },
    ],
  };
}

/** Of a tree that has no values yet. */
export function growingFigures(tree: Tree): Figure[] {
  const caption = `The tree so far: ${tree.count} nodes, coloured by the time at which they are first reached.`;
  return [
    nodeMap(tree, 't', caption, (_, level) => timeOf(tree, level)),
    cloudFigure(tree),
    growthFigure(tree),
  ];
}

export function treeFigures(tree: Tree, values: Vector, controls: Vector[], path: Vector[]): Figure[] {
  const { model } = tree.design.euler;
  const caption =
    'V on the nodes of the tree, each at the time when it is first reached. Elsewhere it is unknown.';
  const cloud = cloudFigure(tree, path);
  return [
    nodeMap(tree, 'V', caption, (node) => model.sign * values[node]),
    cloud,
    growthFigure(tree),
    ...controlFigures(model, {
      title: 'Best controls',
      caption: 'The best branch at each level, held for one step. It belongs to the first start.',
      label: 'control',
      times: Float64Array.from(controls.flatMap((_, n) => [timeOf(tree, n), timeOf(tree, n + 1)])),
      rows: controls.flatMap((u) => [u, u]),
    }),
    ...replayFigure(tree, values, cloud),
  ];
}

/** `orders` pairs each Δt with the largest error over the levels. */
export function errorFigures(tree: Tree, perLevel: number[], orders: [number, number][]): Figure[] {
  const byLevel: Figure = {
    kind: 'lines',
    title: 'Error per level',
    caption: 'The relative Euclidean distance from the exact value, over the nodes born at each time.',
    x: { label: 't' },
    y: { label: 'relative error' },
    series: [{ name: 'error', x: perLevel.map((_, n) => timeOf(tree, n)), y: perLevel }],
  };
  if (orders.length < 2 || orders.some(([, error]) => error === 0)) return [byLevel];
  const x = orders.map(([step]) => step);
  const byStep: Figure = {
    kind: 'lines',
    title: 'Error against Δt',
    caption: 'The largest error over the levels, on this tree and on coarser ones with the same ε/Δt².',
    x: { label: 'Δt', log: true },
    y: { label: 'relative error', log: true },
    series: [
      { name: 'measured', x, y: orders.map(([, error]) => error), style: 'points' },
      { name: 'first order', x, y: x.map((step) => (orders[0][1] * step) / x[0]), style: 'dashed' },
    ],
  };
  return [byLevel, byStep];
}
