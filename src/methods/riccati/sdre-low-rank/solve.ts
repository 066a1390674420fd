import { brief } from '../../../model/describe';
import { clamp } from '../../../numerics/axis';
import { applyMatrix, maxNorm, shift } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { type Solution, SolverFailure } from '../../solution';
import { ignoredLimits } from '../state-dependent/applicability';
import { errorMetrics } from './errors';
import { familyOf } from './family';
import { FullFeedback, ReducedFeedback } from './feedback';
import { figuresOf } from './figures';
import { eulerStepMetrics, firstEquation, fittedSteps } from './first-equation';
import { lipschitzMetrics, optimalityOf } from './full-order';
import type { Course } from './march';
import { type LowRankOptions, shapeCount } from './options';
import { Plant } from './plant';
import { coordinatesOf } from './stepping';
import { type Outcome, runVariants } from './variants';

const NOTABLE_ERROR = 0.1;

/** The law that the family obeyed, for any state: it is projected on the modes of that time. */
function feedbackOf(
  { plant, options, steps, duration }: Course,
  { rank, track: { modes } }: Outcome,
): Solution['control'] {
  const solving = { solver: 'chord', tolerance: Math.min(options.tolerance, 1e-8) } as const;
  if (modes.length === 0) {
    const full = new FullFeedback(plant, solving);
    return (x, _t, u) => void (full.control(plant.displace(x), u) || u.fill(NaN));
  }
  const [reduced, z] = [new ReducedFeedback(plant, rank, solving), new Float64Array(rank)];
  return (x, t, u) => {
    const now = modes[clamp(Math.floor((t / duration) * steps + 1e-6), 0, steps)];
    reduced.useModes(now, 1);
    applyMatrix(now, plant.displace(x), z);
    if (!reduced.control(z, u)) u.fill(NaN);
  };
}

function accuracyWarnings({ name, errors }: Outcome, { basis, enrichment }: LowRankOptions): string[] {
  if (basis === 'full') return [];
  if (!errors)
    return [
      'The reduced paths were not checked against the full order. Set "checks" to 1 to measure their error.',
    ];
  const [state, control] = [errors.state.relative, errors.control.relative];
  if (Math.max(state, control) <= NOTABLE_ERROR) return [];
  const remedy =
    enrichment === 'riccati'
      ? 'more modes, more shapes and sizes, or another basis'
      : 'the "riccati" enrichment';
  return [
    `${name} is off the full-order SDRE by ${brief(100 * state, 2)}% in the state and ${brief(100 * control, 2)}% in the control. Try ${remedy}.`,
  ];
}

export function* solve(task: Task<LowRankOptions>): Solver {
  const { model, options, duration } = task;
  const plant = new Plant(model, options.factorisation);
  const starts = task.starts.map((start) => plant.displace(start));
  const family = starts.length > 0 && familyOf(starts, options.sizes, shapeCount(task, options), options);
  if (!family || maxNorm(family.members.data) === 0) {
    throw new SolverFailure(
      'This method steers a family of starts, and there is none away from the equilibrium. Add one.',
    );
  }
  yield { iteration: 0, stage: 'one full Riccati equation' };
  const { P, metrics } = firstEquation(plant, family, options);
  const steps = options.steps ?? fittedSteps(plant, family, P, duration);
  const course = { plant, options, steps, duration };
  const results = yield* runVariants(course, family, starts, P);
  const [chosen] = results.outcomes;
  const reference = options.basis === 'full' ? chosen.track.frames : results.reference;
  const gap = options.optimality
    ? yield* optimalityOf(task, course, reference, family.members.rows)
    : undefined;
  const { modes, meanCost, counts } = chosen.track;
  const orthogonalityLoss = [...new Set(modes)].reduce(
    (worst, U) => Math.max(worst, maxNorm(shift(coordinatesOf(U, U), -1).data)),
    0,
  );
  return {
    control: feedbackOf(course, chosen),
    holdTime: duration / steps,
    resolution: model.states.map(() => (modes.length > 0 ? 11 : 3)),
    converged: true,
    iterations: steps,
    warnings: [
      ...accuracyWarnings(chosen, options),
      ...results.failures,
      ...(gap?.warnings ?? []),
      ...ignoredLimits(model),
    ],
    metrics: {
      members: family.members.rows,
      rank: chosen.rank,
      meanCost: model.sign * meanCost,
      ...(chosen.errors && errorMetrics(chosen.errors)),
      stepsPerEquation: counts.steps / counts.equations,
      ...(modes.length > 0 && { orthogonalityLoss }),
      ...metrics,
      ...(options.basis === 'full' && {
        ...eulerStepMetrics(plant, family, P, duration / steps),
        ...lipschitzMetrics(plant, reference),
      }),
      ...gap?.metrics,
    },
    figures: figuresOf(course, results),
  };
}
