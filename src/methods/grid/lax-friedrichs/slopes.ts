/** The one-sided slopes of V at every node. */
import type { Grid } from '../../../numerics/grid';
import type { LaxFriedrichsOptions } from './options';

/** Writes p⁻ and p⁺ along one axis. Two ghost cells on each side wrap round, or continue V. */
export function oneSidedSlopes(
  grid: Grid,
  axis: number,
  { differences, ghosts }: Pick<LaxFriedrichsOptions, 'differences' | 'ghosts'>,
  values: Float64Array,
  backward: Float64Array,
  forward: Float64Array,
): void {
  const [n, stride, density] = [grid.counts[axis], grid.strides[axis], 1 / grid.spacing[axis]];
  const { periodic } = grid.axes[axis];
  const bend = ghosts === 'quadratic' ? 1 : 0;
  const isThird = differences === 'third-order';
  // Entry i + 2 is the slope between nodes i and i + 1.
  const D = new Float64Array(n + 3);
  for (let block = 0; block < grid.size; block += n * stride) {
    for (let first = block; first < block + stride; first++) {
      for (let i = 0, node = first; i < n - 1; i++, node += stride)
        D[i + 2] = (values[node + stride] - values[node]) * density;
      if (periodic) {
        D[1] = D[n + 1] = (values[first] - values[first + (n - 1) * stride]) * density;
        D[0] = D[n];
        D[n + 2] = D[2];
      } else {
        for (let i = 1; i >= 0; i--) D[i] = D[i + 1] + bend * (D[2] - D[3]);
        for (let i = n + 1; i < n + 3; i++) D[i] = D[i - 1] + bend * (D[n] - D[n - 1]);
        if (ghosts === 'rising') D.fill(Math.min(D[2], 0), 0, 2).fill(Math.max(D[n], 0), n + 1);
      }
      for (let i = 0, node = first; i < n; i++, node += stride) {
        backward[node] = isThird ? (5 * D[i + 1] + 2 * D[i + 2] - D[i]) / 6 : D[i + 1];
        forward[node] = isThird ? (2 * D[i + 1] + 5 * D[i + 2] - D[i + 3]) / 6 : D[i + 2];
      }
    }
  }
}
