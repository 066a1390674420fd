import type { Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import { confineCode, eachAxis, interpolateCode } from '../../grid/stencil-code';

export type Lookup = (values: Float32Array, point: Vector) => number;

/**
 * `Grid.interpolate`, unrolled for one grid. A clamped foot gets back into a tight box for free, and a feedback
 * learns to head for the wall. With `extrapolates`, V beyond the wall rises as it did towards it.
 */
export function compileLookup(grid: Grid, extrapolates: boolean): Lookup {
  const { axes, spacing } = grid;
  const cells = eachAxis(grid, (k) => `let p${k} = (point[${k}] - (${axes[k].min})) * ${1 / spacing[k]};`);
  const rise = `if (outside) {
      const atWall = interpolated;
      ${eachAxis(grid, (k) => `p${k} = 2 * q${k} - p${k};`)}
      {
        ${confineCode(grid)}
        ${interpolateCode(grid)}
        return Math.max(atWall, 2 * atWall - interpolated);
      }
    }`;
  const body = [
    cells,
    confineCode(grid),
    interpolateCode(grid),
    extrapolates ? rise : '',
    'return interpolated;',
  ];
  return new Function('values, point', body.join('\n')) as Lookup;
}
