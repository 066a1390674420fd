/** Which problems become linear under Ψ = exp(−V/λ). */
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import { add, dot, maxNorm, multiply, rowsOf, transpose, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';

const MOST_STATES = 30;
const PROBES = 12;
/** Allows for a noise level that was typed to five digits. */
const MISMATCH = 1e-4;

export interface Matching {
  lambda: number;
  /** R⁻¹, where the running cost holds ½ uᵀRu. */
  inverseWeight: Matrix;
}

export function scatteredPoints({ states }: Model, count: number): Vector[] {
  const random = new Random(count);
  return Array.from({ length: count }, () =>
    Float64Array.from(states, ({ min, max }) => min + (max - min) * random.uniform()),
  );
}

/** σσᵀ. */
export function covarianceAt({ noise, stateCount }: Model, x: Vector, u: Vector, t: number = 0): Matrix {
  const sigma = zeros(stateCount, noise!.count);
  noise!.matrix(x, u, t, sigma.data);
  return multiply(sigma, transpose(sigma));
}

/** The λ with σσᵀ = λ B R⁻¹ Bᵀ, or why there is none. */
export function findMatching(model: Model): Matching | string {
  const { stateCount: n, controlCount: m, derivatives } = model;
  const points = scatteredPoints(model, PROBES);
  const rest = new Float64Array(m);
  const [R, ...others] = points.map((x) => derivatives.costHessian(x, rest, 0).uu);
  const factor = factorCholesky(R);
  if (!factor || others.some((other) => !(maxNorm(add(other, R, -1).data) <= 1e-12 * maxNorm(R.data))))
    return 'needs a positive, constant weight on the square of every control';
  const inverseWeight = zeros(m);
  rowsOf(inverseWeight).forEach((row, j) =>
    row.set(
      solveCholesky(
        factor,
        rest.map((_, i) => Number(i === j)),
      ),
    ),
  );

  const pairs = points.map((x, index) => {
    const B = zeros(n, m);
    derivatives.controlJacobian(x, rest, 0, B.data);
    // Other controls and times at each point expose a noise that depends on them.
    const noise = covarianceAt(
      model,
      x,
      rest.map((_, j) => index / (j + 1)),
      index,
    ).data;
    return { noise, reach: multiply(multiply(B, inverseWeight), transpose(B)).data };
  });
  const total = (side: 'noise' | 'reach'): number =>
    pairs.reduce((sum, pair) => sum + dot(pair[side], pair.reach), 0);
  const lambda = total('noise') / total('reach');
  const matches = pairs.every(({ noise, reach }) =>
    noise.every((entry, at) => {
      const [i, j] = [Math.floor(at / n), at % n];
      const size = Math.sqrt(noise[i * n + i] * noise[j * n + j]);
      return Math.abs(entry - lambda * reach[at]) <= MISMATCH * size;
    }),
  );
  if (lambda > 0 && matches) return { lambda, inverseWeight };
  return (
    'needs noise that enters as the controls do, and is strong where they are cheap: σσᵀ = λ B R⁻¹ Bᵀ for one ' +
    `number λ > 0, with dynamics f + Bu and cost q + ½ uᵀRu${lambda > 0 ? ` (the closest, ${brief(lambda)}, does not fit)` : ''}`
  );
}

export function whyNotSeals(model: Model): string | undefined {
  const { horizon, boundary, traits, controls, states } = model;
  if (!model.noise) return 'needs noise, which is what makes its equation linear';
  if (!model.formulas || !model.endFormulas || states.length > MOST_STATES || !states.every(isBounded))
    return `needs at most ${MOST_STATES} states in a box, with dynamics typed as formulas`;
  if (horizon.kind === 'finite' || horizon.discount > 0)
    return 'needs a run that ends at a target or at the edge of the box, with no discount and no time limit';
  if (boundary.kind === 'window' && !states.every(({ periodic }) => periodic))
    return 'needs a cost for leaving the box';
  if (horizon.kind !== 'target' && (boundary.kind !== 'value' || states.every(({ periodic }) => periodic)))
    return 'needs a way to end the run: a target, or an edge with a cost for leaving';
  if (traits.dynamicsUseTime || traits.costUsesTime)
    return 'needs dynamics and costs that do not depend on t';
  if (!traits.controlAffine || !traits.quadraticInControl)
    return 'needs dynamics that are linear in the control, and a cost that is quadratic in it';
  if (controls.set || controls.axes.some(({ min, max }) => Number.isFinite(min) || Number.isFinite(max)))
    return 'needs controls without bounds';
  const matching = findMatching(model);
  return typeof matching === 'string' ? matching : undefined;
}
