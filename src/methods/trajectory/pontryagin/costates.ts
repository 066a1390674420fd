import type { Vector } from '../../../model/model';
import { addScaled, applyMatrix, maxNorm } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { isLarge, type Pausing, sweep } from '../sweep';
import { joined } from '../transcription';
import type { Attempt } from './attempt';

/** A Newton step that is longer than this, in the scales of the path, has no meaning. */
const LONGEST_STEP = 1e-2;

function times(M: Matrix, x: Vector): Vector {
  const product = new Float64Array(M.rows);
  applyMatrix(M, x, product);
  return product;
}

/**
 * The costates at the nodes, not discounted. They are taken one Newton step beyond the path: near a fixed end the
 * cost to go is so steep that the last small error of the state would spoil them.
 */
export function* costatesOf({ problem, path, curve, sweep: last }: Attempt): Pausing<Vector[]> {
  const { model, layout, jacobians, sizes } = problem;
  const fresh = isLarge(model) ? undefined : yield* sweep(problem, path, 1e-9);
  let { costates } = fresh ?? last!;
  if (fresh) {
    const steps: Vector[] = [new Float64Array(costates[0].length)];
    if (layout.freeTime) steps[0][model.stateCount] = -costates[0].at(-1)! / fresh.curvature.data.at(-1)!;
    fresh.corrections.forEach(({ gain, change }, k) => {
      const input = times(gain, steps[k]);
      addScaled(input, 1, change);
      steps.push(times(jacobians[k], joined(steps[k], input)));
    });
    if (steps.every((step) => maxNorm(step.map((value, i) => value / sizes[i])) < LONGEST_STEP)) {
      costates = costates.map((p, k) => times(fresh.curvatures[k], steps[k]).map((value, i) => value + p[i]));
    }
  }
  return costates.map((p, k) =>
    p.slice(0, model.stateCount).map((value) => value * Math.exp(model.horizon.discount * curve.times[k])),
  );
}
