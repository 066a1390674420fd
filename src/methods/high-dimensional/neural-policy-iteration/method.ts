import type { Method } from '../../method';
import {
  fitNeural,
  neuralMemory,
  type NeuralOptions,
  neuralOptions,
  neuralSeconds,
  whyNotNeural,
} from './options';

export const neuralPolicyIteration: Method<NeuralOptions> = {
  id: 'neural-policy-iteration',
  title: 'Neural policy iteration',
  family: 'High dimensions',
  citation:
    'Yang, Gim and Kim, "Solving nonconvex Hamilton–Jacobi–Isaacs equations with PINN-based policy iteration", 2025.',
  explanation: {
    idea: 'Freeze both players, and the game becomes a linear PDE. A small network is fitted to it at random points, with no grid, and its gradient gives both players a better policy. The same code runs in ten dimensions.',
    equation: String.raw`V=g+(T-t)\,\mathcal N_\theta(t,x),\qquad\min_\theta\sum_j\Big(V_t+\ell+f\cdot\nabla V+\tfrac12\operatorname{tr}(\sigma\sigma^\top\nabla^2V)-\lambda V\Big)^2_{(t_j,x_j)}`,
    useWhen:
      'The horizon is finite, there is noise and perhaps an opponent, and a grid would have too many dimensions.',
    failsWhen:
      'V has kinks or sharp ridges, as with little noise, or the horizon is long. A small residual does not prove a small error, and the untrained V = g already looks plausible: read the error.',
  },
  residualName: 'Root mean square residual',
  headline: { estimatedError: 'Estimated relative error', error0: 'Against the reference' },
  extensions: ['noise', 'disturbances'],
  options: neuralOptions,
  whyNot: whyNotNeural,
  suitability: ({ stateCount, noise, disturbances }) =>
    stateCount > 4 && noise && disturbances
      ? { rank: 20, reason: 'solves a noisy game without a grid' }
      : undefined,
  fitOptions: fitNeural,
  memory: neuralMemory,
  seconds: neuralSeconds,
  load: async () => (await import('./solve')).solve,
};
