import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import {
  freeControls,
  leastSteps,
  modeControls,
  MOST_MODES,
  MOST_STEPS,
  usualModeCount,
} from './applicability';

export const probabilisticOptions = z.strictObject({
  variant: z.enum(['frozen', 'regression', 'grid']).optional().meta({
    title: 'Variant',
    description:
      '"regression" fits each quadratic, as the paper does. "frozen" keeps the control of its path point, which gives a one-sided bound. "grid" applies the time step on a grid, for one state.',
  }),
  steps: z
    .number()
    .int()
    .min(1)
    .max(MOST_STEPS)
    .optional()
    .meta({
      title: 'Time steps',
      slider: { min: 5, max: 160, log: true },
      description: 'The step h is the horizon divided by this. More steps need more paths.',
    }),
  paths: z
    .number()
    .int()
    .min(1)
    .max(20_000)
    .optional()
    .meta({
      title: 'Paths',
      slider: { min: 10, max: 1000, log: true },
      description: 'Each simulated path gives one quadratic at each time.',
    }),
  drift: z.enum(['steered', 'uncontrolled']).optional().meta({
    title: 'Reference drift',
    description:
      'The paths follow the Riccati feedback of each mode and target, or no control. The upwind weight, whose error is of order √h, supplies the rest.',
  }),
  order: z.number().int().min(0).max(2).optional().meta({
    title: 'Order k of the weight',
    description:
      'The second-order weight has degree 4k + 2. If left out, k is the least that keeps it positive.',
  }),
  samples: z.number().int().min(4).max(20_000).optional().meta({
    title: 'Noise samples',
    description:
      'Random values of the noise per step, in opposite pairs, as in the paper. If left out, a Gauss rule is used.',
  }),
  regressionPoints: z.number().int().min(3).max(2000).optional().meta({
    title: 'Regression points',
    description: 'The path points at which each quadratic is fitted.',
  }),
  controls: z.number().int().min(2).max(MOST_MODES).optional().meta({
    title: 'Control values',
    description: 'Evenly spaced values of each bounded control. Every combination is a mode.',
  }),
  nodes: z.number().int().min(11).max(100_001).optional().meta({
    title: 'Grid nodes',
    description: 'Of the "grid" variant, whose interval is at least four times as wide as the box.',
  }),
});

type Given = z.infer<typeof probabilisticOptions>;
export type ProbabilisticOptions = Given &
  Required<Pick<Given, 'variant' | 'steps' | 'paths' | 'drift' | 'controls'>>;

export const coefficientCount = (states: number): number => ((states + 1) * (states + 2)) / 2;

export function fitProbabilisticOptions({ model }: Setting, given: Given): ProbabilisticOptions {
  const n = model.stateCount;
  const variant = given.variant ?? 'frozen';
  if (variant === 'grid' && n > 1)
    throw InputError.at(['variant'], 'The grid takes one state only. Choose "frozen".');
  const controls = given.controls ?? usualModeCount(model);
  const switches = model.controls.set?.kind === 'list' ? 0 : model.controlCount - freeControls(model).length;
  if (controls ** switches > MOST_MODES)
    throw InputError.at(
      ['controls'],
      `That gives ${controls ** switches} modes; the limit is ${MOST_MODES}.`,
    );
  const manyModes = modeControls(model, controls).length > 3;
  const paths = given.paths ?? (n === 1 ? 500 : n === 4 ? 100 : 300) / (manyModes ? 2 : 1);
  const fewest = leastSteps(model);
  const steps = given.steps ?? Math.max(n === 1 ? 40 : 20, fewest, Math.min(200, 15 * fewest));
  if (steps < fewest)
    throw InputError.at(['steps'], `The dynamics are too fast for that; take at least ${fewest} steps.`);
  const options = { ...given, variant, controls, paths, steps, drift: given.drift ?? 'steered' };
  if (variant === 'grid') return { ...options, nodes: given.nodes ?? 3201 };
  if (variant === 'frozen') return options;
  const least = coefficientCount(n);
  const regressionPoints = given.regressionPoints ?? Math.max(20, 4 * least);
  if (regressionPoints < least)
    throw InputError.at(['regressionPoints'], `A quadratic in ${n} states needs at least ${least} points.`);
  if (2 * regressionPoints > paths)
    throw InputError.at(
      ['paths'],
      `${regressionPoints} regression points need at least ${2 * regressionPoints} paths.`,
    );
  return { ...options, regressionPoints };
}
