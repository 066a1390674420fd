/** Checks a request against its problem, and fills in the defaults. */
import type { Solution } from '../../methods/solution';
import { brief } from '../../model/describe';
import type { Model, Vector } from '../../model/model';
import { addScaled, allFinite } from '../../numerics/dense';
import type { Scenario } from '../../scenario/document';
import { count } from '../../scenario/field-reader';
import { type FieldPath, InputError } from '../../scenario/input-error';
import type { Run } from '../run';
import { startOf } from '../work';
import { noiseOf } from './noise';
import { buildPlant, readSignal, spaceNames } from './plant';
import { type Kick, STRESS_LIMITS, type StressRequest } from './request';
import type { Conditions } from './trial';

const NOISE_STEPS = 500;
/** A longer step could pass over a pulse in a signal. */
const STEPS = { plain: 200, withSignals: 2000 };

function stateFrom(
  scenario: Scenario,
  model: Model,
  path: FieldPath,
  given: number[] | string,
  t = 0,
): Vector {
  const { field, stateCount } = model;
  if (typeof given !== 'string') {
    if (given.length === stateCount) return Float64Array.from(given);
    const advice = field ? 'Give a formula in space.' : 'Give one for each state.';
    throw InputError.at(
      path,
      `Found ${count(given.length, 'number')} for ${count(stateCount, 'state')}. ${advice}`,
    );
  }
  if (!field) throw InputError.at(path, 'This must be a list with a number for each state.');
  const shape = readSignal(scenario, path, given, spaceNames(model));
  const state = field.sample((position) => shape(position, t));
  if (!allFinite(state)) throw InputError.at(path, 'This formula has no finite value at some node.');
  return state;
}

function readKick(
  scenario: Scenario,
  model: Model,
  end: number,
  kick: Kick,
  index: number,
): Conditions['kicks'][number] {
  const { time, by, to } = kick;
  const path = ['kicks', index];
  const given = by ?? to;
  if (given === undefined || (by !== undefined && to !== undefined)) {
    throw InputError.at(path, 'Give either "by" or "to".');
  }
  if (time >= end)
    throw InputError.at([...path, 'time'], `This must be less than ${brief(end)}, when the run ends.`);
  const state = stateFrom(scenario, model, [...path, by === undefined ? 'to' : 'by'], given, time);
  return { time, strike: (x) => (by === undefined ? x.set(state) : addScaled(x, 1, state)) };
}

function checkIntervals({ discrete }: Model, end: number, { holdTime, noiseStep }: StressRequest): void {
  if (discrete && noiseStep !== undefined) {
    throw InputError.at(['noiseStep'], 'In discrete time the noise acts once per step. Leave this out.');
  }
  if (discrete && holdTime !== undefined && !Number.isInteger(holdTime)) {
    throw InputError.at(['holdTime'], `In discrete time this must be a whole number, not ${holdTime}.`);
  }
  if (noiseStep !== undefined && noiseStep > end / 10) {
    throw InputError.at(['noiseStep'], `This must be at most ${brief(end / 10)}, a tenth of the run.`);
  }
  for (const [name, interval] of Object.entries({ holdTime, noiseStep })) {
    if (interval && end / interval > STRESS_LIMITS.events) {
      const least = brief(end / STRESS_LIMITS.events);
      throw InputError.at(
        [name],
        `This makes more than ${STRESS_LIMITS.events} steps. Keep it above ${least}.`,
      );
    }
  }
}

export function readConditions(
  scenario: Scenario,
  run: Run,
  general: Solution,
  request: StressRequest,
  warnings: string[],
): { conditions: Conditions; solution: Solution } {
  const { model, duration } = run.setting;
  const { start: place = 0, kicks = [], signals = {} } = request;
  const length = Math.min(duration, model.horizon.time);
  const end = model.discrete ? Math.floor(length) : length;
  checkIntervals(model, end, request);
  const start =
    typeof place === 'number' ? startOf(run, place) : stateFrom(scenario, model, ['start'], place);
  const plant = buildPlant(scenario, model, request, warnings);
  const processNoise = noiseOf(model, 'processNoise', request.processNoise);
  const measurementNoise = noiseOf(model, 'measurementNoise', request.measurementNoise);
  const strikes = kicks.map((kick, index) => readKick(scenario, model, end, kick, index));

  const solution = general.forStart?.(start) ?? general;
  if (solution !== general) warnings.push(...solution.warnings);
  const step = model.discrete ? 1 : (request.noiseStep ?? end / NOISE_STEPS);
  const ownHold =
    solution.holdTime && !model.discrete
      ? Math.max(solution.holdTime, end / STRESS_LIMITS.events)
      : undefined;
  const conditions: Conditions = {
    plant,
    start,
    end,
    holdTime: request.holdTime ?? ownHold ?? (measurementNoise || model.discrete ? step : undefined),
    noiseStep: processNoise || plant.noise || solution.observer ? step : Infinity,
    processNoise,
    measurementNoise,
    kicks: strikes.toSorted((a, b) => a.time - b.time),
    steps: Object.keys(signals).length > 0 ? STEPS.withSignals : STEPS.plain,
  };
  return { conditions, solution };
}
