import { z } from 'zod';
import { gridOptions } from '../options';

const nodeCount = z.number().int().min(4).max(1_000_000);

export const laxFriedrichsOptions = z.strictObject({
  differences: z.enum(['first-order', 'third-order']).optional().meta({
    title: 'Differences',
    description: 'First order is safe at kinks. Third order is far more accurate where V is smooth.',
  }),
  nodes: z
    .union([nodeCount, z.array(nodeCount).min(1)])
    .optional()
    .meta({
      title: 'Nodes per axis',
      per: 'state',
      description: 'Across the box, both ends counted.',
    }),
  step: z.number().positive().optional().meta({
    title: 'Δt',
    description: 'A fixed time step. Without it each step is as long as stability allows.',
  }),
  ghosts: z.enum(['linear', 'quadratic', 'rising']).optional().meta({
    title: 'Beyond the grid',
    description:
      'How V is continued. Quadratic is exact for a quadratic V, and less stable. Rising is linear, but never falls outward.',
  }),
  readout: z.enum(['multilinear', 'cubic']).optional().meta({
    title: 'Between the nodes',
    description: 'How the finished V is read. The solve itself interpolates nothing.',
  }),
  slices: z.number().int().min(1).max(100_000).optional().meta({
    title: 'Stored times',
    description: 'V is kept at the ends of this many equal parts of the horizon.',
  }),
  margin: gridOptions.shape.margin,
});

export type GivenOptions = z.infer<typeof laxFriedrichsOptions>;
export type LaxFriedrichsOptions = Required<Omit<GivenOptions, 'step'>> & Pick<GivenOptions, 'step'>;
