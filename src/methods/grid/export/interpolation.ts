/** A grid with its values in the export notation, after `stencil-code.ts`. */
import type { Grid } from '../../../numerics/grid';
import { int, type Part, real, stacked } from '../../export/program';

const SOURCE = `
# The position of x in cells.
void to_cells(real x[], out real p[])
  for k < DIMENSION: p[k] = (x[k] - GRID_MIN[k]) / SPACING[k]

int is_outside(real p[])
  for k < DIMENSION
    if !finite(p[k]): return 1
    if !WRAPS[k] && (p[k] < -1e-9 || p[k] > COUNT[k] - 1 + 1e-9): return 1
  return 0

# The corners of the cell nearest to p, and how far along each axis p lies in it.
void locate(real p[], out int corner[], out real share[])
  int filled = 1
  for k < DIMENSION
    real q = clamp(p[k], 0, COUNT[k] - 1)
    if WRAPS[k]: q = modulo(p[k], COUNT[k])
    int below = whole(clamp(floor(q), 0, COUNT[k] - 2 + WRAPS[k]))
    int above = below + 1
    if above == COUNT[k]: above = 0
    share[k] = q - below
    for c < filled
      corner[filled + c] = corner[c] + above * STRIDE[k]
      corner[c] += below * STRIDE[k]
    filled *= 2

# Multilinear interpolation, at p in cells, of the values that begin at VALUES[base].
real interpolate(int base, real p[])
  for k < DIMENSION
    if !finite(p[k]): return NAN
  int corner[CORNERS]
  real share[DIMENSION]
  real v[CORNERS]
  locate(p, corner, share)
  for c < CORNERS: v[c] = VALUES[base + corner[c]]
  return blend(v, share)

# Blends numbers given at the corners of a cell, one axis after the other.
real blend(real at_corners[], real share[])
  real v[CORNERS]
  for c < CORNERS: v[c] = at_corners[c]
  int left = CORNERS
  for k < DIMENSION
    left = whole(left / 2)
    for c < left: v[c] = (1 - share[k]) * v[2 * c] + share[k] * v[2 * c + 1]
  return v[0]
`;

/** `slices` are the values at the nodes, for one time or for each of several. */
export function interpolationParts(grid: Grid, slices: ArrayLike<number>[], about: string): Part[] {
  return [
    int('DIMENSION', grid.dimension, 'axes of the grid'),
    int('CORNERS', 2 ** grid.dimension, 'of one cell'),
    int('NODES', grid.size, 'of the whole grid'),
    int('COUNT', grid.counts, 'nodes along each axis'),
    int('STRIDE', grid.strides, 'from a node to its neighbour along each axis'),
    int(
      'WRAPS',
      grid.axes.map(({ periodic }) => Number(periodic)),
      '1 on a periodic axis',
    ),
    real(
      'GRID_MIN',
      grid.axes.map(({ min }) => min),
      'where the grid begins',
    ),
    real(
      'GRID_MAX',
      grid.axes.map(({ max }) => max),
      'where it ends',
    ),
    real('SPACING', grid.spacing, 'between nodes'),
    stacked('VALUES', slices, about),
    SOURCE,
  ];
}
