import type { Method } from '../../method';
import { fitLaxFriedrichs, laxFriedrichsMemory, laxFriedrichsSeconds, whyNotLaxFriedrichs } from './fit';
import { type LaxFriedrichsOptions, laxFriedrichsOptions } from './options';

export const laxFriedrichs: Method<LaxFriedrichsOptions> = {
  id: 'lax-friedrichs',
  title: 'Local Lax–Friedrichs',
  family: 'Grid',
  citation:
    'K. Kunisch and L. Xie, "POD-based feedback control of the Burgers equation by solving the evolutionary HJB ' +
    'equation", 2005.',
  explanation: {
    idea: 'Treat the HJB equation as a PDE, and march it back from the terminal cost by finite differences. Each node has a slope from the left and one from the right. The Hamiltonian gets their mean, and their gap adds just enough viscosity to be stable.',
    equation: String.raw`-V_t=-\lambda V+H\Big(x,\tfrac{p^++p^-}2\Big)+\sum_i\alpha_i\tfrac{p_i^+-p_i^-}2,\qquad H(x,p)=\min_u\{\ell+p\cdot f\},\qquad\alpha_i=\max|\partial H/\partial p_i|`,
    useWhen:
      'The horizon is finite and there are up to four states. Third order makes a very coarse grid enough where V is smooth.',
    failsWhen:
      'First order smears V badly on a coarse grid. Third order has no limiter: it rings at kinks, and in a game it can converge to the wrong solution.',
  },
  extensions: ['disturbances'],
  options: laxFriedrichsOptions,
  whyNot: whyNotLaxFriedrichs,
  suitability: () => undefined,
  fitOptions: fitLaxFriedrichs,
  memory: laxFriedrichsMemory,
  seconds: laxFriedrichsSeconds,
  load: async () => (await import('./solve')).solveLaxFriedrichs,
};
