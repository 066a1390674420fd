import type { Method } from '../../method';
import { transcriptionBytes, whyNoTrajectory } from '../applicability';
import { fitPontryaginOptions, pontryaginOptions, type PontryaginOptions } from './options';

export const pontryagin: Method<PontryaginOptions> = {
  id: 'pontryagin',
  title: 'Pontryagin’s principle',
  family: 'Trajectory',
  citation:
    'L. S. Pontryagin, V. G. Boltyanskii, R. V. Gamkrelidze and E. F. Mishchenko, The Mathematical Theory of ' +
    'Optimal Processes (1962); S. Dolgov, D. Kalise and L. Saluzzi, SIAM J. Sci. Comput. 45 (2023).',
  explanation: {
    idea:
      'One start needs only one path. Along it the costate p = ∇V obeys an equation backward in time, and the ' +
      'control minimises the Hamiltonian. Newton’s method improves the best closed loop at hand until both hold.',
    equation: String.raw`\dot x=f,\qquad -\dot p=\nabla_x H-\lambda p,\qquad u=\arg\min_u H,\qquad H=\ell+p\cdot f`,
    useWhen:
      'You want the best path from one start to many digits: a yardstick for any feedback, or a fixed end point.',
    failsWhen:
      'The path is a local optimum: a cheaper one may lie far from every guess. It gives no feedback for other states.',
  },
  residualName: 'Relative fall in cost left',
  extensions: ['discrete', 'terminalConstraint'],
  openLoop: true,
  yardstick: true,
  options: pontryaginOptions,
  whyNot: (model) =>
    model.discrete && (model.horizon.kind === 'target' || model.boundary.kind === 'value')
      ? 'needs continuous time to move the final time, as a target or an exit asks'
      : whyNoTrajectory(model),
  suitability: ({ terminalConstraint }) =>
    terminalConstraint
      ? { rank: 90, reason: 'meets a fixed end point exactly' }
      : { rank: 0, reason: 'finds the best path from each start' },
  fitOptions: fitPontryaginOptions,
  seconds: ({ model, starts }) => starts.length * (0.2 + 5e-7 * (model.stateCount + model.controlCount) ** 3),
  memory: ({ model }, { intervals }) =>
    model.discrete && model.horizon.kind === 'finite'
      ? { bytes: transcriptionBytes(model, model.horizon.time) }
      : { bytes: transcriptionBytes(model, intervals), option: 'intervals' },
  load: async () => (await import('./solve')).solve,
};
