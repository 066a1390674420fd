/** The value of a foot beyond the grid in the export notation, after `../window.ts`. */
import { restControl } from '../../../model/controls';
import { scalarFunction } from '../../export/formula';
import { periodOf } from '../../export/library';
import { int, type Part, real, stacked, when } from '../../export/program';
import type { Scheme } from '../scheme';
import { memoryOf, wallsOf } from '../window';

const NEAREST = `
  real edge[DIMENSION]
  for k < DIMENSION
    edge[k] = point[k]
    if !WRAPS[k]: edge[k] = clamp(point[k], GRID_MIN[k], GRID_MAX[k])`;

function wallParts({ model, grid }: Scheme): Part[] {
  const { price, controls, sides } = wallsOf(model, grid);
  if (sides.length === 0) return [];
  const velocity = when(model.discrete, 'f[k] - edge[k]', 'f[k]');
  return [
    int('WALLS', sides.length, 'sides of the grid beyond which the formulas are undefined'),
    int(
      'WALL_AXIS',
      sides.map(({ k }) => k),
      'the axis of each',
    ),
    real(
      'WALL_OUTWARD',
      sides.map(({ outward }) => outward),
      'the direction that leads out through it',
    ),
    real(
      'WALL_PRICE',
      sides.map(({ width }) => price / width),
      'per unit of depth',
    ),
    int('ESCAPE_COUNT', controls.length, 'controls that are tried for turning away from a wall'),
    stacked('ESCAPES', controls, 'those controls, one after the other'),
    `
# Going through a wall is dear, unless no control can avoid it.
real wall_cost(real point[], real edge[])
  real u[CONTROLS]
  real f[DIMENSION]
  real cost = 0
  for wall < WALLS
    int k = WALL_AXIS[wall]
    real depth = WALL_OUTWARD[wall] * (point[k] - edge[k])
    for i < ESCAPE_COUNT
      if depth <= 0: break
      for j < CONTROLS: u[j] = ESCAPES[i * CONTROLS + j]
      dynamics(edge, u, 0, f)
      if WALL_OUTWARD[wall] * (${velocity}) <= 0
        cost += WALL_PRICE[wall] * depth
        break
  return cost`,
  ];
}

function beyondWindow({ model, quadratic }: Scheme, hasWalls: boolean): string {
  if (model.horizon.kind === 'finite') {
    return `${NEAREST}
  # V goes on linearly.
  real mirrored[DIMENSION]
  for k < DIMENSION: mirrored[k] = (2 * edge[k] - point[k] - GRID_MIN[k]) / SPACING[k]
  return 2 * interpolate(base, p) - interpolate(base, mirrored)${when(hasWalls, ' + wall_cost(point, edge)')}`;
  }
  return `${NEAREST}
  # V goes on growing, so that leaving is not rewarded.
  real growth = MEMORY * (running_cost(point, U_IDLE, 0) - running_cost(edge, U_IDLE, 0))
  if !(growth > 0): growth = 0
  ${when(quadratic, 'growth = max(growth, quadratic_value(point) - quadratic_value(edge))')}
  ${when(hasWalls, 'growth = max(growth, wall_cost(point, edge))')}
  return interpolate(base, p) + growth`;
}

/** Defines `beyond_grid(base, p, t)`, the stored value at a position in cells that lies outside. */
export function exteriorParts(scheme: Scheme): Part[] {
  const { model, grid, encoding } = scheme;
  const { terminalCost, exitCost, targetMargin } = model.endFormulas ?? {};
  const isWindow = model.boundary.kind === 'window' && !encoding.kruzhkovScale;
  const walls = isWindow ? wallParts(scheme) : [];
  const stored = (value: string): string => when(encoding.kruzhkovScale, `-exp(-${value} / SCALE)`, value);
  const point = `
  real point[DIMENSION]
  for k < DIMENSION: point[k] = GRID_MIN[k] + p[k] * SPACING[k]`;
  const arrival = `
  # A step that leaves the box through the target has arrived.
  real inside[DIMENSION]
  for k < DIMENSION: inside[k] = confine(point[k], GRID_MIN[k], GRID_MAX[k], GRID_PERIOD[k])
  if target_margin(inside) <= 0: return ${stored('terminal_cost(point, t)')}`;
  const exit = model.discrete
    ? `  return ${stored('exit_cost(point, t)')}`
    : `${NEAREST}\n  return ${stored('exit_cost(edge, t)')}`;
  return [
    real('CEILING', encoding.ceiling, 'the stored value where no control will do'),
    real('GRID_PERIOD', grid.axes.map(periodOf), 'the period of an axis that wraps, else 0'),
    real('MEMORY', memoryOf(model), 'for how long a higher running cost is felt'),
    real('U_IDLE', restControl(model.controls), 'the admissible control nearest to zero'),
    ...walls,
    terminalCost
      ? scalarFunction('The cost of arriving.', 'terminal_cost(real x[], real t)', terminalCost)
      : '',
    exitCost ? scalarFunction('The cost of leaving the box.', 'exit_cost(real x[], real t)', exitCost) : '',
    targetMargin ? scalarFunction('At most 0 on the target.', 'target_margin(real x[])', targetMargin) : '',
    `
# The stored value for a foot p, in cells, that lies outside the grid.
real beyond_grid(int base, real p[], real t)
${when(isWindow || exitCost || targetMargin, point)}
${when(targetMargin && !isWindow, arrival)}
${isWindow ? beyondWindow(scheme, walls.length > 0) : when(exitCost, exit, '  return CEILING')}`,
  ];
}
