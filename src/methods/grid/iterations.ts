/** The textbook loops: Algorithms 1 to 3 of Alla, Falcone and Kalise (2015). */
import { admit } from '../../model/controls';
import type { Solver } from '../method';
import { finishIteration, type Level } from './level';
import { answerPolicy, warmUp } from './multilevel';
import { Policy } from './policy';
import { bellmanSweep, distance, evaluationSweep, improvementSweep } from './sweeps';
import type { Tracker } from './tracker';

/** Without a discount a poor policy has no finite value, and its evaluation must be cut short. */
const MAX_EVALUATION_SWEEPS = { discounted: 100_000, undiscounted: 5000 };

export function* iterateValues(level: Level, tracker: Tracker, tolerance: number): Solver<void> {
  const { scheme, values } = level;
  const next = values.slice();
  while (!level.converged && level.iterations < scheme.options.maxIterations) {
    yield* bellmanSweep(scheme, tracker, values, next);
    const change = distance(scheme, values, next);
    values.set(next);
    finishIteration(level, change, change < tolerance);
    yield tracker.converging(change, tolerance);
  }
}

/** Starts from the Riccati feedback, which at least holds the system near its equilibrium. */
function stabilise(policy: Policy, { scheme, values }: Level): void {
  const { quadratic, grid, model, bracket } = scheme;
  const x = new Float64Array(grid.dimension);
  const u = new Float64Array(model.controlCount);
  for (let node = 0; quadratic && node < grid.size; node++) {
    if (scheme.isAnchored(node)) continue;
    quadratic.control(grid.point(node, x), u);
    admit(model.controls, u);
    bracket.moveTo(x, 0);
    policy.assign(values, node, u);
  }
}

/** Starts from the policy that is greedy for the level's values, unless they are `cold` and need not be. */
export function* iteratePolicies(level: Level, tracker: Tracker, cold: boolean): Solver<void> {
  const { scheme, values } = level;
  const { tolerance, maxIterations, minimisation } = scheme.options;
  const discounted = scheme.model.horizon.discount > 0;
  const sweepLimit = MAX_EVALUATION_SWEEPS[discounted ? 'discounted' : 'undiscounted'];
  const policy = new Policy(scheme, false);
  const [before, next] = [values.slice(), values.slice()];
  function* evaluate(): Solver<void> {
    let sweepChange = Infinity;
    for (let sweeps = 0; sweepChange >= tolerance && sweeps < sweepLimit; sweeps++) {
      sweepChange = yield* evaluationSweep(policy, tracker, values, next);
      values.set(next);
    }
  }
  yield* warmUp(level, tracker);
  while (!level.converged && level.iterations < maxIterations) {
    const stabilising =
      cold &&
      level.iterations === 0 &&
      !discounted &&
      minimisation !== 'samples' &&
      !scheme.model.disturbances;
    if (stabilising && scheme.quadratic) stabilise(policy, level);
    else yield* improvementSweep(policy, tracker, values);

    before.set(values);
    yield* evaluate();
    yield* answerPolicy(policy, level, before, tracker, tolerance, evaluate);
    const change = distance(scheme, before, values);
    finishIteration(level, change, change < tolerance && !stabilising);
    yield tracker.converging(change, tolerance);
  }
}
