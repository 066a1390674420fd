import type { Model } from '../../../model/model';
import type { Method } from '../../method';
import { whyNotLqr } from '../../riccati/applicability';
import { whyNotReducible } from '../recipe';
import {
  fitParametricOptions,
  mostCells,
  parametricMemory,
  type ParametricOptions,
  parametricOptions,
} from './options';

const MOST_CONTROLS = 4;
const MOST_STATES = 1000;

function whyNot(model: Model): string | undefined {
  const { horizon, traits, controlCount, stateCount } = model;
  if (horizon.kind !== 'infinite') return 'needs an infinite horizon';
  if (traits.dynamicsUseTime || traits.costUsesTime) return 'needs formulas that do not change with t';
  if (controlCount > MOST_CONTROLS) {
    return `searches over the controls, at most ${MOST_CONTROLS}; this problem has ${controlCount}`;
  }
  if (stateCount > MOST_STATES) {
    return `solves dense Riccati equations, for up to ${MOST_STATES} states; this problem has ${stateCount}`;
  }
  if (!traits.controlAffine || !traits.quadraticInControl) {
    return 'needs dynamics that are linear in the control, and a cost that is quadratic in it';
  }
  return whyNotReducible(model) ?? whyNotLqr(model);
}

export const parametricHjb: Method<ParametricOptions> = {
  id: 'parametric-hjb',
  title: 'Parametric HJB',
  family: 'Model reduction',
  citation:
    'A. Alla, B. Haasdonk and A. Schmidt, Feedback control of parametrized PDEs via model order reduction and dynamic programming principle, ' +
    'Advances in Computational Mathematics 46, 2020',
  explanation: {
    idea: 'Pay once for a whole range of the sliders. Offline, the range is cut into cells; each gets the few directions that the value function cares about, and a grid whose nodes crowd where states really go. Online, a slider move costs a few policy iterations on stored tables.',
    equation: String.raw`V(w;\mu)=\min_u\Big\{\Delta t\,\ell(\Psi w,u;\mu)+e^{-\lambda\Delta t}I[V]\Big(w+\Delta t\sum_q\Theta_q(\mu)\,\Psi^{\top}f_q(\Psi w,u)\Big)\Big\}`,
    useWhen: 'A large system must be brought to rest for many values of one or two parameters.',
    failsWhen:
      'The linearisation says little about the states that occur, or the grid is too coarse for what control can gain.',
  },
  residualName: 'Relative change in V',
  extensions: [],
  options: parametricOptions,
  whyNot,
  suitability: () => ({ rank: 10, reason: 'prepares a whole range of the sliders at once' }),
  fitOptions: fitParametricOptions,
  memory: parametricMemory,
  seconds: ({ model }, options) =>
    mostCells(options) * (0.03 + 3e-8 * model.stateCount ** 3) + 2e-5 * options.nodes ** options.modes,
  load: async () => (await import('./solve')).solveParametric,
};
