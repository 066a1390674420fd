import { z } from 'zod';
import type { Method } from '../../method';
import { onlyFor, RELATED } from '../family';

const options = z.strictObject({
  maxIterations: z
    .number()
    .int()
    .min(1)
    .max(100)
    .optional()
    .meta({ title: 'Days', description: 'Each day all cars choose by the traffic of the day before.' }),
  averaging: z.boolean().optional().meta({
    title: 'Average the costs',
    description: 'Over all days so far, which damps the swings. It is not in the paper.',
  }),
  day: z
    .number()
    .int()
    .min(0)
    .max(99)
    .optional()
    .meta({ title: 'Day shown', description: 'Counted from 0.', slider: { min: 0, max: 9 } }),
  car: z
    .number()
    .int()
    .min(0)
    .optional()
    .meta({ title: 'Car shown', description: 'Its speed and its push are plotted.' }),
});

export type CongestionOptions = Required<z.infer<typeof options>>;

export const congestion: Method<CongestionOptions> = {
  ...RELATED,
  id: 'congestion',
  title: 'Routing and driving on a road network',
  citation:
    'A. Britzelmeier, A. De Marchi and M. Gerdts, An iterative solution approach for a bi-level optimization problem for congestion avoidance on road networks, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'Each car takes the cheapest route and drives it in the least time. Crowded roads then become dearer, and all choose again. When everyone reacts best to yesterday’s traffic, the jam moves instead of vanishing.',
    equation: String.raw`\text{costs} \to \text{routes} \to \text{speeds} \to \text{occupancy} \to \text{costs}`,
    useWhen: 'You want to see selfish rerouting swing, and what damps it.',
    failsWhen:
      'You want an equilibrium: the iteration need not settle. Cars do not slow each other while they drive.',
  },
  nature: 'Open-loop plans from an iteration that need not settle; not a feedback solver.',
  headline: {
    arrival: 'mean arrival on the last day',
    peak: 'most cars on a road',
    period: 'routes repeat with period',
  },
  templates: ['roads'],
  openLoop: true,
  options,
  whyNot: onlyFor('road networks'),
  fitOptions: (_, given) => ({
    maxIterations: given.maxIterations ?? 10,
    averaging: given.averaging ?? false,
    day: given.day ?? 1,
    car: given.car ?? 11,
  }),
  memory: ({ model }) => ({ bytes: 2e7 + 2e4 * model.template!.number('cars') }),
  load: async () => (await import('./solve')).solve,
};
