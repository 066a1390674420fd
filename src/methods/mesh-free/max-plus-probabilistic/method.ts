import type { Method } from '../../method';
import { modeControls, whyNot } from './applicability';
import {
  coefficientCount,
  fitProbabilisticOptions,
  type ProbabilisticOptions,
  probabilisticOptions,
} from './options';

/** Of the Gauss rule, by the number of states. */
const USUAL_NOISE_VALUES = [14, 36, 64, 256];

export const maxPlusProbabilistic: Method<ProbabilisticOptions> = {
  id: 'max-plus-probabilistic',
  title: 'Probabilistic max-plus',
  family: 'Mesh-free',
  citation:
    'M. Akian and E. Fodjo, "Probabilistic max-plus schemes for solving Hamilton-Jacobi-Bellman equations", Springer INdAM Series 29, 2018.',
  explanation: {
    idea:
      'The largest expected payoff is an upper envelope of quadratics, one per simulated path. A step back in time ' +
      'averages over one reference diffusion, with weights that stand for the other drifts and noises. They are never negative, and that keeps the scheme stable.',
    equation: String.raw`v_t(x)=\max_{m,u}\frac{\mathbb E\big[v_{t+h}(X)\,(1+P^2_m+\sqrt h\,P^1_u)\big]+h\,\ell}{1+h\lambda+\sqrt h\,\mathbb E P^1_u}\approx\max_{z\in Z_t}q(x,z)`,
    useWhen:
      'A noisy linear-quadratic problem switches between modes, chooses its noise, or has several targets.',
    failsWhen:
      'The noise is small beside the control, since the upwind weight errs by √h; or the paths are too few for the number of states and steps.',
  },
  extensions: ['noise'],
  options: probabilisticOptions,
  whyNot,
  suitability: () => undefined,
  fitOptions: fitProbabilisticOptions,
  memory({ model }, { steps, paths, nodes = 0, variant, controls, samples }) {
    const n = model.stateCount;
    const tables =
      modeControls(model, controls).length * (4000 + 8 * (n + 1) * (samples ?? USUAL_NOISE_VALUES[n - 1]));
    const perStep = tables + (variant === 'grid' ? 8 * nodes : paths * (500 + 24 * coefficientCount(n)));
    return { bytes: 1e7 + steps * perStep, option: 'steps' };
  },
  seconds({ model }, { steps, paths, nodes = 0, variant, controls, samples }) {
    const n = model.stateCount;
    const values = steps * modeControls(model, controls).length * (samples ?? USUAL_NOISE_VALUES[n - 1]);
    return (
      values * (variant === 'grid' ? 5e-8 * nodes : 1.5e-9 * paths * (paths + 100) * coefficientCount(n))
    );
  },
  load: async () => (await import('./solve')).solve,
};
