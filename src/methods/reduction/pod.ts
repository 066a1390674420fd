/** Proper orthogonal decomposition: the subspace of a given dimension that lies nearest to the snapshots. */
import type { Vector } from '../../model/model';
import { svd } from '../../numerics/svd';
import { SolverFailure } from '../solution';

export interface Pod {
  /** As many as asked for, or as the snapshots' rank if that is less. Orthonormal under the weights. */
  modes: Vector[];
  singularValues: number[];
  /** The share of the snapshots' squared norm that the modes miss. */
  energyLost: number;
}

/** Singular values under `noise` times the largest are the snapshots' own error, and do not count as rank. */
export function pod(snapshots: Vector[], weights: Vector, count: number, noise: number = 1e-6): Pod {
  const roots = weights.map(Math.sqrt);
  const scaled = snapshots.map((snapshot) => snapshot.map((value, i) => value * roots[i]));
  const { values, left } = svd(scaled, noise);
  if (values.length === 0) {
    throw new SolverFailure(
      'The state never moves in the snapshots, so they give no mode. Try another start or other snapshots.',
    );
  }
  const modes = left.slice(0, count).map((vector) => {
    const sign = vector.reduce((total, value) => total + value, 0) < 0 ? -1 : 1;
    return vector.map((value, i) => (sign * value) / roots[i]);
  });
  const energyFrom = (first: number): number =>
    values.slice(first).reduce((total, value) => total + value ** 2, 0);
  return { modes, singularValues: values, energyLost: energyFrom(count) / energyFrom(0) };
}
