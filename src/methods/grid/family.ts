import type { Method } from '../method';
import { gridMemory, gridSeconds } from './cost';
import { fitGridOptions, type GridSolver, whyNotOnGrid } from './fit';
import type { GridOptions } from './options';

type Shared = Omit<Method<GridOptions>, 'id' | 'title' | 'explanation' | 'options' | 'load'>;

/** What the three solvers of the semi-Lagrangian scheme declare alike. */
export const gridFamily = (solver: GridSolver): Shared => ({
  family: 'Grid',
  hasLens: true,
  citation:
    'A. Alla, M. Falcone and D. Kalise, "An efficient policy iteration algorithm for dynamic programming ' +
    'equations", 2015.',
  residualName: 'largest change of V',
  extensions: ['discrete', 'noise', 'disturbances', 'obstacle'],
  whyNot: whyNotOnGrid,
  fitOptions: (setting, given) => fitGridOptions(setting, given, solver),
  memory: gridMemory,
  seconds: (setting, options) => gridSeconds(setting, options, solver),
});
