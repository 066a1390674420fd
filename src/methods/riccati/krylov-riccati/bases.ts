/** The chapter's four ways to choose W and V. */
import { transposeSparse } from '../../../numerics/sparse';
import { svd } from '../../../numerics/svd';
import type { Solver } from '../../method';
import { linearSnapshots } from '../../reduction/linear-snapshots';
import { SolverFailure } from '../../solution';
import { balanceSparse } from '../low-rank/gramians';
import {
  AdaptiveShifts,
  galerkinGrowth,
  petrovGalerkinGrowth,
  spectralRange,
} from '../low-rank/rational-krylov';
import { oneByOne, search, type Search } from '../low-rank/search';
import type { SparseSystem } from '../low-rank/system';
import type { KrylovOptions } from './method';

const SNAPSHOT_STEPS = 300;
const DECAY_TIMES = 12;

export interface Reduction extends Search {
  shifts?: number[];
  hankelValues?: number[];
  metrics?: Record<string, number>;
}

export const BASIS_NAMES: Record<KrylovOptions['basis'], string> = {
  gark: 'GARK',
  pgark: 'PGARK',
  balanced: 'balanced truncation',
  pod: 'POD',
};

export function* reduceEquation(system: SparseSystem, options: KrylovOptions): Solver<Reduction> {
  const { A, inputs, outputs, crossTerms } = system;
  if (options.basis === 'balanced') {
    const { hankelValues, iterations, ...bases } = yield* balanceSparse(system, options.gramianTolerance);
    const metrics = {
      controllabilityIterations: iterations[0],
      observabilityIterations: iterations[1],
      ...Object.fromEntries(hankelValues.slice(0, 2).map((value, k) => [`hankel${k + 1}`, value])),
    };
    return { ...(yield* search(system, oneByOne(bases), options)), hankelValues, metrics };
  }
  if (options.basis === 'pod') {
    const time = options.snapshotTime || DECAY_TIMES / spectralRange(A)[0];
    const starts = [...outputs, ...crossTerms.filter((column) => column.some(Boolean))];
    const { left } = svd(yield* linearSnapshots(transposeSparse(A), starts, time, SNAPSHOT_STEPS));
    return yield* search(system, oneByOne({ W: left, V: left }), options);
  }
  if (options.basis === 'pgark' && inputs.length !== outputs.length) {
    throw new SolverFailure('"pgark" needs as many controls as the cost has outputs. Choose "gark".');
  }
  const shifts = new AdaptiveShifts(A);
  const growth = (options.basis === 'gark' ? galerkinGrowth : petrovGalerkinGrowth)(system, shifts);
  return { ...(yield* search(system, growth, options)), shifts: shifts.used };
}
