import type { Method } from '../../method';
import { gridFamily } from '../family';
import { gridOptions, type GridOptions } from '../options';

export const valueIteration: Method<GridOptions> = {
  ...gridFamily('value-iteration'),
  id: 'value-iteration',
  title: 'Value iteration',
  explanation: {
    idea: 'At every node, try each control for one short step, add its cost to the value where it lands, and keep the least. Each sweep looks one step further ahead.',
    equation: String.raw`V^{k+1}_i=\min_u\left\{\Delta t\,\ell(x_i,u)+e^{-\lambda\Delta t}\,I[V^k]\big(x_i+\Delta t\,f(x_i,u)\big)\right\}`,
    useWhen:
      'You want to watch the Bellman equation at work. With a discount it converges from any first guess.',
    failsWhen:
      'It needs thousands of sweeps when the step or the discount is small, and its last change understates the distance that remains.',
  },
  options: gridOptions,
  load: async () => (await import('./solve')).solveByValueIteration,
};
