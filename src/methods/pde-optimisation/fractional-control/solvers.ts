/** The three outer solvers. Each yields its iterates until it has no further step; the caller decides when to stop. */
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { addScaled, maxNorm, norm } from '../../../numerics/dense';
import { bicgstab } from '../../../numerics/krylov/bicgstab';
import { projectedGradient } from '../../../numerics/gradient-descent';
import { lbfgs } from '../../../numerics/lbfgs';
import type { FractionalOptions } from './method';
import { saddle } from './preconditioners';
import { bestControl, type Prices, type ReducedProblem } from './problem';

const MOST_SADDLE_ITERATIONS = 300;
/** Full steps that are still not done by then are taken to cycle. */
const MOST_FULL_STEPS = 60;

export interface Iterate {
  u: Vector;
  residual: number;
}

type Iterates = Generator<Iterate, void, void>;

/** Semismooth Newton on the state and the adjoint, from where they stand. `inner` gets the iterations of each step. */
function* newtonSteps(
  problem: ReducedProblem,
  prices: Prices,
  kind: FractionalOptions['saddle'],
  isDamped: boolean,
): Iterates {
  const { equation, inner } = problem;
  const size = problem.y.length;
  const halves = (v: Vector): Vector[] => [v.subarray(0, size), v.subarray(size)];
  const residualAt = (unknowns: Vector): Vector => {
    const [[y, p], F] = [halves(unknowns), unknowns.slice()];
    F.set(
      problem.imbalance(
        y,
        p.map((value) => bestControl(value, prices)),
      ),
    );
    equation.apply(p, equation.reactionAt(y, 1), true, F.subarray(size));
    y.forEach((value, k) => (F[size + k] += equation.target[k] - value));
    return F;
  };
  let unknowns: Vector = new Float64Array(2 * size);
  unknowns.set(problem.y);
  unknowns.set(problem.p, size);
  for (let F = residualAt(unknowns); Number.isFinite(norm(F));) {
    const [y, p] = ([problem.y, problem.p] = halves(unknowns));
    const u = p.map((value) => bestControl(value, prices));
    yield { u, residual: norm(F) };
    const gain = u.map(
      (v, k) => Number(Math.abs(p[k]) >= prices.eta && v > prices.lower && v < prices.upper) / prices.lambda,
    );
    const slope = equation.reactionAt(y, 1);
    const bend = equation.reactionAt(y, 2).map((value, k) => value * p[k] - 1);
    const jacobian = (v: Vector, out: Vector): void => {
      const [[dy, dp], [first, second]] = [halves(v), halves(out)];
      equation.apply(dy, slope, false, first);
      equation.apply(dp, slope, true, second);
      for (let k = 0; k < size; k++) {
        first[k] += gain[k] * dp[k];
        second[k] += bend[k] * dy[k];
      }
    };
    const { x: step, iterations } = bicgstab(jacobian, F, {
      tolerance: 1e-6,
      maxIterations: MOST_SADDLE_ITERATIONS,
      precondition:
        kind === 'none'
          ? undefined
          : saddle(
              equation,
              gain,
              bend.map((v) => (kind === 'p1' ? Math.min(v, -0.01) : -1)),
            ),
    });
    inner.push(iterations);
    const [from, before] = [unknowns, norm(F)];
    for (
      let halvings = 0;
      halvings < (isDamped ? 10 : 1) && !(halvings > 0 && norm(F) < before);
      halvings++
    ) {
      unknowns = from.slice();
      addScaled(unknowns, -(0.5 ** halvings), step);
      F = residualAt(unknowns);
    }
  }
}

/** Full steps from zero. If they cycle or blow up, damped steps lower λ from where the problem is easy. */
function* newton(problem: ReducedProblem, { saddle: kind }: FractionalOptions): Iterates {
  const { prices, equation } = problem;
  const seen = new Set<string>();
  for (const iterate of newtonSteps(problem, prices, kind, false)) {
    yield iterate;
    const mark = iterate.residual.toPrecision(6);
    if (seen.has(mark) || seen.add(mark).size > MOST_FULL_STEPS) break;
  }
  problem.y = problem.p = equation.target.map(() => 0);
  const response = norm(problem.solveLinear(problem.y, equation.target, false, 1e-6)) / norm(equation.target);
  for (let lambda = response ** 2; lambda > prices.lambda; lambda /= 4) {
    let steps = 0;
    for (const { u, residual } of newtonSteps(problem, { ...prices, lambda }, kind, true)) {
      if (residual < 1e-3 * norm(equation.target) || ++steps > 8) break;
      yield { u, residual: NaN };
    }
  }
  yield* newtonSteps(problem, prices, kind, true);
}

export function* iterates(problem: ReducedProblem, options: FractionalOptions): Iterates {
  if (options.solver === 'newton') return yield* newton(problem, options);
  const { lower, upper } = problem.prices;
  const descent =
    options.solver === 'l-bfgs-b'
      ? lbfgs(
          problem.objective,
          problem.y.map(() => 0),
          { lower, upper, memory: options.memory },
        )
      : projectedGradient(
          problem.objective,
          problem.y.map(() => 0),
          { lower: problem.y.map(() => lower), upper: problem.y.map(() => upper) },
        );
  for (const { x, gradient } of descent)
    yield { u: x, residual: maxNorm(x.map((value, k) => value - clamp(value - gradient[k], lower, upper))) };
}
