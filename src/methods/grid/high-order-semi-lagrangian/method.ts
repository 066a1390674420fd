import type { Method } from '../../method';
import { fitHighOrder, highOrderMemory, highOrderSeconds, whyNotHighOrder } from './fit';
import { type HighOrderOptions, highOrderOptions } from './options';
import { expectsSmoothValue } from './smoothness';

export const highOrderSemiLagrangian: Method<HighOrderOptions> = {
  id: 'high-order-semi-lagrangian',
  title: 'High-order semi-Lagrangian',
  family: 'Grid',
  citation:
    'J. Garcke and I. Kalmykov, "Efficient higher order time discretization schemes for Hamilton-Jacobi-Bellman ' +
    'equations based on diagonally implicit symplectic Runge-Kutta methods", 2017.',
  explanation: {
    idea: 'One step is a chain of Bellman updates by the implicit midpoint rule. Some run backward in time, with max in place of min, and cancel the error of the others. Each searches over one control only, and splines carry V between the nodes.',
    equation: String.raw`V_i\leftarrow\operatorname*{min\,or\,max}_u\left\{h\,e^{-\lambda h/2}\ell(m,u)+e^{-\lambda h}I[V](2m-x_i)\right\},\qquad m=x_i+\tfrac h2f(m,u),\qquad h=\gamma_k\,\Delta t`,
    useWhen: 'V is smooth, the problem has up to three states, and you want many digits from a coarse grid.',
    failsWhen:
      'V has a kink, as with bang-bang controls or rival paths: the scheme is not monotone, so it loses its order, rings, or blows up.',
  },
  residualName: 'largest change of V',
  extensions: [],
  options: highOrderOptions,
  whyNot: whyNotHighOrder,
  suitability: (model) =>
    model.stateCount <= 2 &&
    !model.discrete &&
    !model.noise &&
    !model.disturbances &&
    !whyNotHighOrder(model) &&
    expectsSmoothValue(model)
      ? { rank: 85, reason: 'gives many digits on a coarse grid where V is smooth, as it should be here' }
      : undefined,
  fitOptions: fitHighOrder,
  memory: highOrderMemory,
  seconds: highOrderSeconds,
  load: async () => (await import('./solve')).solveHighOrder,
};
