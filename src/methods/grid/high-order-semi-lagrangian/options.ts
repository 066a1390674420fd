import { z } from 'zod';
import { gridOptions } from '../options';
import { SCHEME_NAMES } from './schemes';

const nodeCount = z.number().int().min(5).max(1_000_000);

export const highOrderOptions = z.strictObject({
  scheme: z
    .enum(SCHEME_NAMES)
    .optional()
    .meta({
      title: 'Scheme',
      description:
        'Order 2: midpoint. Order 4: disrk3, disrk5. Order 6: disrk7, disrk9. Order 8: disrk17. ' +
        'For comparison, euler, heun and rk4 choose the controls of all their stages together.',
    }),
  step: z.number().positive().optional().meta({
    title: 'Δt',
    description: 'One whole step. With a finite horizon the last one is shortened.',
  }),
  interpolant: z.enum(['spline', 'linear', 'sparse-splines', 'sparse-hats']).optional().meta({
    title: 'Interpolant',
    description: 'Cubic splines or multilinear on a full grid; cubic B-splines or hats on a sparse one.',
  }),
  nodes: z
    .union([nodeCount, z.array(nodeCount).min(1)])
    .optional()
    .meta({
      title: 'Nodes per axis',
      per: 'state',
      description: 'Of a full grid, across the box. Doubling them cuts the error of a spline sixteenfold.',
    }),
  level: z.number().int().min(3).max(10).optional().meta({
    title: 'Sparse grid level',
    description: 'Of a sparse grid. Its finest spacing is the width over 2 to this power.',
  }),
  minimisation: z
    .enum(['local', 'refined', 'samples'])
    .optional()
    .meta({
      title: 'Minimisation over u',
      description:
        '"samples" takes the best sample; "refined" goes on from there by Newton steps; ' +
        '"local" takes Newton steps from the node’s last control.',
    }),
  controls: gridOptions.shape.controls,
  margin: gridOptions.shape.margin,
  exterior: z.enum(['extrapolated', 'guarded']).optional().meta({
    title: 'Beyond the grid',
    description:
      '"extrapolated" continues the interpolant and keeps the order; "guarded" is the first-order scheme’s safer rule.',
  }),
  tolerance: z.number().positive().optional().meta({
    title: 'Tolerance',
    description:
      'With an infinite horizon, stop when a whole step changes V by less than this at every node.',
  }),
  maxIterations: gridOptions.shape.maxIterations,
  fallback: z.boolean().optional().meta({
    title: 'Fall back',
    description: 'After a breakdown, solve again by the midpoint scheme with a guarded edge, and say so.',
  }),
  compareOrders: z.boolean().optional().meta({
    title: 'Compare the orders',
    description: 'Also solve by five schemes with four steps each, and plot their errors.',
  }),
  alwaysMinimise: z.boolean().optional().meta({
    title: 'Minimise on backward stages',
    description: 'A deliberate mistake, to show why a stage of negative length must maximise.',
  }),
});

export type GivenOptions = z.infer<typeof highOrderOptions>;
export type HighOrderOptions = Required<GivenOptions>;

export const isSparse = ({ interpolant }: GivenOptions): boolean =>
  interpolant?.startsWith('sparse') ?? false;
