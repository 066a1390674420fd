import type { Model } from '../../../model/model';
import type { Method } from '../../method';
import { FAMILY, whyNotPolynomial } from '../applicability';
import { fitHinfOptions, type HinfOptions, hinfOptions, weightCount } from './options';

const MOST_STATES = 16;
const TYPICAL_STEPS = 1000;

function whyNot(model: Model): string | undefined {
  if (model.stateCount > MOST_STATES) {
    return `follows how each of at most ${MOST_STATES} states depends on every weight; this problem has ${model.stateCount}`;
  }
  if (model.controls.set) return 'needs controls that are free or lie in a box';
  return whyNotPolynomial(model);
}

export const hinfGradient: Method<HinfOptions> = {
  id: 'hinf-gradient',
  title: 'H∞ by conjugate gradients',
  family: FAMILY,
  citation:
    'V. Milić, A. Bemporad, J. Kasać and Ž. Šitum, Numerical algorithm for nonlinear state feedback H∞ optimal control problem (2012).',
  explanation: {
    idea: 'Give each player a polynomial feedback with unknown weights, simulate the closed loop, and differentiate its cost exactly. The control’s weights walk downhill and the disturbance’s uphill, until they meet at a saddle point.',
    equation: String.raw`\min_v \max_q \int_0^{t_f} \ell\Big(x,\ \sum_k v_k\sigma_k(x),\ \sum_k q_k\sigma_k(x)\Big)\,dt`,
    useWhen:
      'You want a robust feedback as a short formula, for a known set of starts, without solving for V.',
    failsWhen:
      'The laws are learnt only where the trajectories go, and can be wild elsewhere. Below the least feasible γ there is no saddle point.',
  },
  residualName: 'Length of the gradient',
  extensions: ['disturbances'],
  options: hinfOptions,
  whyNot,
  suitability: ({ disturbances }) =>
    disturbances && { rank: 20, reason: 'fits a feedback for each player along the paths from the starts' },
  fitOptions: fitHinfOptions,
  memory: ({ model }, options) => ({ bytes: 1e6 + 100 * weightCount(model, options) ** 2 }),
  seconds({ model, starts }, options) {
    const weights = weightCount(model, options);
    const gradients = options.maxIterations + (options.newton ? 10 * weights : 0);
    const steps =
      (options.step ? options.time / options.step : TYPICAL_STEPS) * (options.average ? starts.length : 1);
    return 3e-9 * gradients * steps * (model.stateCount + 3) ** 2 * (weights + 10);
  },
  load: async () => (await import('./solve')).solve,
};
