import type { Vector } from '../../model/model';
import { allFinite } from '../../numerics/dense';
import type { SparseMatrix } from '../../numerics/matrix-types';
import { ShiftedSystems } from '../../numerics/shifted-systems';
import { solveVector } from '../../numerics/updated-lu';
import type { Solver } from '../method';
import { SolverFailure } from '../solution';

const GAMMA = 1 - Math.SQRT1_2;

/**
 * From each start, the solution of x' = Ax at 0, time / steps, …, time. The scheme is Alexander's L-stable one of
 * order 2, so one factorisation serves all steps.
 */
export function* linearSnapshots(
  A: SparseMatrix,
  starts: Vector[],
  time: number,
  steps: number,
): Solver<Vector[]> {
  const shift = steps / (GAMMA * time);
  const lu = new ShiftedSystems(A).factor(-shift);
  const snapshots: Vector[] = [];
  for (let x of starts) {
    snapshots.push(x);
    for (let k = 0; k < steps; k++) {
      const stage =
        lu &&
        solveVector(
          lu,
          x.map((value) => -shift * value),
        );
      const next =
        stage &&
        solveVector(
          lu,
          x.map((value, i) => -shift * (value + (1 / GAMMA - 1) * (stage[i] - value))),
        );
      if (!next || !allFinite(next)) {
        throw new SolverFailure(
          'The snapshots grow without bound. Try a shorter snapshot time, or another basis.',
        );
      }
      snapshots.push((x = next));
      yield { iteration: 0, stage: 'Snapshots' };
    }
  }
  return snapshots;
}
