/** The differential Riccati equation, or the Riccati recursion in discrete time, marched back from the horizon. */
import { brief } from '../../model/describe';
import type { OperatingPoint } from '../../model/linearise';
import type { Model } from '../../model/model';
import { clamp } from '../../numerics/axis';
import { add, allFinite, scale } from '../../numerics/dense';
import type { Matrix } from '../../numerics/matrix-types';
import type { Solver } from '../method';
import { SolverFailure } from '../solution';
import { usesTime } from './applicability';
import { BackwardStepper } from './backward-step';
import { Schedule } from './schedule';

/** Both schedules run over the time to go, and act on z as `LinearLaw` defines it. */
export interface TimeVaryingRegulator {
  horizon: number;
  gains: Schedule;
  values: Schedule;
  steps: number;
}

const VALUE_BYTES = 128e6;
const MOST_STEPS = 50_000;
/** What a small matrix takes besides its entries. */
const OVERHEAD_BYTES = 300;

function valueCapacity({ stateCount }: Model): number {
  return Math.max(8, Math.floor(VALUE_BYTES / (8 * (stateCount + 1) ** 2 + OVERHEAD_BYTES)));
}

export function finiteHorizonBytes(model: Model): number {
  const { stateCount: n, controlCount: m } = model;
  const steps = model.discrete ? model.horizon.time : 2000;
  const valueBytes = 8 * (n + 1) ** 2 + OVERHEAD_BYTES;
  return (
    (30 + Math.min(steps, valueCapacity(model))) * valueBytes + steps * (8 * m * (n + 1) + OVERHEAD_BYTES)
  );
}

function escapes(time: number): SolverFailure {
  return new SolverFailure(
    `The Riccati solution escapes to infinity near t = ${brief(time)}: from earlier times the cost has no ` +
      'finite optimum. Check the signs in the running and terminal costs, or shorten the horizon.',
  );
}

export function* designTimeVarying(model: Model, point: OperatingPoint): Solver<TimeVaryingRegulator> {
  const horizon = model.discrete ? Math.floor(model.horizon.time) : model.horizon.time;
  const stepper = new BackwardStepper(model, point);
  const result = { horizon, gains: new Schedule(), values: new Schedule(valueCapacity(model)), steps: 0 };
  const terminal = stepper.terminal(horizon);
  if (!allFinite(terminal.data)) {
    throw new SolverFailure(
      'LQR needs a terminal cost with finite derivatives at the equilibrium. Smooth it.',
    );
  }
  result.values.add(0, terminal);
  yield* model.discrete ? recurse(stepper, terminal, result) : march(model, stepper, terminal, result);
  return result;
}

function* recurse(stepper: BackwardStepper, terminal: Matrix, result: TimeVaryingRegulator): Solver<void> {
  const { horizon, gains, values } = result;
  let P = terminal;
  while (result.steps < horizon) {
    const toGo = ++result.steps;
    const stage = stepper.discreteStep(P, horizon - toGo);
    if (!stage || !allFinite(stage.P.data)) throw escapes(horizon - toGo);
    P = stage.P;
    gains.add(toGo, stage.gain);
    values.add(toGo, P);
    yield { iteration: toGo, fraction: toGo / horizon };
  }
}

/** The relative difference of two forms, whole and in their quadratic part, which a large constant would hide. */
function relativeGap(P: Matrix, other: Matrix): number {
  const n = P.rows - 1;
  const sums = (size: number): number => {
    let gap = 0;
    let total = 0;
    for (let i = 0; i < size; i++) {
      for (let at = i * P.cols; at < i * P.cols + size; at++) {
        gap += Math.abs(P.data[at] - other.data[at]);
        total += Math.abs(P.data[at]);
      }
    }
    return gap / (total + 1e-200);
  };
  return Math.max(sums(n), sums(n + 1));
}

/**
 * Two solutions, in whole and in half steps, are extrapolated to fourth order for the record only: feeding the
 * extrapolation back would cost the rule its stability.
 */
function* march(
  model: Model,
  stepper: BackwardStepper,
  terminal: Matrix,
  result: TimeVaryingRegulator,
): Solver<void> {
  const { horizon, gains, values } = result;
  const tolerance = model.stateCount <= 20 ? 1e-6 : model.stateCount <= 200 ? 3e-5 : 1e-3;
  // The steps must also be short enough to interpolate between.
  const bendTolerance = tolerance ** (2 / 3) * 2;
  const longest = horizon / (usesTime(model) ? 200 : 10);
  const shortest = 1e-12 * horizon;
  const back = (P: Matrix | undefined, from: number, length: number): Matrix | undefined =>
    P && stepper.midpointStep(P, horizon - from - length / 2, length);

  gains.add(0, stepper.gain(terminal, horizon));
  let [fine, coarse] = [terminal, terminal];
  let [toGo, wanted, forced] = [0, longest / 100, 0];
  for (let attempt = 0; toGo < horizon; attempt++) {
    if (attempt > MOST_STEPS) {
      throw new SolverFailure('The Riccati equation needs too many steps for this horizon. Shorten it.');
    }
    const progress = { iteration: result.steps, fraction: toGo / horizon };
    const arrives = 1.05 * wanted >= horizon - toGo;
    const h = arrives ? horizon - toGo : wanted;
    const middle = back(fine, toGo, h / 2);
    yield progress;
    const halved = back(middle, toGo + h / 2, h / 2);
    yield progress;
    const whole = back(fine, toGo, h);
    yield progress;
    let excess = NaN;
    if (middle && halved && whole) {
      const bend = relativeGap(middle, scale(add(fine, halved), 0.5));
      excess = Math.max(Math.cbrt(relativeGap(halved, whole) / tolerance), Math.sqrt(bend / bendTolerance));
    }
    const nextCoarse = excess <= 1 || h <= shortest ? back(coarse, toGo, h) : undefined;
    if (halved && nextCoarse && Number.isFinite(excess)) {
      [fine, coarse] = [halved, nextCoarse];
      toGo = arrives ? horizon : toGo + h;
      const P = add(fine, add(fine, coarse, -1), 1 / 3);
      values.add(toGo, P);
      gains.add(toGo, stepper.gain(P, horizon - toGo));
      result.steps++;
      forced = excess <= 1 ? 0 : forced + 1;
    } else if (h <= shortest) {
      throw escapes(horizon - toGo);
    } else if (!(excess > 1)) {
      excess = Infinity;
    }
    if (forced > 1000) throw escapes(horizon - toGo);
    wanted = clamp(h * clamp(0.85 / excess, 0.2, 2), shortest, longest);
  }
}
