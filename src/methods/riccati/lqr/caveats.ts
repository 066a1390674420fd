/** Where the linear-quadratic answer differs from that of the problem as posed. */
import { brief, describeState } from '../../../model/describe';
import { type OperatingPoint, type QuadraticCost } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import { add, maxNorm, multiply, shift, transpose } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import { growthOf } from '../../../numerics/riccati/modes';
import { toDense } from '../../../numerics/sparse';
import type { Setting } from '../../method';
import { isLinearQuadratic } from '../applicability';
import type { Regulator } from '../stationary';

export function approximationCaveats({ model }: Setting, point: OperatingPoint): string[] {
  const caveats: string[] = [];
  if (!isLinearQuadratic(model)) {
    caveats.push(
      `V is that of the linearisation at ${describeState(model, point.state)}, and holds only near there. ` +
        'Judge the feedback by the cost it really pays.',
    );
  }
  const { axes, set } = model.controls;
  if (set || axes.some(({ min, max, periodic }) => !periodic && (min > -Infinity || max < Infinity))) {
    caveats.push('V ignores the bounds on the control. The closed loop obeys them, and may pay more than V.');
  }
  if (model.boundary.kind !== 'window') {
    caveats.push(
      'LQR ignores what happens at the edge of the box. Use a grid method if the path gets there.',
    );
  }
  return caveats;
}

export function stationaryCaveats(
  model: Model,
  {
    linearisation,
    lastingCost,
    poles,
  }: Pick<Regulator, 'lastingCost' | 'poles'> & { linearisation: Pick<QuadraticCost, 'Q' | 'R' | 'N'> },
): string[] {
  const caveats: string[] = [];
  const { Q, R, N } = linearisation;
  const reduced = add(toDense(Q), multiply(N, leftDivide(R, transpose(N))), -1);
  if (!factorCholesky(shift(reduced, 1e-10 * (maxNorm(Q.values) || 1e-100)))) {
    caveats.push(
      'Q, with any cross term, is indefinite: some motions are rewarded. This is the best of the stabilising ' +
        'feedbacks, and one that lets the state run away may do better. Check the signs in the running cost.',
    );
  }
  if (lastingCost !== 0) {
    caveats.push(
      `At rest the running cost is ${brief(model.sign * lastingCost)}, not 0, so without a discount the total ` +
        'is infinite. The feedback is still the best in the long run. Add a discount, or subtract that constant.',
    );
  }
  if (poles.length > 0 && growthOf(poles[0], model.discrete) > 1e-9) {
    caveats.push(
      'The closed loop is unstable: the discount makes slow growth cheaper than stopping it. Try a smaller discount.',
    );
  }
  return caveats;
}
