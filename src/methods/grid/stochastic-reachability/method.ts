import type { Model } from '../../../model/model';
import type { Method } from '../../method';
import { product } from '../fit';
import { perAxis } from '../options';
import { fitReachOptions, reachOptions, type ReachOptions, whyNotReach } from './options';

const SECONDS_PER_CORNER = 5e-9;

const nodeCount = (model: Model, { nodes }: ReachOptions): number =>
  product(perAxis(nodes, model.stateCount));
const layerCount = ({ ramp, layers }: ReachOptions): number => (ramp > 0 ? layers : 1);

export const stochasticReachability: Method<ReachOptions> = {
  id: 'stochastic-reachability',
  title: 'Stochastic reachability',
  family: 'Grid',
  citation:
    'M. Assellaou and A. Picarelli, "A Hamilton-Jacobi-Bellman approach for the numerical computation of ' +
    'probabilistic state constrained reachable sets", 2018.',
  explanation: {
    idea: 'A value function can be a probability: the best chance to end in the target without hitting the obstacle. One step earlier, that chance is its mean over a few kicks of the noise, under the best control. Its level sets are the states that are safe to a given confidence.',
    equation: String.raw`\vartheta^{n+1}(x)=\mathbf 1_K(x)\max_u\frac1{2p}\sum_{k,\pm}I[\vartheta^n]\big(x+h\,f\pm\sqrt{p\,h}\,\sigma_k\big),\qquad\vartheta^0=\mathbf 1_C\mathbf 1_K`,
    useWhen:
      'There is noise, up to three states, and the question is how likely success is, not what it costs.',
    failsWhen:
      'The obstacle is thinner than one kick of the noise, or the noise is so weak that the grid blurs more than it does.',
  },
  extensions: ['noise', 'obstacle'],
  options: reachOptions,
  whyNot: whyNotReach,
  suitability: (model) =>
    whyNotReach(model)
      ? undefined
      : { rank: 85, reason: 'finds the best chance of success, and checks it on random paths' },
  fitOptions: fitReachOptions,
  memory: ({ model }, options) => ({
    bytes: nodeCount(model, options) * (1.5 * 4 * options.steps + 8 * layerCount(options) + 24),
    option: 'nodes',
  }),
  seconds({ model, starts }, options) {
    const { set } = model.controls;
    const samples =
      set?.kind === 'list' ? set.vectors.length : product(perAxis(options.controls, model.controlCount));
    const updates = nodeCount(model, options) * layerCount(options) + options.paths * starts.length;
    const feet = 2 * (model.noise?.count ?? 1);
    return updates * options.steps * samples * feet * 2 ** model.stateCount * SECONDS_PER_CORNER;
  },
  load: async () => (await import('./solve')).solveReachability,
};
