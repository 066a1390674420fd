import type { Method } from '../../method';
import { gridFamily } from '../family';
import { MAX_DIMENSION } from '../fit';
import { acceleratedOptions, type GridOptions } from '../options';

export const acceleratedPolicyIteration: Method<GridOptions> = {
  ...gridFamily('accelerated'),
  id: 'accelerated-policy-iteration',
  title: 'Accelerated policy iteration',
  explanation: {
    idea: 'Policy iteration is fast once it has a good start, and a coarse grid supplies one cheaply. Each grid starts the next finer one, and in-place sweeps carry information along whole paths at once.',
    equation: String.raw`V_i=\min_u\left\{\Delta t\,\ell(x_i,u)+e^{-\lambda\Delta t}\,I[V]\big(x_i+\Delta t\,f(x_i,u)\big)\right\},\qquad V_h^0=I[V_{2h}]`,
    useWhen:
      'The problem has up to four states. It finds the global optimum, with bounds, kinks and targets.',
    failsWhen:
      'The grid is coarse beside the features of V: the scheme is first order, and its V is usually a few percent high.',
  },
  suitability: ({ field, stateCount }) =>
    field || stateCount > MAX_DIMENSION
      ? undefined
      : { rank: 80, reason: 'finds the best feedback in the whole box, with bounds and nonlinear terms' },
  options: acceleratedOptions,
  load: async () => (await import('./solve')).solveAccelerated,
};
