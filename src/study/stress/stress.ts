/** A controller on a plant that is not quite its model, beside the same control replayed without feedback. */
import type { LinesFigure, Series } from '../../methods/figure';
import type { Solution } from '../../methods/solution';
import { brief } from '../../model/describe';
import type { Model } from '../../model/model';
import type { Scenario } from '../../scenario/document';
import { parseOrThrow } from '../../scenario/issues';
import { flightOf } from '../flight';
import type { Flight, Trajectory } from '../results';
import type { Run } from '../run';
import { Tape } from '../../numerics/tape';
import { every, PARTIAL_MS, solutionOf, type Work, type WorkProgress } from '../work';
import { readConditions } from './conditions';
import { bandTimes, Ensemble, type EnsembleSummary, failureRule } from './ensemble';
import { stressRequest, type StressRequest } from './request';
import { type Conditions, flyTrial } from './trial';

export interface StressedLoop extends EnsembleSummary {
  /** The first run, to draw or to animate. */
  flight: Flight;
}

export interface StressResult {
  feedback: StressedLoop;
  /** The undisturbed control, played back blindly under the same noise. */
  replay?: StressedLoop;
  /** What the controller pays on its own model, undisturbed but for its worst opponent. */
  nominalCost: number;
  /** In a game: who plays the disturbance, as a sentence. */
  opposition?: string;
  /** The times of the bands. */
  times: Float64Array;
  /** The intervals in force, where they apply. */
  holdTime?: number;
  noiseStep?: number;
  failureRule: string;
  warnings: string[];
  figures: LinesFigure[];
}

const DEFAULT_RUNS = 100;
/** The replay joins the control by straight lines between this many steps or more. */
const TAPE_STEPS = 4000;

function* reporting<T>(
  flight: Generator<void, T, void>,
  fraction: number,
): Generator<WorkProgress<never>, T, void> {
  for (;;) {
    const next = flight.next();
    if (next.done) return next.value;
    yield { fraction };
  }
}

function undisturbed({ start, end }: Conditions, model: Model, holdTime: number | undefined): Conditions {
  return {
    plant: model,
    start,
    end,
    holdTime,
    noiseStep: Infinity,
    kicks: [],
    steps: holdTime ? 200 : TAPE_STEPS,
  };
}

function oppositionOf(model: Model, { plant }: Conditions, { disturbance }: Solution): string | undefined {
  if (!model.disturbances) return undefined;
  if (!plant.disturbances) return 'The signal on the disturbance takes the place of the opponent.';
  return disturbance
    ? 'The opponent plays the solution’s worst disturbance, in answer to each sample of the control.'
    : 'There is no opponent, since the method gives no worst disturbance.';
}

function figuresOf(times: Float64Array, loops: { name: string; loop: StressedLoop }[]): LinesFigure[] {
  const { runs, bands } = loops[0].loop;
  return bands.map(({ name: label }, channel) => ({
    kind: 'lines',
    title: `${label} under stress`,
    caption:
      runs > 1
        ? 'The median, and the band from the 5th to the 95th percentile, of the runs that are still going.'
        : 'On the disturbed plant.',
    x: { label: 't' },
    y: { label },
    series: loops.map(({ name, loop }, index): Series => {
      const { median, lower, upper } = loop.bands[channel];
      const style = index > 0 ? 'dashed' : 'line';
      return { name, x: times, y: median, style, ...(runs > 1 && { band: { lower, upper } }) };
    }),
  }));
}

/**
 * `run` is a finished run of `scenario`. The same request always meets the same noise, so adding a kick changes
 * nothing before its time. The first step throws `InputError`, with paths from the request's root.
 */
export function* stress(scenario: Scenario, run: Run, given: StressRequest): Work<StressResult> {
  const request = parseOrThrow(stressRequest, given, []);
  const { model, seed } = run.setting;
  const { openLoop, title } = run.plan.method;
  const warnings: string[] = [];
  const { conditions, solution } = readConditions(scenario, run, solutionOf(run), request, warnings);
  const { start, end, holdTime, noiseStep, measurementNoise } = conditions;
  const isRandom = noiseStep < Infinity || measurementNoise !== undefined;
  const runs = isRandom ? (request.runs ?? DEFAULT_RUNS) : 1;
  if (openLoop)
    warnings.push(`${title} has no feedback: its control is played back whatever the state does.`);
  if (isRandom && model.horizon.kind === 'infinite' && Math.exp(-model.horizon.discount * end) > 1e-3) {
    warnings.push(`Noise never stops costing. These are the costs up to t = ${brief(end)}.`);
  }

  const tape = new Tape();
  const nominal = yield* reporting(
    flyTrial(undisturbed(conditions, model, holdTime), solution, [], (t, _, u) => tape.add(t, u.slice())),
    0,
  );
  const playback: Partial<Solution> = {
    nearTarget: solution.nearTarget,
    disturbance: solution.disturbance,
    control: (_, t, u) => tape.read(t, u),
  };
  const rule = failureRule(model, start, request.failDistance);
  const contenders = [
    { name: openLoop ? 'open loop' : 'feedback', solution, conditions },
    {
      name: 'open-loop replay',
      solution: playback,
      conditions: { ...conditions, measurementNoise: undefined },
    },
  ]
    .slice(0, openLoop || request.replay === false ? 1 : 2)
    .map((contender) => ({ ...contender, ensemble: new Ensemble(model, end, rule) }));

  const firstFlights: Flight[] = [];
  const asFlight = (trajectory: Trajectory): Flight => ({
    ...flightOf(model, solution, run.chart(), start, trajectory),
    valueError: null,
    // What the end of a path says about settling does not hold while the noise goes on.
    ...(isRandom &&
      trajectory.outcome === 'truncated' &&
      model.horizon.kind === 'infinite' && { warnings: [] }),
  });
  const result = (): StressResult => {
    const loops = contenders.map(({ name, ensemble }, k) => ({
      name,
      loop: { ...ensemble.summary(), flight: firstFlights[k] },
    }));
    const times = bandTimes(end);
    return {
      feedback: loops[0].loop,
      replay: loops.at(1)?.loop,
      nominalCost: nominal.cost,
      opposition: oppositionOf(model, conditions, solution),
      times,
      holdTime,
      noiseStep: noiseStep < Infinity ? noiseStep : undefined,
      failureRule: rule.sentence,
      warnings,
      figures: figuresOf(times, loops),
    };
  };

  const partialIsDue = every(PARTIAL_MS);
  for (let index = 0; index < runs; index++) {
    for (const { solution: controller, conditions: met, ensemble } of contenders) {
      const trajectory = yield* reporting(
        flyTrial(met, controller, [seed, index], ensemble.watch),
        index / runs,
      );
      ensemble.add(trajectory);
      if (index === 0) firstFlights.push(asFlight(trajectory));
    }
    yield { fraction: (index + 1) / runs, ...(index + 1 < runs && partialIsDue() && { partial: result() }) };
  }
  return result();
}
