/** The tree beside a grid method, on the nodes of the tree: Figures 5 and 8 to 10 of the paper. */
import type { Vector } from '../../../model/model';
import type { Figure, Series } from '../../figure';
import { solveByMarching } from '../../grid/marching';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { errorsOf } from './backward';
import { nodeMap, timeOf } from './figures';
import { gridOptionsFor, type TreeOptions } from './options';
import type { Tree } from './tree';

/** Of the progress bar. */
export const GRID_SHARE = 0.5;

export function* solveOnGrid({ model, starts, duration, seed, options }: Task<TreeOptions>): Solver {
  const setting = { model, starts, duration, seed };
  const work = solveByMarching({ ...setting, options: gridOptionsFor(setting, options) });
  for (let next = work.next(); ; next = work.next()) {
    if (next.done) return next.value;
    const { iteration, fraction = 0 } = next.value;
    yield { iteration, fraction: GRID_SHARE * fraction, stage: 'the grid to compare with' };
  }
}

export function againstGrid(
  tree: Tree,
  values: Vector,
): Required<Pick<Solution, 'figures' | 'metrics' | 'warnings'>> {
  const { onGrid, exact, count } = tree;
  const { model } = tree.design.euler;
  const isShared = (node: number): boolean => Number.isFinite(values[node] - onGrid[node]);
  const compared = values.reduce((total, _, node) => total + Number(isShared(node)), 0);
  if (compared === 0) {
    const warning =
      'The grid has no finite V at any node of the tree, so nothing is compared. Widen the box.';
    return { figures: [], metrics: {}, warnings: [warning] };
  }
  const distance = errorsOf(tree, values, onGrid, isShared);
  const [treeError, gridError] = model.exactValue
    ? [values, onGrid].map((own) => errorsOf(tree, own, exact, isShared))
    : [];
  const curve = (name: string, { perLevel }: typeof distance, style?: Series['style']): Series => ({
    name,
    style,
    x: perLevel.map((_, n) => timeOf(tree, n)),
    y: perLevel.map((share) => 100 * share),
  });
  const gaps =
    compared < count
      ? ` At ${count - compared} of ${count} nodes one of the two has no finite V; they are left out.`
      : '';
  const caption = `V of the tree minus V of the grid, at each node and the time when it is first reached.${gaps}`;
  const map = nodeMap(tree, 'ΔV', caption, (node) =>
    isShared(node) ? model.sign * (values[node] - onGrid[node]) : NaN,
  );
  const figures: Figure[] = [
    { ...map, title: 'Tree minus grid', scale: 'diverging', standsFor: undefined },
    {
      kind: 'lines',
      title: 'Tree and grid per level',
      caption: `Relative Euclidean distances, over the nodes born at each time. The grid has errors of its own.${gaps}`,
      x: { label: 't' },
      y: { label: 'distance (%)' },
      series: [
        curve('tree from grid', distance),
        ...(gridError
          ? [curve('tree from exact', treeError, 'dashed'), curve('grid from exact', gridError, 'dashed')]
          : []),
      ],
    },
  ];
  const metrics = { gridDistanceMax: distance.max, ...(gridError && { gridErrorMax: gridError.max }) };
  return { figures, metrics, warnings: [] };
}
