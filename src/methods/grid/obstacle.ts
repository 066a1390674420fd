/** The obstacle as the grid sees it. */
import type { Model, Vector } from '../../model/model';
import type { Grid } from '../../numerics/grid';

/** Probes per cell, along an edge of the grid or a step. A thinner obstacle can be missed. */
export const PROBES_PER_CELL = 4;

/** 1 at the nodes in the obstacle, and at the nearer end of an edge that it cuts between two free nodes. */
export function blockedNodes({ margin }: NonNullable<Model['obstacle']>, grid: Grid): Uint8Array {
  const inside = Uint8Array.from(grid.tabulate(margin), (value) => Number(value <= 0));
  const blocked = inside.slice();
  const x = new Float64Array(grid.dimension);
  for (let node = 0; node < grid.size; node++) {
    for (let k = 0; k < grid.dimension && !inside[node]; k++) {
      const isLast = grid.indexOn(k, node) === grid.counts[k] - 1;
      const next = node + grid.strides[k] * (isLast ? 1 - grid.counts[k] : 1);
      if ((isLast && !grid.axes[k].periodic) || inside[next]) continue;
      grid.point(node, x);
      for (let probe = 1; probe < PROBES_PER_CELL; probe++) {
        x[k] += grid.spacing[k] / PROBES_PER_CELL;
        if (margin(x) <= 0) blocked[2 * probe > PROBES_PER_CELL ? next : node] = 1;
      }
    }
  }
  return blocked;
}

/** Interpolates between the free corners alone, so that a point beside the obstacle does not share its penalty. */
export function interpolateFree(
  grid: Grid,
  blocked: Uint8Array,
  values: ArrayLike<number>,
  x: Vector,
): number {
  const plain = grid.interpolate(values, x);
  let [sum, total] = [0, 0];
  grid.corners.forEach((node, c) => {
    const weight = blocked[node] ? 0 : grid.weights[c] + 1e-12;
    sum += weight * values[node];
    total += weight;
  });
  return total > 0 ? sum / total : plain;
}
