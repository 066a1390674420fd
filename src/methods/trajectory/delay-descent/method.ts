import { z } from 'zod';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';

const USUAL_STEPS = 1000;
const MOST_STATES = 200;

const options = z.strictObject({
  optimiser: z.enum(['l-bfgs', 'conjugate-gradients', 'descent']).optional().meta({
    title: 'Optimiser',
    description: 'Conjugate gradients take no bounds.',
  }),
  steps: z.number().int().min(4).max(200_000).optional().meta({
    title: 'Time steps',
    description: 'Of explicit Euler. A lag that is no whole number of them is interpolated.',
  }),
  stepLength: z.number().positive().optional().meta({
    title: 'Step of the descent',
    description: 'The fixed β of U ← U − βG; it is halved if the cost rises. By default it adapts.',
  }),
  convention: z.enum(['plain', 'paper']).optional().meta({
    title: 'Convention',
    description:
      'The paper’s errors belong to a first control that is pinned to its history, and a sum that includes the last node.',
  }),
  tolerance: z
    .number()
    .min(1e-15)
    .max(1e-3)
    .optional()
    .meta({ title: 'Tolerance', description: 'On the relative change of the cost.' }),
  maxIterations: z.number().int().min(1).max(100_000).optional().meta({
    title: 'Most iterations',
    description: 'For each weight of the terminal penalty.',
  }),
  smoothing: z.number().int().min(1).max(999).optional().meta({
    title: 'Smoothing',
    description: 'Also show the first control averaged over so many steps, and what that costs.',
  }),
  compare: z
    .boolean()
    .optional()
    .meta({ title: 'Compare', description: 'Plot all optimisers, and the error against the step.' }),
});

type Given = z.infer<typeof options>;
export type DelayOptions = Required<Omit<Given, 'stepLength'>> & Given;

export const hasBounds = ({ controls }: Model): boolean =>
  controls.axes.some(({ min, max }) => min > -Infinity || max < Infinity);

/** The first count near the usual one that makes every lag a whole number of steps. */
function fittedSteps({ delays, horizon }: Model): number {
  const isWhole = (count: number): boolean => Math.abs(count - Math.round(count)) < 1e-7;
  for (let steps = USUAL_STEPS; steps <= 2 * USUAL_STEPS; steps++)
    if (delays?.terms.every(({ lag }) => isWhole((lag * steps) / horizon.time))) return steps;
  return USUAL_STEPS;
}

export const delayDescent: Method<DelayOptions> = {
  id: 'delay-descent',
  title: 'Adjoint descent with delays',
  family: 'Trajectory',
  citation:
    'S. Cacace, R. Ferretti and Z. Rafiei, Computation of optimal trajectories for delay systems: an optimize-then-discretize strategy for general-purpose NLP solvers, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'What is done now acts later, so the costate reads the future. One pass forward and one backward give the exact gradient of the cost by the whole control, and any optimiser can take it from there.',
    equation: String.raw`-\dot\lambda(t) = H_x(t) + H_y(t + r), \qquad G(t) = H_u(t) + H_v(t + s)`,
    useWhen: 'A state or a control acts with a delay, and the horizon is finite.',
    failsWhen:
      'You need a feedback, or the problem has many local optima. Explicit Euler steps are only of first order, and a stiff problem needs many.',
  },
  residualName: 'relative change of the cost',
  predictionName: 'cost of the plan',
  nature: 'An optimal control for this start, not a feedback.',
  extensions: ['delay', 'terminalConstraint'],
  openLoop: true,
  options,
  whyNot(model) {
    if (model.horizon.kind !== 'finite') return 'needs a finite horizon';
    if (model.controlCount === 0) return 'needs a control';
    if (model.field || model.stateCount > MOST_STATES) return `takes ODEs of at most ${MOST_STATES} states`;
    if (model.controls.set) return 'needs controls with plain bounds';
    return model.boundary.kind === 'window' ? undefined : 'needs a box that is only a window, with no wall';
  },
  suitability: ({ delays }) =>
    delays ? { rank: 90, reason: 'finds the best control of a problem with delays' } : undefined,
  fitOptions({ model }, given) {
    if (given.optimiser === 'conjugate-gradients' && hasBounds(model))
      throw InputError.at(['optimiser'], 'conjugate gradients take no bounds. Choose l-bfgs or descent.');
    return {
      ...given,
      optimiser: given.optimiser ?? 'l-bfgs',
      steps: given.steps ?? fittedSteps(model),
      convention: given.convention ?? 'plain',
      tolerance: given.tolerance ?? (model.terminalConstraint ? 1e-7 : 1e-12),
      maxIterations: given.maxIterations ?? 3000,
      smoothing: given.smoothing ?? 1,
      compare: given.compare ?? false,
    };
  },
  memory: ({ model }, { steps }) => ({
    bytes: 8 * steps * (40 * model.stateCount + 120 * model.controlCount),
    option: 'steps',
  }),
  seconds: ({ model, starts }, { steps }) => starts.length * steps * (model.terminalConstraint ? 3e-3 : 1e-4),
  load: async () => (await import('./solve')).solve,
};
