import { z } from 'zod';
import type { Model } from '../../../model/model';
import { hasFormulas } from '../../../model/symbolic';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import type { Method } from '../../method';
import { RELATED } from '../family';

const MOST_STATES = 12;

const options = z.strictObject({
  degree: z
    .number()
    .int()
    .min(1)
    .max(12)
    .optional()
    .meta({
      title: 'Level',
      description: 'Products of up to this many factors are kept. All lower levels are computed too.',
      slider: { min: 1, max: 6 },
    }),
});

export type CarlemanOptions = Required<z.infer<typeof options>>;

/** Roughly, the entries of the lifted matrix. */
function entriesOf({ template, stateCount }: Model, degree: number): number {
  return template
    ? (3 * degree ** 1.5 * 4.6 ** template.number('levels')) / 2
    : monomialCount(stateCount, degree) * Math.min(degree, stateCount) * stateCount ** 2;
}

export const carleman: Method<CarlemanOptions> = {
  ...RELATED,
  id: 'carleman',
  title: 'Carleman linearisation',
  citation: 'B. Heinzelreiter, PhD thesis, University of Edinburgh (2025), chapter 4, with J. W. Pearson.',
  explanation: {
    idea: 'Take the products of the state as further unknowns. They obey an endless chain of linear equations, which is cut off at some level: nonlinearity is traded for dimension.',
    equation: String.raw`y_k = y \otimes \dots \otimes y, \qquad \dot y_k + F_k y_{k-1} + A_k y_k + B_k y_{k+1} = 0`,
    useWhen: 'The system is quadratic, and its start and its horizon are small.',
    failsWhen: 'They are not. Outside a radius of convergence each further level is worse.',
  },
  nature: 'A simulation without control, not a feedback solver.',
  headline: { error: 'error at the top level', unknowns: 'unknowns' },
  templates: ['burgers'],
  openLoop: true,
  options,
  whyNot(model) {
    if (model.field || !hasFormulas(model) || model.stateCount > MOST_STATES)
      return `takes ODEs of at most ${MOST_STATES} states`;
    return model.traits.dynamicsDegree > 2 || model.traits.dynamicsUseTime
      ? 'needs quadratic dynamics that do not change with t'
      : undefined;
  },
  fitOptions: (_, given) => ({ degree: given.degree ?? 4 }),
  memory: ({ model }, { degree }) => ({ bytes: 2e7 + 40 * entriesOf(model, degree), option: 'degree' }),
  seconds: ({ model }, { degree }) => 1e-5 * entriesOf(model, degree),
  load: async () => (await import('./solve')).solve,
};
