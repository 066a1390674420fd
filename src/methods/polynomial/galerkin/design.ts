/** One box and one degree: assemble, iterate from the chosen start, and judge the feedback by flying it. */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { shift } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveRiccati } from '../../../numerics/riccati/algebraic';
import { solveGameRiccati } from '../../../numerics/riccati/game';
import { eigenvalues } from '../../../numerics/schur';
import { finish } from '../../../numerics/sliced-product';
import type { Setting, Solver } from '../../method';
import { explainFailure } from '../../riccati/stationary';
import { SolverFailure } from '../../solution';
import { patienceFor } from '../region';
import { reporting } from '../../reporting';
import { type Basis, basisOf, coefficientsOf, type Integrals } from './basis';
import type { Law } from './feedback';
import { type Iterate, PolicyIteration, type Work } from './iteration';
import type { AffineProblem } from './problem';
import { pointsFor, quadratureIntegrals } from './quadrature-integrals';
import { separableIntegrals } from './separable-integrals';
import { NotFinite, NotSeparable } from './separate';
import { fly } from './trial';

export interface Linearised {
  P: Matrix;
  gain: Matrix;
  /** Of the closed loop, per unit of time; negative if the discount lets it grow. */
  decay: number;
}

/** The Riccati solution for the inputs' weight R. A game may have none. */
export function linearised({ model, rest }: AffineProblem, R: Matrix): Linearised | undefined {
  const half = model.horizon.discount / 2;
  const problem = { ...rest.linear, A: shift(rest.linear.A, -half), R };
  const regulator = model.disturbances ? undefined : finish(solveRiccati(problem, { discrete: false }));
  if (regulator && !regulator.solved) throw new SolverFailure(explainFailure(model, regulator));
  const result = regulator ?? solveGameRiccati(problem, model.controlCount);
  return (
    result && { P: result.X, gain: result.gain, decay: -half - Math.max(...result.poles.map(({ re }) => re)) }
  );
}

export interface Projection {
  basis: Basis;
  integrals: Integrals;
  separable: boolean;
}

/** Nothing if a formula is not finite somewhere in the box. */
export function* project(work: Work, degree: number, widths: Vector): Solver<Projection | undefined> {
  const { problem, options } = work;
  const basis = basisOf(problem, degree, widths, options.basis);
  try {
    try {
      const integrals = yield* reporting(separableIntegrals(problem, basis), {
        iteration: work.solves,
        stage: 'assembling',
      });
      return { basis, integrals, separable: true };
    } catch (error) {
      if (!(error instanceof NotSeparable)) throw error;
      const count = pointsFor(basis);
      if (count) return { basis, integrals: quadratureIntegrals(problem, basis, count), separable: false };
    }
  } catch (error) {
    if (error instanceof NotFinite) return undefined;
    throw error;
  }
  throw new SolverFailure(
    `The formulas are no sums of products of functions of one state each, and ${widths.length} states at degree ${degree} are too many for quadrature. Lower the degree, use polynomial formulas, or try Al’brekht’s series.`,
  );
}

export interface Design extends Iterate, Projection {
  law: Law;
  solves: number;
}

/** Large enough that the cost of doing nothing is finite, for terms of every degree. */
function firstDiscount({ problem, options }: Work): number {
  const growth = Math.max(...eigenvalues(problem.rest.linear.A).map(({ re }) => re));
  return options.firstDiscount ?? Math.max(1, 2 * options.degree * growth);
}

/** From the V in `from`, or else as the options say. */
export function* design(
  work: Work,
  projection: Projection,
  R: Matrix,
  { from, stage }: { from: Vector | Linearised; stage?: string },
): Solver<Design> {
  const iteration = new PolicyIteration(work, projection.basis, projection.integrals, R, stage);
  const result = !('P' in from)
    ? yield* iteration.solve(from)
    : work.options.start === 'discount'
      ? yield* iteration.followDiscount(firstDiscount(work))
      : yield* iteration.solve(coefficientsOf(projection.basis, from.P));
  return { ...projection, ...result, law: iteration.lawOf(result.coefficients), solves: iteration.solves };
}

export interface Verdict {
  /** Why the design fails, as a clause; nothing if it passes. */
  fault?: string;
  /** At each start: what V predicts, and what is paid, in a game against the worst disturbance. */
  predicted: number[];
  paid: number[];
}

/** The scenario's starts, or without any, points halfway to the sides of the box. */
export function startsOf({ starts }: Setting, centre: Vector, widths: Vector): Vector[] {
  if (starts.length > 0) return starts;
  return [0.5, -0.5].flatMap((share) =>
    Array.from(widths, (width, k) => centre.with(k, centre[k] + share * width)),
  );
}

/** A design passes if it converged and, undisturbed, brings every start to rest. Under a discount it need only not blow up. */
export function* judge(
  setting: Setting,
  work: Work,
  { law, basis, converged, change }: Design,
  decay: number,
): Solver<Verdict> {
  const { model, rest } = work.problem;
  const verdict: Verdict = { predicted: [], paid: [] };
  if (!converged) {
    const how = Number.isNaN(change)
      ? 'met a singular system'
      : `did not converge: V still changed by ${brief(100 * change, 2)}%`;
    return { ...verdict, fault: `the policy iteration ${how}` };
  }
  if (!work.options.verify) return verdict;
  const { discount } = model.horizon;
  const end = decay > 0 ? patienceFor(setting, decay / 4) : 15 / discount;
  const progress = { iteration: work.solves, stage: 'flying the feedback' };
  for (const [k, start] of startsOf(setting, rest.state, basis.widths).entries()) {
    const calm = yield* reporting(fly(model, rest, { control: law.control }, start, end), progress);
    const where = setting.starts.length > 0 ? `start ${k + 1}` : 'halfway to the side of the box';
    if (calm.ending === 'lost' && decay > 0)
      return { ...verdict, fault: `the closed loop from ${where} blows up` };
    if (calm.ending === 'time' && discount === 0)
      return { ...verdict, fault: `the closed loop from ${where} does not come to rest` };
    const played = law.disturbance ? yield* reporting(fly(model, rest, law, start, end), progress) : calm;
    const remainder =
      played.ending === 'arrived' ? Math.exp(-discount * played.time) * law.value(played.last, 0) : 0;
    verdict.predicted.push(law.value(start, 0));
    verdict.paid.push(played.ending === 'lost' && decay > 0 ? Infinity : played.costs[0] + remainder);
  }
  return verdict;
}
