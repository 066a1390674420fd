import type { Method } from '../../method';
import { whyNot } from './applicability';
import { basisSize, type EigenvectorOptions, eigenvectorOptions, fitEigenvectorOptions } from './options';

export const maxPlusEigenvector: Method<EigenvectorOptions> = {
  id: 'max-plus-eigenvector',
  title: 'Adaptive max-plus eigenvector',
  family: 'Mesh-free',
  citation:
    'P. M. Dower, "An adaptive max-plus eigenvector method for continuous time optimal control problems", Springer INdAM Series 29, 2018.',
  explanation: {
    idea:
      'Dynamic programming is linear when "plus" means max and "times" means plus. So the largest payoff W is an ' +
      'upper envelope of paraboloids whose heights form an eigenvector, and the HJB residual says where to add the next one.',
    equation: String.raw`\hat W=\max_i\,(\psi_i+e_i),\quad e_i=\max_j\,(B_{ij}+e_j),\quad B_{ij}=\min_x\,(S_\tau\psi_j-\psi_i)(x)`,
    useWhen:
      'You want the worst disturbance of a stable system of up to three states, as in an L₂-gain analysis.',
    failsWhen:
      'The start lies beyond the radius r* that the basis has reached. Even within it, the envelope falls short of W, and its feedback jumps from cell to cell.',
  },
  residualName: 'HJB residual just beyond the starts',
  extensions: [],
  options: eigenvectorOptions,
  whyNot,
  suitability: () => undefined,
  fitOptions: fitEigenvectorOptions,
  memory: ({ model }, options) => ({
    bytes: 1e7 + (options.rule === 'grid' ? 24 : 150) * basisSize(model, options) ** 2,
    option: options.rule === 'grid' ? 'nodes' : 'maxIterations',
  }),
  seconds({ model }, options) {
    const size = basisSize(model, options);
    return 2e-5 * model.stateCount * size ** 2 + (options.rule === 'grid' ? 0 : 5e-8 * size ** 3);
  },
  load: async () => (await import('./solve')).solve,
};
