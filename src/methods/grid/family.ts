import type { Method } from '../method';
import { gridMemory, whyNotOnGrid } from './fit';
import type { GridOptions } from './options';

type Shared = Pick<
  Method<GridOptions>,
  'family' | 'citation' | 'residualName' | 'extensions' | 'whyNot' | 'memory'
>;

/** What the three solvers of the semi-Lagrangian scheme declare alike. */
export const gridFamily: Shared = {
  family: 'grid',
  citation:
    'A. Alla, M. Falcone and D. Kalise, "An efficient policy iteration algorithm for dynamic programming ' +
    'equations", 2015.',
  residualName: 'largest change of V',
  extensions: ['discrete'],
  whyNot: whyNotOnGrid,
  memory: gridMemory,
};
