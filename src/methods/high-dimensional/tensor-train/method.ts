import type { Method } from '../../method';
import { whyNotStateDependent } from '../../riccati/state-dependent/applicability';
import { fitTrainOptions, secondsToFit, type TrainOptions, trainOptions } from './options';

const MOST_STATES = 120;
const CACHE_BYTES = 1.5e8;

export const tensorTrain: Method<TrainOptions> = {
  id: 'tensor-train',
  title: 'Tensor-train gradient cross',
  family: 'High dimensions',
  citation:
    'S. Dolgov, D. Kalise and L. Saluzzi, Data-driven tensor train gradient cross approximation for Hamilton–Jacobi–Bellman equations, SIAM Journal on Scientific Computing 45 (2023).',
  explanation: {
    idea:
      'V is written as a product of small matrices, one for each state. A few well-chosen lines through the box then ' +
      'determine all of it. V and its slopes are sampled on those lines, one state at a time, and the slopes protect ' +
      'the feedback against errors in the samples.',
    equation: String.raw`V(x) \approx G_1(x_1)\,G_2(x_2)\cdots G_d(x_d), \quad \min_{G_k} \sum_p |V(x^p) - v^p|^2 + \lambda\,|\nabla V(x^p) - g^p|^2`,
    useWhen:
      'There are up to a hundred states, V is smooth, and the feedback must be far quicker than a Riccati equation at every step.',
    failsWhen:
      'It solves no HJB equation, so it is only as good as its samples. A kink in V, or strong coupling of distant ' +
      'states, drives the ranks up. Outside the box the polynomials mean little.',
  },
  residualName: 'change in a sweep',
  extensions: [],
  options: trainOptions,
  whyNot(model) {
    if (model.field) return 'needs a box for each state, and a PDE has none; reduce it to a few modes';
    if (model.stateCount > MOST_STATES)
      return `takes at most ${MOST_STATES} states; this problem has ${model.stateCount}`;
    return whyNotStateDependent(model);
  },
  fitOptions: fitTrainOptions,
  memory: ({ model: { stateCount: n } }, { basisSize, rank, maxRank }) => ({
    bytes:
      CACHE_BYTES * Math.min(1, n / 40) + 24 * ((rank ?? maxRank) + 4) ** 2 * (basisSize * (n + 30) + n * n),
    option: 'maxRank',
  }),
  seconds: ({ model }, options) => secondsToFit(model, options),
  load: async () => (await import('./solve')).solve,
  loadRoutine: async () => (await import('./routine')).sampling,
};
