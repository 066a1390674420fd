import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { onlyFor, RELATED } from '../family';

const options = z.strictObject({
  start: z.enum(['hydrogen', 'zero']).optional().meta({
    title: 'First corrections',
    description: 'Those of the hydrogen atom’s circular state, which is known exactly, or none.',
  }),
  paths: z
    .number()
    .int()
    .min(100)
    .max(1e6)
    .optional()
    .meta({ title: 'Paths', description: 'Of the complex diffusion.' }),
});

export type SchroedingerOptions = Required<z.infer<typeof options>>;

export const schroedinger: Method<SchroedingerOptions> = {
  ...RELATED,
  id: 'schroedinger',
  title: 'Schrödinger’s equation by complex diffusions',
  citation:
    'W. M. McEneaney and R. Zhao, Diffusion process representations for a scalar-field Schrödinger equation solution in rotating coordinates, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'The logarithm of the wave function obeys a Hamilton–Jacobi equation. Its first term solves a Riccati equation, and each further one is an expected cost, once the noise is turned by 45 degrees in the complex plane.',
    equation: String.raw`S_k(t, z) = \mathbb{E}\Big[\int_0^t F_k(t - r, \zeta_r)\,dr + \phi_k(\zeta_t)\Big]`,
    useWhen: 'You want to see the tools of stochastic control at work in quantum mechanics.',
    failsWhen: 'The point is not close to the orbit, or the time is long: the corrections then grow.',
  },
  nature: 'An excursion into quantum mechanics, not a controller.',
  headline: { error0: 'error of order 0', error1: 'of order 1', error2: 'of order 2' },
  templates: ['orbit'],
  openLoop: true,
  options,
  whyNot: onlyFor('a particle near a circular orbit'),
  fitOptions({ model }, given) {
    const isShifted = model.template!.number('shift', 0) !== 0;
    if (isShifted && given.start === 'hydrogen')
      throw InputError.at(['start'], 'the hydrogen state has d = 0. Choose zero, or take the shift away.');
    return { start: given.start ?? (isShifted ? 'zero' : 'hydrogen'), paths: given.paths ?? 4000 };
  },
  memory: () => ({ bytes: 2e7 }),
  seconds: (_, { paths }) => 1e-4 * paths,
  load: async () => (await import('./solve')).solve,
};
