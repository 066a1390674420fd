import { z } from 'zod';
import type { Model } from '../../../model/model';
import { hasFormulas } from '../../../model/symbolic';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import { InputError } from '../../../scenario/input-error';
import { misfit } from '../../fit';
import type { Method, Setting } from '../../method';
import { RELATED } from '../family';

const MOST_STATES = 10;
const MOST_STEPS = 50_000;

const positive = z.number().positive().optional();

const shape = {
  degree: z.number().int().min(1).max(5).optional().meta({
    title: 'Degree',
    description: 'Of the estimator; its energy has one more. Degree 1 is the extended Kalman filter.',
  }),
  step: positive.meta({ title: 'Time step', description: 'Between measurements.' }),
  scheme: z
    .enum(['runge-kutta', 'euler'])
    .optional()
    .meta({ title: 'Scheme', description: 'Of the filter’s own model. The truth is integrated accurately.' }),
  processVariance: positive.meta({
    title: 'Process variance',
    description: 'Per step and state: the inverse of the paper’s Q. By default that of the problem’s noise.',
  }),
  measurementWeight: positive.meta({
    title: 'Weight of a measurement',
    description: 'The paper’s R. By default the inverse of each sensor’s variance.',
  }),
  firstWeight: positive.meta({ title: 'Weight of the first guess', description: 'The paper’s P₀.' }),
  forgetting: z
    .number()
    .min(0.5)
    .max(1)
    .optional()
    .meta({ title: 'Forgetting', description: 'Old energy is multiplied by this at each step.' }),
  offset: z
    .array(z.number())
    .max(MOST_STATES)
    .optional()
    .meta({ title: 'Error of the first guess', description: 'One number per state.' }),
  sensorNoise: z
    .boolean()
    .optional()
    .meta({ title: 'Sensor noise', description: 'Whether the measurements of the plotted run are noisy.' }),
};

type Given = z.infer<z.ZodObject<typeof shape>> & { feedback?: string };
export type EstimatorOptions = Given &
  Required<
    Pick<Given, 'degree' | 'step' | 'scheme' | 'firstWeight' | 'forgetting' | 'sensorNoise' | 'feedback'>
  >;

/** What the feedback is designed for: the whole state, without noise. */
export const certain = (model: Model): Model => ({ ...model, noise: undefined, outputs: undefined });

export const lengthOf = ({ model, duration }: Setting): number => Math.min(duration, model.horizon.time);

/** It can stand in front of the feedback of any of these methods. */
export function minimumEnergy(methods: readonly Method[]): Method<EstimatorOptions> {
  const feedbacks = new Map(
    methods
      .filter(({ openLoop, id }) => !openLoop && id !== 'uncontrolled' && id !== 'lqg')
      .map((method) => [method.id, method]),
  );
  const inner = (setting: Setting, method: Method): [Setting, object] => {
    const own = { ...setting, model: certain(setting.model) };
    return [own, method.fitOptions(own, {})];
  };
  return {
    ...RELATED,
    id: 'minimum-energy',
    title: 'Minimum-energy estimation',
    citation:
      'A. J. Krener, Minimum energy estimation applied to the Lorenz attractor, Springer INdAM Series 29 (2018).',
    explanation: {
      idea: 'Of all paths that explain the measurements, take the one that needs the least noise. That is optimal control run forward in time, and the Kalman filter is the quadratic term of its value function.',
      equation: String.raw`\pi^+(x) = \min_{x = f(z) + v} \big[\alpha\,\pi(z) + \tfrac12 |v|_Q^2\big] + \tfrac12 |y - h(x)|_R^2, \qquad \hat x = \arg\min \pi`,
      useWhen: 'Only some noisy outputs are measured, and you want the state, or a feedback on it.',
      failsWhen:
        'The outputs do not reveal the state, or the first guess is far off: only the nearby minimum of a Taylor polynomial means anything.',
    },
    nature: 'An estimator, not a feedback solver.',
    headline: { meanError: 'mean error', kalmanError: 'with degree 1' },
    extensions: ['discrete', 'noise'],
    options: z.strictObject({
      feedback: z
        .enum(['none', ...feedbacks.keys()])
        .optional()
        .meta({
          title: 'Feedback',
          description:
            'This method, with its defaults, solves the problem without noise. Its feedback is then given the estimate.',
        }),
      ...shape,
    }),
    whyNot(model) {
      if (!model.outputs) return 'needs measured outputs';
      if (!model.outputs.formulas || !hasFormulas(model) || model.stateCount > MOST_STATES)
        return `takes ODEs of at most ${MOST_STATES} states`;
      return model.horizon.kind === 'target' ? 'needs a finite or an infinite horizon' : undefined;
    },
    fitOptions(setting, given) {
      const { model } = setting;
      const fits = (id: string): boolean => misfit(feedbacks.get(id)!, certain(model)) === undefined;
      const feedback = given.feedback ?? (model.controlCount > 0 && fits('lqr') ? 'lqr' : 'none');
      const method = feedbacks.get(feedback);
      if (method && !fits(feedback))
        throw InputError.at(['feedback'], `${method.title} ${misfit(method, certain(model))}.`);
      if (given.offset && given.offset.length !== model.stateCount)
        throw InputError.at(['offset'], `give one number for each of the ${model.stateCount} states.`);
      const step = model.discrete ? 1 : (given.step ?? lengthOf(setting) / 400);
      if (lengthOf(setting) / step > MOST_STEPS)
        throw InputError.at(
          ['step'],
          `this makes more than ${MOST_STEPS} measurements. Take a longer step or a shorter duration.`,
        );
      const spread = model.noise?.start;
      return {
        ...given,
        feedback,
        step,
        degree: given.degree ?? (model.stateCount <= 4 ? 3 : 1),
        scheme: given.scheme ?? 'runge-kutta',
        firstWeight: given.firstWeight ?? (spread ? spread ** -2 : 1),
        forgetting: given.forgetting ?? 1,
        sensorNoise: given.sensorNoise ?? true,
      };
    },
    memory(setting, { feedback, degree }) {
      const method = feedbacks.get(feedback);
      return {
        bytes:
          2e7 +
          16 * monomialCount(setting.model.stateCount, degree + 1) ** 2 +
          (method?.memory(...inner(setting, method)).bytes ?? 0),
        option: 'degree',
      };
    },
    seconds: (setting, { degree, step, feedback }) =>
      ((feedback === 'none' ? 2e-6 : 2e-5) *
        lengthOf(setting) *
        monomialCount(2 * setting.model.stateCount, degree + 1)) /
      step,
    async load(options) {
      const method = feedbacks.get(options?.feedback ?? 'none');
      const [{ solve }, design] = await Promise.all([import('./solve'), method?.load()]);
      return (task) =>
        solve(
          task,
          method &&
            design &&
            (() => {
              const [setting, fitted] = inner(task, method);
              return design({
                ...setting,
                starts: task.starts,
                options: fitted,
                hire: undefined,
                warmStart: undefined,
              });
            }),
        );
    },
  };
}
