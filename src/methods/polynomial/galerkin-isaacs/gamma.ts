/** The game at other prices of the disturbance. γ² is the weight of the first disturbance, and all others keep their ratio to it. */
import { copy } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Solver } from '../../method';
import { type Design, design, linearised, type Projection } from '../galerkin/design';
import type { Work } from '../galerkin/iteration';
import type { AffineProblem } from '../galerkin/problem';

/** At this multiple of γ the disturbance no longer counts. */
export const FAR = 1e5;
const NEAR = 1e-5;
/** The way from γ = ∞ down to γ, as shares of 1/γ². */
const DESCENT = [1 / FAR ** 2, 0.4, 0.7, 0.85, 0.95, 1];

export function gammaOf({ model: { controlCount: m }, rest }: AffineProblem): number {
  const { data, cols } = rest.linear.R;
  return Math.sqrt(-data[m * cols + m]);
}

export function weightAt(problem: AffineProblem, gamma: number): Matrix {
  const R = copy(problem.rest.linear.R);
  const [m, factor] = [problem.model.controlCount, (gamma / gammaOf(problem)) ** 2];
  for (let i = m; i < R.rows; i++) for (let j = m; j < R.rows; j++) R.data[i * R.cols + j] *= factor;
  return R;
}

/** The least γ at which the linearised game has a value: 0 if any will do, and Infinity if none. */
export function linearThreshold(problem: AffineProblem): number {
  const passes = (gamma: number): boolean => linearised(problem, weightAt(problem, gamma)) !== undefined;
  const own = gammaOf(problem);
  let [low, high] = passes(own) ? [NEAR * own, own] : [own, FAR * own];
  if (passes(low)) return 0;
  if (!passes(high)) return Infinity;
  while (high > low * (1 + 1e-6)) {
    const middle = Math.sqrt(low * high);
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** From the chosen start; if that fails, by lowering γ from infinity, each solve starting from the last. */
export function* designAt(work: Work, projection: Projection, gamma: number, stage: string): Solver<Design> {
  const attempt = (level: number, from?: Design): Solver<Design> => {
    const R = weightAt(work.problem, level);
    return design(work, projection, R, { from: from?.coefficients ?? linearised(work.problem, R)!, stage });
  };
  const direct = yield* attempt(gamma);
  if (direct.converged || gamma > gammaOf(work.problem)) return direct;
  let last: Design | undefined;
  for (const share of DESCENT) {
    last = yield* attempt(gamma / Math.sqrt(share), last);
    if (!last.converged) return direct;
  }
  return last!;
}
