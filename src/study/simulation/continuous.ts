import { brief } from '../../model/describe';
import type { Vector } from '../../model/model';
import { clamp } from '../../numerics/axis';
import { Integration } from '../../numerics/ode/integration';
import { sparseRowSumNorm } from '../../numerics/sparse';
import { BarrierSearch } from './barriers';
import type { Ending, Journey } from './journey';
import { isWide, WideIntegration } from './wide';

const MOST_HOLDS = 200_000;
/** Bounds the steps, so that a run costs seconds at worst whatever the size of the state. */
const WORK = 2e7;
const CHATTER_WINDOW = 2000;
const CHATTER_STEPS = 50_000;

/** Integrates from `start`, the state followed by the cost, until `end` or a barrier. Yields after each step. */
export function* travelContinuously(
  journey: Journey,
  start: Vector,
  end: number,
  holdTime?: number,
): Generator<void, Ending, void> {
  const { loop, model } = journey;
  const hold = holdTime ? Math.max(holdTime, end / MOST_HOLDS) : Infinity;
  if (holdTime && hold > holdTime) {
    journey.warnings.add(
      `The feedback was sampled every ${brief(hold)} time units instead of ${brief(holdTime)}. Shorten the duration.`,
    );
  }
  // A longer step could pass over a pulse in a formula of t.
  const maxStep =
    journey.memory?.longestStep(end) ??
    end / (model.traits.dynamicsUseTime || model.traits.costUsesTime ? 200 : 25);
  if (!holdTime && isWide(model))
    return yield* travelWidely(journey, new WideIntegration(loop, start, maxStep), end);
  const run = new Integration(loop, start, 0, {
    maxStep,
    maxSteps: clamp(WORK / start.length, 20_000, 300_000) + 8 * Math.ceil(end / hold),
  });
  const follow = stepFollower(journey, run, end);
  const watchChatter = chatterWatch(journey, run, end);
  for (let holds = 1; run.time < end; holds++) {
    const until = (holds + 1e-6) * hold < end ? holds * hold : end;
    if (holdTime) {
      loop.hold(run.time, run.state);
      run.restart();
      journey.record(run.time, run.state);
    }
    while (run.time < until) {
      const breakdown = run.step(until);
      // A formula may be undefined just beyond a barrier, where no step can then land.
      if (breakdown) return journey.checkBarriers(1e-9) ?? breakdown;
      const ending = follow();
      if (ending) return ending;
      watchChatter();
      yield;
    }
  }
  return 'time';
}

function* travelWidely(journey: Journey, run: WideIntegration, end: number): Generator<void, Ending, void> {
  const follow = stepFollower(journey, run, end);
  while (run.time < end) {
    const ending = run.step(end) ?? follow();
    if (ending) return ending;
    yield;
  }
  return 'time';
}

/** Records the last step in pieces that are short enough to draw, and looks for barriers on each. */
export function stepFollower(
  journey: Journey,
  run: Integration | WideIntegration,
  end: number,
): () => Ending | undefined {
  const y = new Float64Array(run.state.length);
  const search = new BarrierSearch((t) => {
    run.interpolate(t, y);
    return journey.loop.locate(y);
  });
  const widths = Float64Array.from(journey.model.states, ({ min, max }) => max - min);
  const pieceCount = (): number => {
    const { time, previousTime, state } = run;
    // Early steps get more rows, in case the path ends soon.
    let count = (time - previousTime) / clamp(time / 60, end / 30_000, end / 300);
    if (journey.barriers.length > 0) {
      run.interpolate(previousTime, y);
      for (let i = 0; i < widths.length; i++)
        count = Math.max(count, (50 * Math.abs(state[i] - y[i])) / widths[i]);
    }
    return clamp(Math.ceil(count), 1, 100);
  };

  return () => {
    const pieces = pieceCount();
    let from = run.previousTime;
    for (let piece = 1; piece <= pieces; piece++) {
      let to = run.time - ((pieces - piece) / pieces) * (run.time - run.previousTime);
      let ending: Ending | undefined;
      for (const barrier of journey.barriers) {
        const contact = search.firstContact(barrier, from, to);
        if (contact === undefined || (ending && contact > to - 1e-9 * (to - from))) continue;
        const reached = journey.reach(barrier, contact);
        if (reached) [ending, to] = [reached, contact];
      }
      run.interpolate(to, y);
      journey.record(to, y);
      if (ending) return ending;
      from = to;
    }
    return undefined;
  };
}

/** Sliding along a jump, as under dry friction, stalls error control for good; fixed steps then take over. */
export function chatterWatch(journey: Journey, run: Integration, end: number): () => void {
  let last = { time: 0, attempts: 0 };
  let forced = false;
  const fixedStep = end / CHATTER_STEPS;
  // Otherwise the motion itself is fast, and fixed steps would be unstable.
  const slowBetweenJumps = (): boolean =>
    fixedStep * sparseRowSumNorm(journey.loop.jacobian(run.time, run.state).sparse) < 1;
  return () => {
    if (run.attempts < last.attempts + CHATTER_WINDOW) return;
    const stalled = run.time - last.time < 0.02 * CHATTER_WINDOW * fixedStep;
    if (stalled && !forced && slowBetweenJumps()) {
      run.forceSteps(fixedStep);
      forced = true;
      journey.warnings.add(
        `From t = ${brief(run.time)} the motion chatters across a jump in the dynamics or the feedback, and is ` +
          `followed less accurately, in steps of ${brief(fixedStep)}. Smooth the jump, say with tanh for sign.`,
      );
    }
    last = { time: run.time, attempts: run.attempts };
  };
}
