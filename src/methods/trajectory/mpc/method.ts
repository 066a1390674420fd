import type { Method } from '../../method';
import { transcriptionBytes, whyNoTrajectory } from '../applicability';
import {
  fitMpcOptions,
  hasConstraints,
  mpcOptions,
  type MpcOptions,
  sampleCount,
  usesNewton,
} from './options';

/** The control's Jacobian and the cost's Hessian are dense. */
const MOST_VARIABLES = 2100;

export const mpc: Method<MpcOptions> = {
  id: 'mpc',
  title: 'Model predictive control',
  family: 'Trajectory',
  citation:
    'A. Alla, “Model Reduction for a Dynamic Programming Approach to Optimal Control Problems with PDE ' +
    'Constraints”, PhD thesis, Sapienza University of Rome, 2012–13, chapter 5.',
  explanation: {
    idea:
      'Measure the state, plan the next N steps, carry out the first, and plan again. Too short a look ahead ' +
      'loses stability; for a reaction–diffusion equation a formula tells how far is certainly enough.',
    equation: String.raw`u(t)=u_0^*,\qquad u^*=\arg\min_{u_0,\dots,u_{N-1}}\int_t^{t+N\Delta t}\ell(x,u)\,ds`,
    useWhen:
      'You want a feedback that keeps hard bounds on a smooth problem with too many states for a grid.',
    failsWhen:
      'The horizon is too short to see the benefit of acting, or a plan is only a local optimum. It has no value ' +
      'function, and every sample costs an optimisation.',
  },
  residualName: 'Relative fall in cost left in each plan',
  extensions: ['discrete', 'terminalConstraint'],
  options: mpcOptions,
  whyNot(model) {
    const variables = model.stateCount + model.controlCount;
    if (model.horizon.kind === 'target')
      return 'needs a finite or an infinite horizon; this problem ends at a target';
    if (model.controlCount === 0 || model.controls.set?.kind === 'list' || hasConstraints(model))
      return whyNoTrajectory(model);
    return variables > MOST_VARIABLES
      ? `takes at most ${MOST_VARIABLES} states and control values together; this problem has ${variables}`
      : undefined;
  },
  suitability: ({ field }) => ({
    // A distributed control is beyond the reach of a grid, on however few modes.
    rank: field?.controls?.length ? 45 : 30,
    reason: 'plans ahead from each state it meets, and keeps the bounds in any dimension',
  }),
  fitOptions: fitMpcOptions,
  memory: ({ model, starts }, { steps }) => {
    const { stateCount: n, controlCount: m, field } = model;
    const band = field ? (field.space.length > 1 ? 3 * field.space[0].nodes.length : 8) : n;
    const perStart = usesNewton(model)
      ? transcriptionBytes(model, steps)
      : 64 * steps * n * (band + 10 + (field?.controls?.length ? 0 : m));
    return { bytes: (starts.length + 1) * perStart, option: 'steps' };
  },
  seconds: (setting, options) => {
    const { stateCount: n, controlCount: m } = setting.model;
    const perStep = usesNewton(setting.model) ? 2e-5 * (n + m) + 1e-8 * (n + m) ** 3 : 5e-6 * n;
    return setting.starts.length * sampleCount(setting, options) * options.steps * perStep;
  },
  load: async () => (await import('./solve')).solve,
};
