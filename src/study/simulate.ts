import type { Estimate, Solution } from '../methods/solution';
import { violation } from '../model/conditions';
import { brief, describeState } from '../model/describe';
import type { Model, Vector } from '../model/model';
import { maxNorm } from '../numerics/dense';
import { finish } from '../numerics/sliced-product';
import type { Outcome, Trajectory } from './results';
import { travelContinuously } from './simulation/continuous';
import { travelInSteps } from './simulation/discrete';
import { Journey, type Ending } from './simulation/journey';
import { againstWorst } from './simulation/opponent';
import type { Path } from './simulation/recorder';
import { judgeTail } from './simulation/tail';

/** A terminal constraint counts as met within this share of the largest state on the path. */
const END_SLACK = 1e-4;

interface Verdict {
  outcome: Outcome;
  /** Undiscounted, and due when the path ends. */
  finalCost?: number;
  warnings?: string[];
}

/** Flies a feedback on the full model, with the discounted cost integrated alongside. */
export function simulate(
  model: Model,
  solution: Estimate & Partial<Solution>,
  start: Vector,
  duration: number,
): Trajectory {
  return finish(simulating(model, solution, start, duration));
}

/** The same, a step at a time. */
export function* simulating(
  model: Model,
  solution: Estimate & Partial<Solution>,
  start: Vector,
  duration: number,
): Generator<void, Trajectory, void> {
  const { plant, pilot } = againstWorst(model, solution);
  const journey = new Journey(plant, pilot);
  const end = Math.min(duration, model.horizon.time);
  const y = new Float64Array(model.stateCount + 1);
  y.set(start);
  journey.record(0, y);
  const ending =
    journey.checkBarriers() ??
    (model.discrete
      ? yield* travelInSteps(journey, y, Math.floor(end))
      : yield* travelContinuously(journey, y, end, solution.holdTime));
  return conclude(journey, solution, ending, end);
}

/** Names the outcome of a journey that was to last until `end`, and settles its cost. */
export function conclude(
  journey: Journey,
  solution: Partial<Solution>,
  ending: Ending,
  end: number,
): Trajectory {
  const { model } = journey;
  const path = journey.recorder.finish();
  let verdict =
    ending === 'time' ? outOfTime(journey, path, end, !!solution.holdTime) : cutShort(journey, ending);
  if (Number.isNaN(verdict.finalCost)) {
    const place = describeState(model, journey.state);
    verdict = diverged(`The final cost is not a number at ${place}. Check the domain of its formula.`);
  }
  const { outcome, finalCost = 0, warnings = [] } = verdict;
  const discounted = Number.isFinite(finalCost)
    ? finalCost * journey.loop.discountFactor(journey.time)
    : finalCost;
  const cost = journey.cost + discounted;
  if (Number.isFinite(cost)) path.costs[path.costs.length - 1] = cost;
  // Adding 0 turns the -0 of a maximisation into 0.
  const inUserSign = (value: number): number => model.sign * value + 0;
  return {
    ...path,
    costs: path.costs.map(inUserSign),
    cost: inUserSign(cost),
    outcome,
    finalState: journey.state,
    warnings: [...new Set([...warnings, ...journey.warnings, ...doubtsAlong(model, solution, path)])],
  };
}

function diverged(warning: string): Verdict {
  return { outcome: 'diverged', finalCost: Infinity, warnings: [warning] };
}

function outOfTime({ model, state, time }: Journey, path: Path, end: number, sampled: boolean): Verdict {
  const { horizon } = model;
  if (horizon.kind === 'infinite') {
    const { settled, warnings } = judgeTail(model, path, sampled);
    return { outcome: settled ? 'settled' : 'truncated', warnings };
  }
  const miss = end >= horizon.time ? violation(model.terminalConstraint ?? [], state) : 0;
  if (miss !== 0 && !(miss <= END_SLACK * maxNorm(path.states))) {
    const warning =
      `The trajectory misses the terminal constraint by ${brief(miss)}: it ends at ${describeState(model, state)}. ` +
      'Try a longer horizon or wider control bounds.';
    return { outcome: 'infeasible', finalCost: Infinity, warnings: [warning] };
  }
  if (end >= horizon.time) return { outcome: 'horizon', finalCost: model.terminalCost(state, time) };
  const warning =
    horizon.kind === 'target'
      ? `The trajectory never reaches the target: at t = ${brief(time)} it is at ${describeState(model, state)}. ` +
        'Try a longer duration, a larger target or a finer solution.'
      : `The simulation stopped at t = ${brief(time)}, before the horizon at ${brief(horizon.time)}, so the ` +
        'cost is incomplete. Try a longer duration.';
  return { outcome: 'truncated', warnings: [warning] };
}

function cutShort({ model, state, time, loop }: Journey, ending: Exclude<Ending, 'time'>): Verdict {
  const when = `t = ${brief(time)}`;
  const where = describeState(model, state);
  switch (ending) {
    case 'target':
      return { outcome: 'target', finalCost: model.terminalCost(state, time) };
    case 'exit':
      return {
        outcome: 'exit',
        finalCost: model.boundary.kind === 'value' ? model.boundary.cost(state, time) : 0,
      };
    case 'obstacle':
      if (model.obstacle?.cost) return { outcome: 'exit', finalCost: model.obstacle.cost(state) };
      return {
        outcome: 'infeasible',
        finalCost: Infinity,
        warnings: [
          `The trajectory enters the obstacle at ${when} (${where}). Try a start further from it, wider control ` +
            'bounds or a finer solution.',
        ],
      };
    case 'constraint':
      return {
        outcome: 'infeasible',
        finalCost: Infinity,
        warnings: [
          `The trajectory breaks the state constraint at ${when} (${where}). Try a start further inside the box, ` +
            'wider control bounds or a finer solution.',
        ],
      };
    case 'step-limit':
      return {
        outcome: 'truncated',
        warnings: [
          `The simulation ran out of steps at ${when}, so the cost is incomplete: the motion is too fast for so ` +
            'long a run. Try a shorter duration.',
        ],
      };
    case 'blow-up':
      return diverged(`The solution blows up near ${when}. Try a nearer start or a stronger control.`);
    case 'not-a-number':
      return diverged(
        Math.abs(loop.feedbackFailedAt - time) <= 1e-9 * (1 + time)
          ? `The feedback is not a number near ${when} (${where}). Try a start where the solution is known.`
          : `The dynamics or the running cost is not a number near ${when} (${where}). Look for a ` +
              'square root or logarithm of a negative number, or a division by zero.',
      );
  }
}

function doubtsAlong(
  { stateCount: n }: Model,
  solution: Partial<Solution>,
  { times, states }: Path,
): string[] {
  if (!solution.doubt) return [];
  return Array.from(times).flatMap(
    (t, row) => solution.doubt?.(states.subarray(row * n, (row + 1) * n), t) ?? [],
  );
}
