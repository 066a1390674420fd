/** With noise a feedback has no single cost: one path is drawn, and the cost is the mean over many. */
import type { Setting } from '../../methods/method';
import type { Solution } from '../../methods/solution';
import { brief } from '../../model/describe';
import type { Model, Vector } from '../../model/model';
import type { Outcome, Trajectory } from '../results';
import { conclude } from '../simulate';
import { type Conditions, travel } from './trial';

const NOISE_STEPS = 250;
const MOST_HOLDS = 20_000;
const PATHS = { least: 16, most: 400, timesStates: 800 };
/** The rate at which cost is still being paid is taken over this last share of the run. */
const LATE_SHARE = 0.2;
const SETTLED_SHARE = 1e-3;

interface Sample extends Pick<Trajectory, 'cost' | 'outcome' | 'warnings'> {
  /** Of a path that was still going at the end of an infinite horizon's run. */
  lateRate?: number;
}

export const isRandom = (model: Model, solution: Partial<Solution>): boolean =>
  model.noise !== undefined || solution.observer !== undefined;

/** It depends on the problem alone, so that a seed gives the same numbers on any machine. */
export const pathCount = ({ stateCount }: Model): number =>
  Math.max(PATHS.least, Math.min(PATHS.most, Math.round(PATHS.timesStates / stateCount)));

function conditionsOf(
  { model, duration }: Setting,
  { holdTime, observer }: Solution,
  start: Vector,
): Conditions {
  const length = Math.min(duration, model.horizon.time);
  const end = model.discrete ? Math.floor(length) : length;
  return {
    plant: model,
    start,
    end,
    holdTime: model.discrete ? 1 : (observer?.interval ?? (holdTime && Math.max(holdTime, end / MOST_HOLDS))),
    noiseStep: model.discrete ? 1 : (observer?.interval ?? end / NOISE_STEPS),
    kicks: [],
    steps: 25,
  };
}

function summarise({ horizon }: Model, end: number, drawn: Trajectory, samples: Sample[]): Trajectory {
  const paths = samples.length;
  const mean = (of: (sample: Sample) => number): number =>
    samples.reduce((sum, one) => sum + of(one), 0) / paths;
  const cost = mean((one) => one.cost);
  const hasSpread = paths > 1 && Number.isFinite(cost);
  const costError = hasSpread ? Math.sqrt(mean((one) => (one.cost - cost) ** 2) / (paths - 1)) : null;
  const ending = (outcome: Outcome): Sample[] => samples.filter((one) => one.outcome === outcome);
  // A worker gives a flight's arrays away, so each summary needs its own.
  const result = { ...structuredClone(drawn), cost, costError, paths };

  const [faulty] = (['diverged', 'infeasible', 'truncated'] as const)
    .map(ending)
    .filter(({ length }) => length > 0);
  if (faulty) {
    const [{ outcome, warnings }] = faulty;
    const share = `${faulty.length} of ${paths} noisy paths ${outcome === 'truncated' ? 'did not finish' : 'failed'}.`;
    return { ...result, outcome, warnings: [share, ...warnings] };
  }
  const rate = mean((one) => one.lateRate ?? 0);
  const toCome = Math.abs(rate) * (horizon.discount > 0 ? 1 / horizon.discount : 100 * end);
  if (toCome > Math.max(SETTLED_SHARE * Math.abs(cost), 1e-12)) {
    const advice =
      horizon.discount > 0 ? 'Try a longer duration.' : 'For a total, add a discount or a finite horizon.';
    const warning = `At t = ${brief(end)} the noisy paths still pay ${brief(Math.abs(rate))} per unit of time. ${advice}`;
    return { ...result, outcome: 'truncated', warnings: [warning, ...samples[0].warnings] };
  }
  const { outcome } = samples.reduce((a, b) =>
    a.outcome !== b.outcome && ending(b.outcome).length > ending(a.outcome).length ? b : a,
  );
  return { ...result, outcome, warnings: samples[0].warnings };
}

/** Pauses now and then, and yields the mean so far as the paths double. Path k meets the noise of the stream (seed, k). */
export function* meanTrajectory(
  setting: Setting,
  solution: Solution,
  start: Vector,
  paths: number,
): Generator<Trajectory | void, Trajectory, void> {
  const { model, seed } = setting;
  const conditions = conditionsOf(setting, solution, start);
  const { end } = conditions;
  const samples: Sample[] = [];
  let drawn: Trajectory | undefined;
  for (let index = 0; index < paths; index++) {
    const late = { from: 0, paid: 0 };
    const { journey, ending } = yield* travel(conditions, solution, [seed, index], (t, _x, _u, cost) => {
      if (t > (1 - LATE_SHARE) * end) return;
      late.from = t;
      late.paid = cost;
    });
    drawn ??= conclude(journey, solution, ending, end);
    if (ending === 'time' && model.horizon.kind === 'infinite') {
      // Whether the cost has died away shows in the mean, not in one path.
      const lateRate = (journey.cost - late.paid) / (end - late.from || 1);
      samples.push({
        cost: model.sign * journey.cost,
        outcome: 'settled',
        warnings: [...journey.warnings],
        lateRate,
      });
    } else {
      const { cost, outcome, warnings } = index === 0 ? drawn : conclude(journey, solution, ending, end);
      samples.push({ cost, outcome, warnings });
    }
    yield Number.isInteger(Math.log2(index + 1)) ? summarise(model, end, drawn, samples) : undefined;
  }
  return summarise(model, end, drawn!, samples);
}
