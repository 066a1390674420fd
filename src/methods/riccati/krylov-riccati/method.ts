import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import {
  DEFAULT_DIMENSION,
  lowRankBytes,
  lowRankSeconds,
  outputCount,
  whyNotLowRank,
} from '../low-rank/structure';

export const BASES = ['gark', 'pgark', 'balanced', 'pod'] as const;

const options = z.strictObject({
  basis: z.enum(BASES).optional().meta({
    title: 'Basis',
    description:
      '"gark" is one rational Krylov space grown from the outputs. "pgark" pairs it with one from the inputs. "balanced" comes from the Gramians, and "pod" from snapshots of the adjoint system.',
  }),
  tolerance: z.number().min(1e-13).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'The basis grows until the residual of the full equation is under this share of ‖C‖².',
  }),
  maxDimension: z.number().int().min(1).max(1000).optional().meta({
    title: 'Most vectors',
    description: 'The largest basis to try.',
  }),
  gramianTolerance: z.number().min(1e-14).max(0.1).optional().meta({
    title: 'Gramian tolerance',
    description: 'For the two Lyapunov equations of "balanced". It must lie far below the tolerance.',
  }),
  snapshotTime: z.number().min(0).optional().meta({
    title: 'Snapshot time',
    description: 'The span of the 301 snapshots of "pod". With 0 it is 12 decay times of the slowest mode.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare the bases',
    description: 'Also runs the other three bases, and plots the errors of all four against their size.',
  }),
});

export type KrylovOptions = Required<z.infer<typeof options>>;

export const krylovRiccati: Method<KrylovOptions> = {
  id: 'krylov-riccati',
  title: 'Rational Krylov Riccati',
  family: 'Riccati',
  citation:
    'A. Alla and V. Simoncini, Order reduction approaches for the algebraic Riccati equation and the LQR problem, Springer INdAM Series 29 (2018).',
  explanation: {
    idea:
      'When the cost watches only a few outputs, P is close to a matrix of low rank. A dozen well-chosen vectors ' +
      'then give the feedback for thousands of states, and the residual of the full equation says when to stop.',
    equation: String.raw`P \approx WP_rW^\top, \quad A_r^\top P_r + P_rA_r - P_rB_rR^{-1}B_r^\top P_r + C_r^\top C_r = 0, \quad A_r = W^\top AV`,
    useWhen:
      'The system is large, sparse and well damped, with few controls and a cost such as integral(y)^2 + u^2.',
    failsWhen:
      'The cost weighs every node, or the system rings like a wave: then P has no low rank. Like LQR, it sees ' +
      'neither nonlinear terms nor bounds.',
  },
  residualName: 'Riccati residual over ‖C‖²',
  extensions: [],
  options,
  whyNot: whyNotLowRank,
  fitOptions({ model }, given) {
    const outputs = given.basis === 'pgark' ? outputCount(model) : undefined;
    if (typeof outputs === 'number' && outputs !== model.controlCount && model.traits.costDegree <= 2) {
      throw InputError.at(
        ['basis'],
        `"pgark" needs as many controls as the cost has outputs, and here they are ${model.controlCount} and ${outputs}. Choose "gark".`,
      );
    }
    return {
      basis: given.basis ?? 'gark',
      tolerance: given.tolerance ?? 1e-8,
      maxDimension: given.maxDimension ?? DEFAULT_DIMENSION,
      gramianTolerance: given.gramianTolerance ?? 1e-12,
      snapshotTime: given.snapshotTime ?? 0,
      compare: given.compare ?? false,
    };
  },
  memory({ model }, { basis, maxDimension, compare }) {
    const snapshots =
      compare || basis === 'pod' ? 1e4 * model.stateCount * (Number(outputCount(model)) || 1) : 0;
    const bytes = lowRankBytes(model, maxDimension) * (compare ? 4 : basis === 'gark' ? 1 : 2) + snapshots;
    return { bytes, option: compare ? 'compare' : basis === 'gark' ? undefined : 'basis' };
  },
  seconds: ({ model }, { basis, compare }) =>
    lowRankSeconds(model) * (compare ? 8 : basis === 'gark' ? 1 : 2),
  load: async () => (await import('./solve')).solve,
};
