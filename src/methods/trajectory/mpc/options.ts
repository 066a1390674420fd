import { z } from 'zod';
import { brief } from '../../../model/describe';
import type { Model } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { certify, MOST_STEPS } from './certificate';
import { measurePace } from './pace';

export const mpcOptions = z.strictObject({
  steps: z
    .number()
    .int()
    .min(1)
    .max(MOST_STEPS)
    .optional()
    .meta({
      title: 'Horizon N',
      description:
        'The steps that each plan looks ahead. Giving it makes the defaults classical: equal steps and no terminal ' +
        'cost. Without a terminal cost its own default is the certified horizon, if there is one.',
    }),
  sampleTime: z.number().positive().max(1e6).optional().meta({
    title: 'Sample time Δt',
    description: 'The time between plans, for which the control is held. It is 1 in discrete time.',
  }),
  growth: z.number().min(1).max(2).optional().meta({
    title: 'Step growth',
    description: 'Each step of a plan is this many times the one before, so that few steps see far.',
  }),
  terminalCost: z.enum(['riccati', 'none']).optional().meta({
    title: 'Terminal cost',
    description:
      'What a plan of an infinite horizon pays at its end: the value of LQR at the equilibrium, or nothing.',
  }),
  scheme: z.enum(['explicit', 'stiff', 'implicit-euler']).optional().meta({
    title: 'Prediction scheme',
    description: 'Runge–Kutta of order 4, an L-stable one of order 3, or implicit Euler as in Alla’s thesis.',
  }),
  tolerance: z.number().min(1e-12).max(0.1).optional().meta({
    title: 'Tolerance',
    description:
      'A plan is finished when the next iteration promises to lower its cost by less than this share.',
  }),
  maxIterations: z.number().int().min(1).max(10_000).optional().meta({
    title: 'Iteration limit',
    description:
      'For each plan. The first one, which has no earlier plan to start from, may take five times as many.',
  }),
});

type Given = z.infer<typeof mpcOptions>;
export type MpcOptions = Required<Omit<Given, 'scheme'>> & Pick<Given, 'scheme'>;

const MOST_SAMPLES = 20_000;
const MOST_FOR_NEWTON = 6;
const MOST_FOR_RICCATI = 400;
/**
 * Newton steps on few states can afford more samples and a longer view than gradients on many. `sampling` is Δt
 * times the rate of the closed loop; holding the control then costs a few tenths of a percent.
 */
const DEFAULTS = {
  small: {
    sampling: 0.1,
    fewestSamples: 200,
    mostSamples: 2000,
    growth: 1.1,
    steps: 27,
    stepsWithoutTail: 32,
  },
  large: {
    sampling: 0.15,
    fewestSamples: 100,
    mostSamples: 400,
    growth: 1.3,
    steps: 7,
    stepsWithoutTail: 11,
  },
};

const isSmall = ({ stateCount, controlCount }: Model): boolean =>
  stateCount + controlCount <= MOST_FOR_NEWTON;

export const hasConstraints = ({ boundary, controls, controlCount, terminalConstraint }: Model): boolean =>
  terminalConstraint !== undefined ||
  boundary.kind !== 'window' ||
  (controls.set?.kind === 'ball' && controlCount > 1);

export const usesNewton = (model: Model): boolean => isSmall(model) || hasConstraints(model);

/** The thesis's loop, which its certificate is about. */
export const isClassical = ({ growth, terminalCost }: Pick<MpcOptions, 'growth' | 'terminalCost'>): boolean =>
  growth === 1 && terminalCost === 'none';

export const flightTime = ({ model, duration }: Setting): number => Math.min(duration, model.horizon.time);

export const sampleCount = (setting: Setting, { sampleTime }: Pick<MpcOptions, 'sampleTime'>): number =>
  setting.model.discrete
    ? Math.floor(flightTime(setting))
    : Math.ceil(flightTime(setting) / sampleTime - 1e-6);

/** The times of a plan's nodes, cut off where the problem ends. */
export function meshOf(
  { steps, sampleTime, growth }: Pick<MpcOptions, 'steps' | 'sampleTime' | 'growth'>,
  left: number,
): number[] {
  const mesh = [0];
  for (let k = 0; k < steps && mesh[k] < left; k++) {
    const length = sampleTime * growth ** k;
    mesh.push(mesh[k] + 1.001 * length < left ? mesh[k] + length : left);
  }
  return mesh;
}

/** The plans have `plannedStates` states, which a reduced model makes fewer than the problem's. */
export function fitMpcOptions(
  setting: Setting,
  given: Given,
  plannedStates: number = setting.model.stateCount,
): MpcOptions {
  const { model, starts } = setting;
  const { discrete, horizon, traits } = model;
  for (const name of discrete ? (['sampleTime', 'growth'] as const) : []) {
    if ((given[name] ?? 1) !== 1)
      throw InputError.at([name], 'In discrete time this must be 1. Leave it out.');
  }
  const defaults = DEFAULTS[isSmall(model) ? 'small' : 'large'];
  const pace = discrete ? { controlled: 0, free: 0 } : measurePace(setting);
  const end = flightTime(setting);
  const samples = clamp(
    50 * Math.ceil((end * pace.controlled) / defaults.sampling / 50),
    defaults.fewestSamples,
    defaults.mostSamples,
  );
  const sampleTime = given.sampleTime ?? (discrete ? 1 : end / samples);
  if (sampleCount(setting, { sampleTime }) > MOST_SAMPLES) {
    const advice = discrete
      ? 'Shorten the duration.'
      : `Keep it above ${brief(end / MOST_SAMPLES)}, or shorten the duration.`;
    throw InputError.at(['sampleTime'], `This makes more than ${MOST_SAMPLES} plans. ${advice}`);
  }

  const mayRest = horizon.kind === 'infinite' && !traits.dynamicsUseTime && !traits.costUsesTime;
  const hasTail = mayRest && plannedStates <= MOST_FOR_RICCATI;
  if (given.terminalCost === 'riccati' && plannedStates > MOST_FOR_RICCATI) {
    throw InputError.at(['terminalCost'], `"riccati" takes at most ${MOST_FOR_RICCATI} states. Use "none".`);
  }
  const terminalCost = given.terminalCost ?? (hasTail && given.steps === undefined ? 'riccati' : 'none');
  const wantsCertified =
    given.steps === undefined && given.terminalCost === 'none' && (given.growth ?? 1) === 1;
  const certificate = wantsCertified ? certify(model, starts, sampleTime) : undefined;
  const fixedSteps = typeof certificate === 'object' ? certificate.steps : given.steps;
  const growth = given.growth ?? (discrete || fixedSteps ? 1 : defaults.growth);
  const toTheEnd = (): number => meshOf({ steps: 200, sampleTime, growth }, horizon.time).length - 1;
  const usual = terminalCost === 'riccati' ? defaults.steps : defaults.stepsWithoutTail;
  const steps =
    fixedSteps ?? (horizon.kind === 'finite' ? toTheEnd() : discrete ? Math.max(usual, 20) : usual);
  const mesh = meshOf({ steps, sampleTime, growth }, horizon.time);
  if (mesh.at(-1)! > 1e6 * sampleTime) {
    throw InputError.at(
      ['growth'],
      `With ${steps} steps this looks over a million samples ahead. Take it nearer to 1.`,
    );
  }
  if (model.terminalConstraint && mesh.at(-1)! < horizon.time) {
    throw InputError.at(
      ['steps'],
      'With a terminal constraint the plan must reach the end of the horizon. Raise this, or leave it out.',
    );
  }
  const longest = Math.max(...mesh.slice(1).map((time, k) => time - mesh[k]));
  return {
    steps,
    sampleTime,
    growth,
    terminalCost,
    scheme: discrete ? undefined : (given.scheme ?? (longest * pace.free > 4 ? 'stiff' : 'explicit')),
    tolerance: given.tolerance ?? 1e-6,
    maxIterations: given.maxIterations ?? (usesNewton(model) ? 40 : 200),
  };
}
