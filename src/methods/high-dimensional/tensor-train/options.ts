import { z } from 'zod';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { factorisationOption, fitFactorisation } from '../../riccati/state-dependent/applicability';

export const trainOptions = z.strictObject({
  sampler: z.enum(['sdre', 'pontryagin']).optional().meta({
    title: 'Sampler',
    description:
      '"sdre" solves a Riccati equation at each point: quick, but not optimal, and blind to bounds. "pontryagin" finds the best path from each point, and softens a bound with tanh.',
  }),
  basisSize: z.number().int().min(3).max(64).optional().meta({
    title: 'Polynomials per state',
    description: 'Legendre polynomials along each state, and as many Gauss nodes.',
  }),
  gradientWeight: z
    .number()
    .min(0)
    .max(1e6)
    .optional()
    .meta({
      title: 'Weight of the gradients',
      description: 'λ in the misfit |V − data|² + λ|∇V − data|². With 0 it is the plain cross.',
      slider: { min: 1e-6, max: 1, log: true },
    }),
  noise: z
    .number()
    .min(0)
    .max(1e6)
    .optional()
    .meta({
      title: 'Noise in the samples',
      description: 'For experiments: the standard deviation of an error added to each value and slope.',
      slider: { min: 1e-6, max: 0.1, log: true },
    }),
  rank: z.number().int().min(1).max(64).optional().meta({
    title: 'Fixed rank',
    description: 'Left out, the ranks adapt.',
  }),
  maxRank: z.number().int().min(1).max(64).optional().meta({
    title: 'Rank limit',
    description: 'Ranks that adapt stop here.',
  }),
  truncation: z.number().min(1e-12).max(0.1).optional().meta({
    title: 'Truncation',
    description: 'The share of V that may be dropped to lower the ranks.',
  }),
  tolerance: z.number().min(1e-12).max(0.5).optional().meta({
    title: 'Tolerance',
    description: 'Stop when a sweep changes no core by more than this share.',
  }),
  maxIterations: z.number().int().min(1).max(100).optional().meta({
    title: 'Sweep limit',
    description: 'Passes along the train.',
  }),
  twoBoxes: z.enum(['lqr', 'fit', 'off']).optional().meta({
    title: 'Two boxes',
    description:
      'The fitted feedback parks slightly off the rest point. In a small box around it, "lqr" switches to the linear regulator and "fit" to a second train.',
  }),
  order: z.enum(['agents', 'written']).optional().meta({
    title: 'Order of the states',
    description:
      '"agents" puts states with the same number side by side (y1, v1, y2, v2, …), which keeps the ranks low.',
  }),
  factorisation: factorisationOption,
  horizon: z.number().positive().max(1e6).optional().meta({
    title: 'Horizon of a path',
    description:
      'Where "pontryagin" hands over to the linear regulator. By default ten times its slowest time constant.',
  }),
  intervals: z.number().int().min(8).max(400).optional().meta({
    title: 'Intervals of a path',
    description: 'The mesh in time of "pontryagin".',
  }),
  workers: z.number().int().min(1).max(4).optional().meta({
    title: 'Workers',
    description: 'Threads that compute samples.',
  }),
});

type Given = z.infer<typeof trainOptions>;
export type TrainOptions = Required<Omit<Given, 'rank' | 'horizon'>> & Pick<Given, 'rank' | 'horizon'>;

const MOST_STATES_FOR_PATHS = 20;
const PATHS_BY_DEFAULT = 3;
const USUAL_RANK = 14;

export function secondsPerSample(
  { stateCount: n }: Model,
  options: Pick<TrainOptions, 'sampler' | 'intervals'>,
): number {
  return options.sampler === 'sdre'
    ? 2e-5 + 1e-6 * n ** 2 + 2e-8 * n ** 3
    : options.intervals * (1e-5 + 5e-7 * n ** 3);
}

export function secondsToFit(model: Model, options: Omit<TrainOptions, 'workers'>): number {
  const { basisSize, rank, maxRank } = options;
  const samples = 3 * model.stateCount * basisSize * (rank ?? Math.min(maxRank, USUAL_RANK)) ** 2;
  return Math.min(samples, basisSize ** model.stateCount) * secondsPerSample(model, options);
}

export function fitTrainOptions({ model }: Setting, given: Given): TrainOptions {
  const n = model.stateCount;
  const sampler = given.sampler ?? (n <= PATHS_BY_DEFAULT ? 'pontryagin' : 'sdre');
  if (sampler === 'pontryagin' && n > MOST_STATES_FOR_PATHS) {
    throw InputError.at(
      ['sampler'],
      `"pontryagin" takes at most ${MOST_STATES_FOR_PATHS} states, and this problem has ${n}. Use "sdre".`,
    );
  }
  const narrowest = Math.min(2, ...model.states.filter(isBounded).map(({ min, max }) => max - min));
  const fitted = {
    sampler,
    basisSize: given.basisSize ?? (n <= 2 ? 14 : n <= 4 ? 8 : 5),
    gradientWeight: given.gradientWeight ?? Number((2.5e-4 * narrowest ** 2).toPrecision(1)),
    noise: given.noise ?? 0,
    ...(given.rank !== undefined && { rank: given.rank }),
    maxRank: given.maxRank ?? 30,
    truncation: given.truncation ?? (n <= 4 ? 1e-5 : 1e-4),
    tolerance: given.tolerance ?? (n <= 4 ? 1e-3 : 1e-2),
    maxIterations: given.maxIterations ?? 10,
    twoBoxes: given.twoBoxes ?? 'lqr',
    order: given.order ?? 'agents',
    factorisation: fitFactorisation(model, given.factorisation),
    ...(given.horizon !== undefined && { horizon: given.horizon }),
    intervals: given.intervals ?? 40,
  };
  return { ...fitted, workers: given.workers ?? (secondsToFit(model, fitted) > 3 ? 2 : 1) };
}
