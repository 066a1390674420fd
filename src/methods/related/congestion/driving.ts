/** The least-time drive along a route: full push, cruise at the limit, full brake. */
import { bisect } from '../../../numerics/scalar-search';

export interface Engine {
  push: number;
  /** Positive. */
  brake: number;
  drag: number;
}

/** A stretch of time under one control. */
export interface Phase {
  control: number;
  speed: number;
  time: number;
}

/** The speed and the distance after a time. */
export function motion(
  { control, speed }: Phase,
  drag: number,
  time: number,
): [speed: number, distance: number] {
  const [x, pull] = [drag * time, control - drag * speed];
  const second = x < 1e-4 ? 0.5 - x / 6 + (x * x) / 24 : (x + Math.expm1(-x)) / (x * x);
  return [speed + pull * time * (1 - x * second), time * (speed + pull * time * second)];
}

function phaseTo(from: number, to: number, control: number, drag: number): Phase {
  const linear = (to - from) / (control - drag * to);
  const time = from === to ? 0 : linear >= 0 ? (drag ? Math.log1p(drag * linear) / drag : linear) : Infinity;
  return { control, speed: from, time };
}

const lengthOf = (phase: Phase, drag: number): number =>
  phase.time < Infinity ? motion(phase, drag, phase.time)[1] : Infinity;

/** The entry speed must allow braking down to `cap` within the length. */
export function crossing(
  length: number,
  entry: number,
  limit: number,
  cap: number,
  { push, brake, drag }: Engine,
): Phase[] {
  const pushing = (time: number): Phase[] => {
    const first = { control: push, speed: entry, time };
    const [peak] = motion(first, drag, time);
    return [first, phaseTo(peak, Math.min(peak, cap), -brake, drag)];
  };
  const excess = (time: number): number =>
    pushing(time).reduce((sum, phase) => sum + lengthOf(phase, drag), -length);
  const toLimit = push > drag * limit ? phaseTo(entry, limit, push, drag).time : Infinity;
  if (toLimit < Infinity && excess(toLimit) <= 0)
    return pushing(toLimit).toSpliced(1, 0, {
      control: drag * limit,
      speed: limit,
      time: -excess(toLimit) / limit,
    });
  let long = 1;
  while (excess(long) < 0) long *= 2;
  return pushing(excess(0) >= 0 ? 0 : bisect(excess, long, 0));
}

/** A first speed that is too high for the route ahead is lowered. */
export function drive(roads: { length: number; limit: number }[], speed: number, engine: Engine): Phase[][] {
  const caps = roads.map(({ limit }) => limit);
  // The highest speed at which each road can be entered, from the last backward.
  let entry = Infinity;
  for (let k = roads.length - 1; k >= 0; k--) {
    const { length, limit } = roads[k];
    caps[k] = Math.min(limit, entry);
    const excess = (from: number): number =>
      lengthOf(phaseTo(from, caps[k], -engine.brake, engine.drag), engine.drag) - length;
    entry = excess(limit) <= 0 ? limit : bisect(excess, limit, caps[k]);
  }
  let now = Math.min(speed, entry);
  return roads.map(({ length, limit }, k) => {
    const phases = crossing(length, now, limit, caps[k], engine);
    now = Math.min(caps[k], motion(phases.at(-1)!, engine.drag, phases.at(-1)!.time)[0]);
    return phases;
  });
}
