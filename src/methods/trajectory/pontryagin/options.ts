import { z } from 'zod';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';

export const pontryaginOptions = z.strictObject({
  transcription: z
    .enum(['direct', 'collocation'])
    .optional()
    .meta({
      title: 'Transcription',
      description:
        '"direct" optimises the control itself and keeps its bounds exactly. "collocation" solves the state and ' +
        'costate equations, and softens a bound with tanh, which changes the cost.',
    }),
  intervals: z.number().int().min(4).max(4096).optional().meta({
    title: 'Intervals',
    description:
      'The most in the mesh of times. The direct transcription doubles them until the cost settles.',
  }),
  tolerance: z.number().min(1e-10).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'Stop when doubling the intervals changes the cost by less than this share.',
  }),
  maxIterations: z.number().int().min(1).max(100_000).optional().meta({
    title: 'Iteration limit',
    description: 'Newton steps on each mesh.',
  }),
  horizon: z.number().positive().max(1e6).optional().meta({
    title: 'Collocation horizon',
    description: 'Where collocation cuts off an infinite horizon. The state must have decayed by then.',
  }),
});

type Given = z.infer<typeof pontryaginOptions>;
export type PontryaginOptions = Required<Omit<Given, 'horizon'>> & Pick<Given, 'horizon'>;

const MANY_VARIABLES = 16;

function collocationNeed(model: Model): string | undefined {
  const { traits, horizon, controls, stateCount, controlCount } = model;
  if (model.discrete) return 'continuous time';
  if (stateCount + controlCount > MANY_VARIABLES) return `at most ${MANY_VARIABLES} states and controls`;
  if (!traits.controlAffine || !traits.quadraticInControl)
    return 'dynamics linear in the controls and a cost quadratic in them';
  if (horizon.kind === 'target' || model.terminalConstraint || model.boundary.kind !== 'window')
    return 'a free end point and no walls';
  if (controls.set || controls.axes.some(({ min, max, periodic }) => periodic || min !== -max)) {
    return 'controls that are unbounded or bounded alike on both sides';
  }
  return undefined;
}

export function fitPontryaginOptions({ model, duration }: Setting, given: Given): PontryaginOptions {
  const collocation = given.transcription === 'collocation';
  const need = collocation && collocationNeed(model);
  if (need) throw InputError.at(['transcription'], `"collocation" needs ${need}. Use "direct".`);
  const large = model.stateCount + model.controlCount > MANY_VARIABLES;
  return {
    transcription: given.transcription ?? 'direct',
    intervals: given.intervals ?? (collocation ? 200 : large ? 96 : 256),
    tolerance: given.tolerance ?? (large ? 5e-4 : 3e-5),
    maxIterations: given.maxIterations ?? (large ? 60 : 300),
    horizon: given.horizon ?? (collocation && model.horizon.kind === 'infinite' ? duration : undefined),
  };
}
