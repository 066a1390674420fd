import { z } from 'zod';
import type { Method } from '../../method';
import { onlyFor, RELATED } from '../family';

export const minimaxDerivative: Method = {
  ...RELATED,
  id: 'minimax-derivative',
  title: 'Derivatives by one Lagrangian',
  citation:
    'M. C. Delfour, Control, shape, and topological derivatives via minimax differentiability of Lagrangians, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'One adjoint solve prices every change: of the source, of the domain, or on a small patch. Sometimes the state moves so roughly that an extra term is due.',
    equation: String.raw`dg(0) = \partial_t G(0, x_0, p_0) + \lim_{t \to 0} \frac{G(t, x_t, p_0) - G(t, x_0, p_0)}{t}`,
    useWhen: 'You want the sensitivity of a cost to many changes at the price of one.',
    failsWhen: 'The change is not small, or the mesh is too coarse to see it.',
  },
  nature: 'An illustration of a theorem on sensitivities, not a feedback solver.',
  headline: { J: 'cost', derivative: 'derivative' },
  templates: ['disk', 'ball', 'inclusion', 'two-states'],
  openLoop: true,
  options: z.strictObject({}),
  whyNot: onlyFor('its own model problems'),
  fitOptions: () => ({}),
  memory: () => ({ bytes: 8e7 }),
  load: async () => (await import('./solve')).solve,
};
