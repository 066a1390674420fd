import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { factorisationOption, fitFactorisation } from '../state-dependent/applicability';

const count = (least: number, most: number, title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().int().min(least).max(most).optional().meta({ title, description });

export const lowRankOptions = z.strictObject({
  basis: z.enum(['dynamical', 'pod', 'full']).optional().meta({
    title: 'Basis',
    description:
      '"dynamical" modes move with the family. "pod" modes are fixed, and trained on full-order paths. "full" reduces nothing.',
  }),
  enrichment: z.enum(['none', 'gain', 'riccati']).optional().meta({
    title: 'Enrichment',
    description:
      'Add the leading directions of the gain K, or of P, from one full Riccati equation. Without them the control can be far off.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare all six',
    description:
      'Also run the other combinations of basis and enrichment, for the table and the error plots.',
  }),
  factorisation: factorisationOption,
  shapes: count(
    1,
    1000,
    'Shapes',
    'How many shapes the family has, evenly spaced from the first start through the others to the last. By default, the starts themselves.',
  ),
  blend: z.enum(['linear', 'geometric']).optional().meta({
    title: 'Blend',
    description:
      'How shapes between two starts are formed. "geometric" blends logarithms, so that two Gaussians give Gaussians.',
  }),
  sizes: count(
    1,
    100,
    'Sizes',
    'How many multiples of each shape the family has, from the smallest size up to 1.',
  ),
  smallestSize: z
    .number()
    .min(-1)
    .max(1)
    .optional()
    .meta({ title: 'Smallest size', description: 'The first of those multiples.' }),
  energy: z.number().min(0.5).max(1).optional().meta({
    title: 'Energy',
    description:
      'The share of the squared singular values that the modes keep, of the starts and of the enrichment.',
  }),
  rank: count(
    1,
    500,
    'Rank',
    'Modes before enrichment. By default, as many as the energy asks for the starts.',
  ),
  extraRank: count(
    1,
    500,
    'Added modes',
    'Modes that the enrichment adds. By default, as many as the energy asks.',
  ),
  steps: count(
    1,
    20_000,
    'Time steps',
    'Over the duration; the control is held during each. By default they follow the speed of the closed loop.',
  ),
  checks: count(
    0,
    1000,
    'Checks',
    'Errors are measured against full-order paths of this many sizes by this many shapes.',
  ),
  checkedSizes: z.enum(['spread', 'ends']).optional().meta({
    title: 'Checked sizes',
    description: '"spread" checks evenly spaced sizes, and "ends" only the smallest and the largest.',
  }),
  optimality: z.boolean().optional().meta({
    title: 'Distance from the optimum',
    description: 'Also set the checked members’ full-order paths against those of Pontryagin’s principle.',
  }),
  training: count(1, 100, 'Training', 'POD is trained on this many sizes by this many shapes.'),
  trainingShare: z.number().min(0.01).max(1).optional().meta({
    title: 'Training time',
    description: 'The share of the duration from which POD takes its snapshots.',
  }),
  solver: z
    .enum(['chord', 'cascade', 'zero', 'direct'])
    .optional()
    .meta({
      title: 'Riccati solver',
      description:
        '"cascade" starts Newton–Kleinman from a neighbour’s P, and "chord" also reuses its factored operator. "zero" ' +
        'starts from P = 0, and "direct" solves each equation afresh.',
    }),
  tolerance: z.number().min(1e-12).max(1e-2).optional().meta({
    title: 'Tolerance',
    description: 'On the residual of each Riccati equation, relative to Q.',
  }),
});

type Given = z.infer<typeof lowRankOptions>;
type Adaptive = 'shapes' | 'rank' | 'extraRank' | 'steps';
export type LowRankOptions = Required<Omit<Given, Adaptive>> & Pick<Given, Adaptive>;
export type Variant = Pick<LowRankOptions, 'basis' | 'enrichment'>;

const MOST_MEMBERS = 2500;
const MOST_CHECKED_STATES = 120;

export const shapeCount = ({ starts }: Setting, { shapes }: Given): number => shapes ?? starts.length;

export function checkedCount(setting: Setting, options: LowRankOptions): number {
  const { checks, checkedSizes, sizes } = options;
  return (
    Math.min(checks, shapeCount(setting, options)) * Math.min(checkedSizes === 'ends' ? 2 : checks, sizes)
  );
}

export function fitLowRankOptions(setting: Setting, given: Given): LowRankOptions {
  const { model } = setting;
  const sizes = given.sizes ?? 1;
  const members = sizes * shapeCount(setting, given);
  if (members > MOST_MEMBERS) {
    throw InputError.at(
      ['sizes'],
      `Sizes times shapes makes a family of ${members}, and the limit is ${MOST_MEMBERS}.`,
    );
  }
  return {
    ...given,
    basis: given.basis ?? 'dynamical',
    enrichment: given.enrichment ?? 'riccati',
    compare: given.compare ?? false,
    factorisation: fitFactorisation(model, given.factorisation),
    blend: given.blend ?? 'linear',
    sizes,
    smallestSize: given.smallestSize ?? 0.2,
    energy: given.energy ?? 0.9999,
    checks: given.checks ?? (model.stateCount <= MOST_CHECKED_STATES ? 1 : 0),
    checkedSizes: given.checkedSizes ?? 'spread',
    optimality: given.optimality ?? false,
    training: given.training ?? 4,
    trainingShare: given.trainingShare ?? 1,
    solver: given.solver ?? 'chord',
    tolerance: given.tolerance ?? 1e-6,
  };
}
