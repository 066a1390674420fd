/** One flight through noise, samples and kicks. Between such events the ordinary integrator takes over. */
import type { Solution } from '../../methods/solution';
import type { Model, Vector } from '../../model/model';
import { addScaled, allFinite, maxNorm } from '../../numerics/dense';
import { Integration } from '../../numerics/ode/integration';
import { Random } from '../../numerics/random';
import type { Trajectory } from '../results';
import { conclude } from '../simulate';
import { chatterWatch, stepFollower } from '../simulation/continuous';
import { type Ending, Journey } from '../simulation/journey';
import { againstWorst } from '../simulation/opponent';
import { every } from '../work';
import { stopAtContact } from './bridge';
import { addOwnNoise, type Noise } from './noise';

export interface Conditions {
  plant: Model;
  start: Vector;
  end: number;
  holdTime?: number;
  /** Infinity without process noise. */
  noiseStep: number;
  processNoise?: Noise;
  measurementNoise?: Noise;
  /** In the order of their times. */
  kicks: { time: number; strike(x: Vector): void }[];
  /** The fewest integration steps. */
  steps: number;
}

/** Sees every point of a flight. Periodic states are not wrapped. */
export type Watcher = (t: number, x: Vector, u: Vector, cost: number) => void;

const STEPS_BETWEEN_EVENTS = 300_000;
/** Far below the sampling error of any feasible number of runs. */
const NOISY_TOLERANCE = 1e-5;

class WatchedJourney extends Journey {
  watch?: Watcher;

  override record(t: number, y: Vector): void {
    super.record(t, y);
    this.watch?.(t, y.subarray(0, this.state.length), this.loop.u, this.cost);
  }
}

class Trial {
  readonly journey: WatchedJourney;
  private readonly conditions: Conditions;
  /** Apart, so that the plant meets the same noise however often the controller looks. */
  private readonly streams: { process: Random; measurement: Random; touch: Random };
  private readonly done = { noise: 0, kicks: 0, holds: 0, readings: 0 };
  private readonly room: { change: Vector; sigma: Vector };
  private readonly sensing?: { interval: number; read(t: number, x: Vector): void };

  constructor(conditions: Conditions, solution: Partial<Solution>, keys: number[]) {
    const { plant, measurementNoise } = conditions;
    const seen = new Float64Array(plant.stateCount);
    const control: Solution['control'] = (x, t, u) => {
      seen.set(x);
      measurementNoise?.(this.streams.measurement, 1, seen);
      if (solution.control) solution.control(this.journey.loop.locate(seen), t, u);
      else u.fill(0);
    };
    this.conditions = conditions;
    this.streams = {
      process: new Random(...keys, 0),
      measurement: new Random(...keys, 1),
      touch: new Random(...keys, 3),
    };
    this.room = { change: seen.slice(), sigma: new Float64Array(seen.length * (plant.noise?.count ?? 0)) };
    const { observer } = solution;
    const { outputs } = plant;
    if (!observer || !outputs) {
      // The opponent sees the true state, whatever the controller measures.
      const game = againstWorst(plant, measurementNoise ? { ...solution, control } : solution);
      this.journey = new WatchedJourney(game.plant, game.pilot);
      return;
    }
    const [decide, measured, command] = [
      observer.begin(),
      outputs.noise.slice(),
      new Float64Array(plant.controlCount),
    ];
    // White noise, averaged over one interval.
    const spread = conditions.noiseStep < Infinity ? 1 / Math.sqrt(observer.interval) : 0;
    const read = (t: number, x: Vector): void => {
      seen.set(x);
      measurementNoise?.(this.streams.measurement, 1, seen);
      outputs.measure(seen, t, measured);
      outputs.noise.forEach(
        (level, k) => (measured[k] += spread * level * this.streams.measurement.normal()),
      );
      decide(measured, command);
    };
    this.sensing = { interval: observer.interval, read };
    this.journey = new WatchedJourney(plant, { ...solution, control: (_x, _t, u) => u.set(command) });
  }

  /** Each increment of the noise arrives in the middle of its step, which makes mean costs second order. */
  private dueTimes(): { noise: number; kick: number; hold: number; reading: number } {
    const { plant, noiseStep, kicks, holdTime = Infinity } = this.conditions;
    const { done } = this;
    return {
      noise: (done.noise + (plant.discrete ? 1 : 0.5)) * noiseStep,
      kick: kicks[done.kicks]?.time ?? Infinity,
      hold: holdTime < Infinity ? done.holds * holdTime : Infinity,
      reading: this.sensing ? done.readings * this.sensing.interval : Infinity,
    };
  }

  nextEvent(): number {
    const { end } = this.conditions;
    const { noise, kick, hold, reading } = this.dueTimes();
    const next = Math.min(noise, kick, hold, reading);
    return next < end * (1 - 1e-12) ? next : end;
  }

  /** Applies what is due at t to `y`, the state followed by the cost. */
  act(t: number, y: Vector): Ending | undefined {
    const { journey, conditions, done, streams } = this;
    const { plant, noiseStep, processNoise, kicks } = conditions;
    const x = y.subarray(0, plant.stateCount);
    const isDue = (time: number): boolean => time <= t + 1e-12 * conditions.end;
    if (isDue(this.dueTimes().noise)) {
      const change = this.room.change.fill(0);
      const factor = Math.sqrt(noiseStep);
      addOwnNoise(
        plant,
        streams.process,
        factor,
        { x: journey.loop.x, u: journey.loop.u, t },
        change,
        this.room.sigma,
      );
      if (plant.noise && !plant.discrete && !processNoise) {
        const increment = { from: x, change, sigma: this.room.sigma, factor };
        stopAtContact(journey.barriers, increment, (point) => journey.loop.locate(point), streams.touch);
      }
      processNoise?.(streams.process, factor, change);
      addScaled(x, 1, change);
      done.noise++;
    }
    while (isDue(this.dueTimes().kick)) kicks[done.kicks++].strike(x);
    if (isDue(this.dueTimes().reading)) {
      this.sensing?.read(t, x);
      done.readings++;
    }
    if (isDue(this.dueTimes().hold)) {
      journey.loop.hold(t, y);
      done.holds++;
    }
    journey.record(t, y);
    return journey.checkBarriers();
  }
}

function* inContinuousTime(trial: Trial, conditions: Conditions, y: Vector): Generator<void, Ending, void> {
  const { journey } = trial;
  const { end, steps, noiseStep, holdTime = Infinity, measurementNoise } = conditions;
  const run = new Integration(journey.loop, y, 0, {
    maxStep: end / steps,
    maxSteps: STEPS_BETWEEN_EVENTS + 8 * Math.ceil(end / noiseStep + end / holdTime),
    tolerance: noiseStep < Infinity || measurementNoise ? NOISY_TOLERANCE : undefined,
  });
  const follow = stepFollower(journey, run, end);
  const watchChatter = chatterWatch(journey, run, end);
  const isDue = every();
  while (run.time < end) {
    const until = trial.nextEvent();
    while (run.time < until) {
      const breakdown = run.step(until);
      if (breakdown) return journey.checkBarriers(1e-9) ?? breakdown;
      const ending = follow();
      if (ending) return ending;
      watchChatter();
      if (isDue()) yield;
    }
    const ending = until < end ? trial.act(until, run.state) : undefined;
    if (ending) return ending;
    run.restart();
  }
  return 'time';
}

function* inSteps(trial: Trial, { end }: Conditions, y: Vector): Generator<void, Ending, void> {
  const next = y.slice();
  const isDue = every();
  for (let step = 0; step < end; step++) {
    trial.journey.loop.rate(step, y, next);
    next[y.length - 1] += y[y.length - 1];
    if (!allFinite(next) || maxNorm(next) > 1e100) return maxNorm(next) > 0 ? 'blow-up' : 'not-a-number';
    y.set(next);
    const ending = trial.act(step + 1, y);
    if (ending) return ending;
    if (isDue()) yield;
  }
  return 'time';
}

/** `keys` choose the noise. */
export function* travel(
  conditions: Conditions,
  solution: Partial<Solution>,
  keys: number[],
  watch?: Watcher,
): Generator<void, { journey: Journey; ending: Ending }, void> {
  const { plant, start, noiseStep } = conditions;
  const trial = new Trial(conditions, solution, keys);
  trial.journey.watch = watch;
  const y = new Float64Array(plant.stateCount + 1);
  y.set(start);
  const spread = noiseStep < Infinity ? plant.noise?.start : 0;
  if (spread) {
    const random = new Random(...keys, 2);
    start.forEach((_, i) => (y[i] += spread * random.normal()));
  }
  const ending =
    trial.act(0, y) ?? (yield* (plant.discrete ? inSteps : inContinuousTime)(trial, conditions, y));
  return { journey: trial.journey, ending };
}

export function* flyTrial(
  conditions: Conditions,
  solution: Partial<Solution>,
  keys: number[],
  watch?: Watcher,
): Generator<void, Trajectory, void> {
  const { journey, ending } = yield* travel(conditions, solution, keys, watch);
  return conclude(journey, { ...solution, holdTime: conditions.holdTime }, ending, conditions.end);
}
