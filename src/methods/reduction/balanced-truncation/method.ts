import { z } from 'zod';
import { lineariseDynamics } from '../../../model/linearise';
import { findEquilibrium, nearestToOrigin } from '../../../model/equilibrium';
import type { Model } from '../../../model/model';
import { polesOf } from '../../../numerics/riccati/modes';
import { sparseRowSumNorm, toDense } from '../../../numerics/sparse';
import type { Method } from '../../method';
import {
  isSparse,
  lowRankBytes,
  lowRankSeconds,
  whyNotLowRank,
  whyNotReduced,
} from '../../riccati/low-rank/structure';

const options = z.strictObject({
  basis: z.enum(['balanced', 'pod']).optional().meta({
    title: 'Basis',
    description:
      '"pod" designs on the modes of the uncontrolled motion from the starts instead, for comparison.',
  }),
  modes: z.number().int().min(1).max(200).optional().meta({
    title: 'Modes',
    description: 'The most states that the reduced model keeps.',
  }),
  tolerance: z.number().min(1e-12).max(0.5).optional().meta({
    title: 'Tolerance',
    description: 'A mode is dropped if its singular value is under this share of the largest.',
  }),
});

export type BalancedOptions = Required<z.infer<typeof options>>;

const MOST_DENSE_STATES = 1000;
const FEWEST_SPARSE_STATES = 250;
const MOST_STATES_FOR_QUICK_POLES = 12;

export function usesSparseGramians(model: Model): boolean {
  const n = model.stateCount;
  return n > FEWEST_SPARSE_STATES && !whyNotLowRank(model) && (n > MOST_DENSE_STATES || isSparse(model));
}

/** Of a small model; the solver checks the others. */
function isPlainlyUnstable(model: Model): boolean {
  if (model.stateCount > MOST_STATES_FOR_QUICK_POLES) return false;
  const { A } = lineariseDynamics(model, findEquilibrium(model) ?? nearestToOrigin(model));
  return polesOf(toDense(A), false)[0].re >= model.horizon.discount / 2 - 1e-10 * sparseRowSumNorm(A);
}

function whyNot(model: Model): string | undefined {
  const refusal = whyNotReduced(model);
  if (refusal) return refusal;
  if (isPlainlyUnstable(model)) return 'needs a system that returns to its equilibrium without control';
  const need = model.stateCount > MOST_DENSE_STATES ? whyNotLowRank(model) : undefined;
  return need && `takes ${MOST_DENSE_STATES} states, and beyond that ${need}`;
}

export const balancedTruncation: Method<BalancedOptions> = {
  id: 'balanced-truncation',
  title: 'Balanced truncation',
  family: 'Model reduction',
  citation:
    'A. Alla, Model Reduction for a Dynamic Programming Approach to Optimal Control Problems with PDE Constraints, PhD thesis, Sapienza University of Rome (2012–13).',
  explanation: {
    idea:
      'POD keeps what the system did in one run. Balancing keeps what the control can reach and the cost can ' +
      'see, with no run at all. LQR is designed on those few states and applied to the full system.',
    equation: String.raw`AW_c + W_cA^\top + BB^\top = 0, \quad A^\top W_o + W_oA + C^\top C = 0, \quad \sigma_i^2 = \lambda_i(W_cW_o)`,
    useWhen:
      'The system is linear and stable, and you want a small controller with a bound on the model’s error.',
    failsWhen:
      'The system does not decay by itself. The bound says nothing about a start that the control cannot reach, ' +
      'and a cheap control needs more modes.',
  },
  extensions: [],
  options,
  whyNot,
  fitOptions: ({ model }, given) => ({
    basis: given.basis ?? 'balanced',
    modes: given.modes ?? Math.min(model.stateCount, 40),
    tolerance: given.tolerance ?? 1e-6,
  }),
  memory: ({ model, starts }, { basis }) => ({
    bytes:
      (usesSparseGramians(model) ? 2 * lowRankBytes(model) : 200 * model.stateCount ** 2) +
      (basis === 'pod' ? 1e4 * model.stateCount * starts.length : 0),
  }),
  seconds: ({ model }) =>
    usesSparseGramians(model) ? 2 * lowRankSeconds(model) : 3e-8 * model.stateCount ** 3,
  load: async () => (await import('./solve')).solve,
};
