import { z } from 'zod';
import { isNumber } from '../../../formula/simplify';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { FAMILY, OPEN_LOOP } from '../family';

export const VARIANTS = ['constant', 'non-constant', 'oseen'] as const;
export type Variant = (typeof VARIANTS)[number];

/** Below this many unknowns, a second worker costs more than it saves. */
const LEAST_FOR_TWO = 1e5;

const options = z.strictObject({
  variant: z.enum(VARIANTS).optional().meta({
    title: 'Preconditioner',
    description:
      'Per frequency: a block diagonal matrix, an inner GMRES with it, or with wind one with Uzawa steps.',
  }),
  tolerance: z
    .number()
    .min(1e-12)
    .max(0.1)
    .optional()
    .meta({ title: 'Tolerance', description: 'On the relative residual of the outer solver.' }),
  maxIterations: z
    .number()
    .int()
    .min(1)
    .max(5000)
    .optional()
    .meta({ title: 'Most iterations', description: 'Of the outer solver.' }),
  workers: z
    .number()
    .int()
    .min(1)
    .max(4)
    .optional()
    .meta({ title: 'Workers', description: 'The frequencies are dealt out to them.' }),
  compare: z.boolean().optional().meta({
    title: 'Compare',
    description:
      'Plot the residuals of every variant that applies, and their iterations with fewer time steps.',
  }),
});

export type FlowOptions = Required<z.infer<typeof options>>;

const unknownsOf = ({ template }: Model): number =>
  18 * template!.number('cells') ** 2 * template!.number('steps');

export const hasWind = ({ template }: Model): boolean =>
  ['wind1', 'wind2'].some((name) => template!.has(name) && !isNumber(template!.expr(name)!, 0));

export const parallelInTime: Method<FlowOptions> = {
  id: 'parallel-in-time',
  title: 'Flow control, parallel in time',
  family: FAMILY,
  citation: 'B. Heinzelreiter, PhD thesis, University of Edinburgh (2025), chapter 3, with J. W. Pearson.',
  explanation: {
    idea: 'The state runs forward and its adjoint backward, so all times are solved at once. Pretending that time is periodic splits that huge system into independent frequencies, and a few outer steps repair the pretence.',
    equation: String.raw`v_j - v_{j-1} \;\longmapsto\; (1 - e^{-2\pi i k/n})\,\hat v_k`,
    useWhen: 'A linear flow is to track a target, with a force everywhere and no bounds.',
    failsWhen: 'The wind changes with time, or the control is bounded: the frequencies are then coupled.',
  },
  residualName: 'relative residual',
  extensions: [],
  templates: ['flow'],
  nature: OPEN_LOOP,
  headline: {
    J: 'cost',
    unknowns: 'unknowns',
    innerIterations: 'mean inner iterations',
    error: 'relative error',
  },
  openLoop: true,
  options,
  whyNot: () => 'solves only Stokes and Oseen flow; open one of its examples',
  suitability: () => undefined,
  fitOptions({ model }, given) {
    const variant = given.variant ?? (hasWind(model) ? 'oseen' : 'non-constant');
    if (hasWind(model) && variant !== 'oseen')
      throw InputError.at(['variant'], 'with a wind only oseen applies.');
    return {
      variant,
      tolerance: given.tolerance ?? 1e-5,
      maxIterations: given.maxIterations ?? (variant === 'constant' ? 1500 : 100),
      workers: given.workers ?? (unknownsOf(model) < LEAST_FOR_TWO ? 1 : 2),
      compare: given.compare ?? false,
    };
  },
  // The outer basis, and a sparse factor per frequency.
  memory: ({ model }, { variant, workers }) => ({
    bytes:
      unknownsOf(model) * (400 + (variant === 'oseen' ? 400 : 120)) +
      workers * 5e4 * model.template!.number('cells') ** 2,
  }),
  seconds: ({ model }) => 4e-5 * unknownsOf(model),
  load: async () => (await import('./solve')).solve,
  loadRoutine: async () => (await import('./frequencies')).routine,
};
