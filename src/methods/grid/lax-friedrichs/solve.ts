import { brief, describePoint } from '../../../model/describe';
import type { Model } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { Grid } from '../../../numerics/grid';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { perAxis } from '../options';
import { median } from '../scales';
import { hasConvexHamiltonian } from '../smooth/convexity';
import { errorsOn, exactErrors, findKink, trustIn } from '../smooth/inspection';
import { Tracker } from '../tracker';
import { EdgeFailure, march, type Marched } from './march';
import type { LaxFriedrichsOptions } from './options';

/** Why the result cannot be right, if it cannot. */
function signOfBlowUp(box: Grid, fine: Marched, coarse?: Marched): string | undefined {
  const values = box.tabulate((x) => fine.estimate.value(x, 0));
  const typical = median(Array.from(values, Math.abs));
  const floor = -(0.1 * typical + 0.01 * maxNorm(values));
  if (fine.costsArePositive && values.some((value) => value < floor))
    return 'V is well below zero, though no cost is';
  if (!coarse) return undefined;
  const [own, rough] = [fine, coarse].map(({ estimate }) => errorsOn(box, estimate.value, () => 0).rms);
  return own > 10 * rough ? 'V is far larger than on a grid with twice the spacing' : undefined;
}

function warningsOf(
  model: Model,
  options: LaxFriedrichsOptions,
  box: Grid,
  { estimate, courantNumber }: Marched,
): string[] {
  const warnings: string[] = [];
  if (courantNumber > 1) {
    warnings.push(
      `The step is up to ${brief(courantNumber)} times as long as stability is sure for. Try a shorter one, or leave it out so that it adapts.`,
    );
  }
  const times = options.differences === 'third-order' ? [0, 0.5, 1] : [];
  const kink = times.map((share) => findKink(box, estimate.value, share * model.horizon.time)).find(Boolean);
  if (kink) {
    const risk = model.disturbances
      ? 'in a game they can then converge to the wrong solution'
      : 'they lose their order there and may ring';
    warnings.push(
      `V has a kink, or a bend too sharp for this grid, near ${describePoint(model.states, kink)}. Third-order differences ` +
        `have no limiter: ${risk}. Compare with first-order differences on more nodes.`,
    );
  }
  return warnings;
}

function* withTwiceTheSpacing(
  model: Model,
  options: LaxFriedrichsOptions,
  tracker: Tracker,
): Solver<Marched | undefined> {
  const nodes = perAxis(options.nodes, model.stateCount).map((count) => Math.ceil(count / 2));
  if (nodes.some((count) => count < 4)) return undefined;
  try {
    return yield* march(model, { ...options, nodes, step: undefined }, tracker, 1, false);
  } catch (error) {
    if (error instanceof SolverFailure) return undefined;
    throw error;
  }
}

function* solveWith(model: Model, options: LaxFriedrichsOptions): Solver {
  const tracker = new Tracker();
  const fine = yield* march(model, options, tracker, 1 - 0.5 ** (model.stateCount + 1), true);
  const coarse = yield* withTwiceTheSpacing(model, options, tracker);
  const { estimate, steps, courantNumber } = fine;
  const box = new Grid(model.states, perAxis(options.nodes, model.stateCount));
  const step = model.horizon.time / steps;
  const blowUp = signOfBlowUp(box, fine, coarse);
  const warnings = warningsOf(model, options, box, fine);
  if (blowUp)
    warnings.unshift(
      `Not converged: ${blowUp}. Try first-order differences, more nodes, or a box that the best paths do not leave.`,
    );
  return {
    ...estimate,
    ...trustIn(box, estimate.value, coarse?.estimate.value),
    converged: !blowUp,
    iterations: steps,
    holdTime: hasConvexHamiltonian(model) && !model.disturbances ? undefined : step,
    warnings,
    metrics: { step, courantNumber, ...exactErrors(model, box, estimate.value) },
  };
}

/** It needs the model's functions alone, not its formulas, so a reduced model will do. */
export function* solveLaxFriedrichs({ model, options }: Task<LaxFriedrichsOptions>): Solver {
  try {
    return yield* solveWith(model, options);
  } catch (error) {
    if (!(error instanceof EdgeFailure)) throw error;
    const solution = yield* solveWith(model, { ...options, ghosts: 'rising' });
    solution.warnings.push(
      `With ${options.ghosts} ghosts V went below zero, though no cost is negative, so this result uses rising ones. ` +
        'Do not trust it near the edge, and widen the box if the best paths leave it.',
    );
    return solution;
  }
}
