import type { Method } from '../../method';
import { gridFamily } from '../family';
import { gridOptions, type GridOptions } from '../options';

export const policyIteration: Method<GridOptions> = {
  ...gridFamily('policy-iteration'),
  id: 'policy-iteration',
  title: 'Policy iteration',
  explanation: {
    idea: 'Fix a control at every node and compute what it costs, which is a linear system. Then let every node choose its best control against that cost, and repeat. This is Newton’s method on the Bellman equation.',
    equation: String.raw`V^k=c_{u^k}+e^{-\lambda\Delta t}P_{u^k}V^k,\qquad u^{k+1}_i=\arg\min_u\left\{\Delta t\,\ell(x_i,u)+e^{-\lambda\Delta t}\,I[V^k]\big(x_i+\Delta t\,f(x_i,u)\big)\right\}`,
    useWhen: 'Searching over the controls is the dear part: it is done a few times, not thousands.',
    failsWhen: 'From a poor first policy it is no faster than value iteration, as on minimum-time problems.',
  },
  options: gridOptions,
  load: async () => (await import('./solve')).solveByPolicyIteration,
};
