import { z } from 'zod';

const count = (least: number): z.ZodType<number | number[]> => {
  const entry = z.number().int().min(least).max(1_000_000);
  return z.union([entry, z.array(entry).min(1)]);
};

export const gridOptions = z.strictObject({
  nodes: count(3).optional().meta({
    title: 'Nodes per axis',
    per: 'state',
    description: 'Across the box, both ends counted. Doubling them about halves the error.',
  }),
  controls: count(2).optional().meta({
    title: 'Samples per control',
    per: 'control',
    description: 'Evenly spaced. An odd number includes the middle of the range.',
  }),
  minimisation: z
    .enum(['closed-form', 'refined', 'samples'])
    .optional()
    .meta({
      title: 'Minimisation over u',
      description:
        '"closed-form" solves a parabola in each cell; "refined" searches around the best sample; ' +
        '"samples" takes the best sample, and is the default when the samples are given.',
    }),
  stepRatio: z.number().positive().optional().meta({
    title: 'Δt / Δx',
    description: 'The time step over the smallest node spacing. By default a step crosses about one cell.',
  }),
  step: z.number().positive().optional().meta({
    title: 'Δt',
    description: 'The time step itself. It takes the place of the ratio.',
  }),
  tolerance: z.number().positive().optional().meta({
    title: 'Tolerance',
    description: 'Stop when one iteration changes V by less than this at every node.',
  }),
  maxIterations: z.number().int().min(1).max(10_000_000).optional().meta({
    title: 'Iteration limit',
    description: 'On each grid.',
  }),
  margin: z.number().min(0).max(4).optional().meta({
    title: 'Margin',
    description: 'Where the box is only a window, solve this share of its width further on each side.',
  }),
  kruzhkovScale: z.number().positive().optional().meta({
    title: 'Kruzhkov scale',
    description: 'An undiscounted target problem is solved for 1 − exp(−V/scale). Use a typical V.',
  }),
  polish: z.number().int().min(0).max(10).optional().meta({
    title: 'Sharpening rounds',
    description:
      'Without a finite horizon: improve the feedback against its own cost along true paths. V is unchanged.',
  }),
  paperMode: z.boolean().optional().meta({
    title: 'Paper mode',
    description: 'Start, sample and stop as Alla, Falcone and Kalise do, at Δx²/5, to compare counts.',
  }),
});

export const acceleratedOptions = gridOptions.extend({
  coarseTolerance: z.number().positive().optional().meta({
    title: 'Coarse tolerance',
    description: 'In paper mode, value iteration on the coarse grid stops at this multiple of (2Δx)².',
  }),
});

export type GivenGridOptions = z.infer<typeof acceleratedOptions>;

type AlwaysFitted = 'nodes' | 'controls' | 'minimisation' | 'tolerance' | 'maxIterations' | 'margin';
export type GridOptions = GivenGridOptions & Required<Pick<GivenGridOptions, AlwaysFitted>>;

export function perAxis(value: number | number[], axes: number): number[] {
  return Array.isArray(value) ? value : Array.from({ length: axes }, () => value);
}
