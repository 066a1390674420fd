import { z } from 'zod';
import type { Method } from '../../method';

export const uncontrolled: Method = {
  id: 'uncontrolled',
  title: 'No control',
  family: 'Baseline',
  citation: 'The free motion of the system.',
  explanation: {
    idea: 'Leave the system alone: apply zero, or the admissible control nearest to it.',
    equation: String.raw`\dot x = f(x, 0)`,
    useWhen: 'You want to see what a controller gains, or how the system moves by itself.',
    failsWhen: 'It optimises nothing, so it has no value function, and an unstable system runs away.',
  },
  extensions: ['discrete', 'noise', 'delay'],
  options: z.strictObject({}),
  whyNot: () => undefined,
  suitability: () => undefined,
  fitOptions: () => ({}),
  memory: () => ({ bytes: 0 }),
  load: async () => (await import('./solve')).solve,
};
