import { riccatiBytes } from '../../../numerics/riccati/algebraic';
import type { Method } from '../../method';
import { isLinearQuadratic } from '../applicability';
import { whyNotStateDependent } from '../state-dependent/applicability';
import { secondsPerEquation } from '../state-dependent/pace';
import { checkedCount, fitLowRankOptions, type LowRankOptions, lowRankOptions, shapeCount } from './options';

const FEWEST_STATES = 8;
const TYPICAL_STEPS = 400;
const TYPICAL_RANK = { none: 4, gain: 10, riccati: 25 };

export const sdreLowRank: Method<LowRankOptions> = {
  id: 'sdre-low-rank',
  title: 'Low-rank SDRE',
  family: 'Riccati',
  citation:
    'L. Saluzzi and M. Strazzullo, Dynamical low-rank approximation strategies for nonlinear feedback control problems, preprint (2025).',
  explanation: {
    idea:
      'A travelling bump needs many fixed modes but few moving ones. A whole family of starts is written as ' +
      'Y = UZ, the modes U move with it, and each member solves its state-dependent Riccati equation in those few modes.',
    equation: String.raw`\dot Z = U^\top F, \quad \dot U = (I - UU^\top)\,F Z^\top (ZZ^\top)^{+}, \quad F = A(Y)Y + Bu`,
    useWhen:
      'Many similar starts of a discretised PDE are to be steered at once, above all when transport dominates.',
    failsWhen:
      'Modes that represent the state need not represent the controller, so the control can be far off without ' +
      'enrichment. The feedback suits only starts like the family’s, and is no better than SDRE.',
  },
  extensions: [],
  options: lowRankOptions,
  whyNot(model) {
    if (model.stateCount < FEWEST_STATES)
      return `needs at least ${FEWEST_STATES} states to reduce; SDRE takes this problem whole`;
    if (model.states.some(({ periodic }) => periodic)) return 'needs states that do not wrap around';
    return (
      whyNotStateDependent(model) ??
      (model.traits.costDegree > 2 ? 'needs a quadratic running cost' : undefined)
    );
  },
  suitability: () => undefined,
  fitOptions: fitLowRankOptions,
  memory(setting, options) {
    const { stateCount: n, controlCount: m } = setting.model;
    const rank = Math.min(
      n,
      (options.rank ?? 10) + (options.extraRank ?? 2 * TYPICAL_RANK[options.enrichment]),
    );
    const bases = 8 * (options.steps ?? 5000) * rank * n;
    const checked = checkedCount(setting, options);
    const frames = 8 * 200 * checked * (n + m) * (options.compare ? 7 : 2);
    return { bytes: riccatiBytes(n) + bases + frames, option: frames > bases ? 'checks' : 'steps' };
  },
  seconds(setting, options) {
    const { model } = setting;
    const { basis, enrichment, compare, sizes, training, steps = TYPICAL_STEPS } = options;
    const shapes = shapeCount(setting, options);
    const subgrid = (side: number): number => Math.min(side, shapes) * Math.min(side, sizes);
    const trained = basis === 'pod' || compare ? subgrid(training) : 0;
    const full = checkedCount(setting, options) + trained + (basis === 'full' ? shapes * sizes : 0);
    const fullSize = isLinearQuadratic(model) ? TYPICAL_RANK.gain : model.stateCount / 2;
    const reduced = compare
      ? 2 * secondsPerEquation(TYPICAL_RANK.riccati)
      : secondsPerEquation(TYPICAL_RANK[enrichment]);
    return (steps * (full * secondsPerEquation(fullSize) + shapes * sizes * reduced)) / 2;
  },
  load: async () => (await import('./solve')).solve,
};
