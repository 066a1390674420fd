/** Algorithm 8 of Alla's thesis for one start: cut by energy, solve and fly each window, and cut again by residual. */
import { restControl } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { brief as short } from '../../../model/describe';
import { linspace } from '../../../numerics/axis';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { controlRange } from '../box';
import { reported } from '../../reporting';
import type { Path } from '../pilot';
import { joined } from '../space-time';
import { distance } from '../subspace';
import { costatesAlong } from './costates';
import { Frame, type Simulation } from './frame';
import { guessedPath } from './guess';
import type { AdaptiveOptions } from './options';
import { Snapshots, type Span } from './partition';
import { follow, isWhole } from './stepping';
import { type Brief, levelsOver, solveWindow, type Window } from './window';

/** As shares of the largest snapshot, in L¹ and in L². */
const DEFAULT_RESIDUAL = 0.25;
const DEFAULT_REACH = 0.2;
/** A window in which one default time step moves the state by more than this share is halved, to get shorter steps. */
const LONGEST_STRIDE = 0.15;
const WIDENING = 2.5;
const MOST_REFITS = 2;

/** A window with the full model's closed loop through it, and the reduced model under the same controls. */
export interface Leg extends Window {
  flown: Path;
  foreseen: Simulation;
}

export interface Design {
  guess: Path;
  /** All snapshots as one window. */
  whole: Span;
  legs: Leg[];
  residualTolerance: number;
  residualSplits: number;
  boxRefits: number;
}

class Designer {
  readonly snapshots: Snapshots;
  readonly residualTolerance: number;
  private readonly task: Task<AdaptiveOptions>;
  private readonly guess: Path;
  private solved = 0;

  constructor(task: Task<AdaptiveOptions>, guess: Path, costates: Vector[]) {
    const { weights } = task.model;
    const mass = (x: Vector): number => weights.reduce((sum, weight, i) => sum + weight * Math.abs(x[i]), 0);
    this.task = task;
    this.guess = guess;
    this.snapshots = new Snapshots(guess.states, costates, weights, task.options.modes);
    this.residualTolerance =
      task.options.residualTolerance ??
      DEFAULT_RESIDUAL * guess.states.reduce((most, x) => Math.max(most, mass(x)), 0);
  }

  /** As in the thesis: in time order, each window from the state that the last one reached. */
  *forward(brief: Brief, spans: Span[], start: Vector, splits: boolean = true): Solver<Leg[]> {
    const legs: Leg[] = [];
    for (const span of spans) {
      const entry = legs.at(-1)?.flown.states.at(-1) ?? start;
      const leg = yield* this.fly(yield* this.solve(brief, span, entry), entry);
      const halves = splits && this.halvesIfRough(leg);
      legs.push(...(halves ? yield* this.forward(brief, halves, entry, false) : [leg]));
    }
    return legs;
  }

  /** From the last window to the first, so that each can end on the next one's V. */
  *backward(brief: Brief, spans: Span[], start: Vector, splits: boolean = true): Solver<Leg[]> {
    const windows: Window[] = [];
    for (const span of spans.toReversed())
      windows.unshift(yield* this.solve(brief, span, this.guess.states[span.first], windows[0]));
    const legs: Leg[] = [];
    for (const window of windows)
      legs.push(yield* this.fly(window, legs.at(-1)?.flown.states.at(-1) ?? start));
    const finer = splits ? legs.flatMap((leg) => this.halvesIfRough(leg) ?? [leg.frame.span]) : spans;
    return finer.length > spans.length ? yield* this.backward(brief, finer, start, false) : legs;
  }

  private halvesIfRough({ foreseen, frame }: Leg): Span[] | undefined {
    return foreseen.residual > this.residualTolerance ? this.snapshots.halves(frame.span) : undefined;
  }

  private solve(brief: Brief, span: Span, entry: Vector, next?: Window): Solver<Window> {
    const { model, options } = this.task;
    const byEuler = options.eulerStep !== undefined;
    const frame = new Frame(model, this.guess, span, byEuler, options.coordinates === 'deviation');
    const stage = `window from t = ${short(frame.from)} to ${short(frame.to)}`;
    const done = options.windowEnd === 'free' ? frame.from : model.horizon.time - frame.to;
    const iteration = ++this.solved;
    return reported(solveWindow(brief, frame, entry, next), ({ fraction = 0 }) => ({
      iteration,
      stage,
      fraction: (done + fraction * (frame.to - frame.from)) / model.horizon.time,
    }));
  }

  private *fly(window: Window, entry: Vector): Solver<Leg> {
    const { frame, inner } = window;
    const feedback = (x: Vector, t: number, u: Vector): void =>
      inner.control!(frame.project(x, t), t - frame.from, u);
    const flown = yield* follow(this.task.model, entry, frame.clock, feedback, 'trial flight');
    if (!isWhole(flown)) {
      throw new SolverFailure(
        `The closed loop blows up before t = ${short(frame.to)}. Try more modes, a shorter step, or the next window’s V as the cost at a cut.`,
      );
    }
    return { ...window, flown, foreseen: yield* frame.simulate(entry, flown.controls) };
  }
}

const staysInBox = ({ frame, grid, flown }: Leg): boolean =>
  flown.states.every((x, k) => grid.contains(frame.project(x, flown.times[k])));

function longestStride(task: Task<AdaptiveOptions>, { times, states }: Path, { first, last }: Span): number {
  const length = times[last] - times[first];
  const levels = levelsOver(task, length);
  const stateAt = joined(times, states);
  const stops = Array.from(linspace(times[first], times[last], levels + 1), (t) => stateAt(t).slice());
  return Math.max(...stops.slice(1).map((x, k) => distance(task.model.weights, stops[k], x)));
}

export function* design(task: Task<AdaptiveOptions>, start: Vector): Solver<Design> {
  const { model, options } = task;
  const guess = yield* guessedPath(task, start);
  const costates = options.costates ? yield* costatesAlong(model, guess) : undefined;
  const designer = new Designer(task, guess, costates ?? []);
  const { snapshots, residualTolerance } = designer;

  const origin = new Float64Array(model.stateCount);
  const size = guess.states.reduce((most, x) => Math.max(most, distance(model.weights, origin, x)), 0);
  const fitsSteps = !options.guess && !options.step && options.tolerance < 1;
  const spans = yield* snapshots.halvedWhile(
    (span) =>
      span.basis.energyLost > options.tolerance ||
      (fitsSteps && longestStride(task, guess, span) > LONGEST_STRIDE * size),
  );
  const brief: Brief = {
    task,
    controlRange: controlRange(model.controls, [restControl(model.controls), ...guess.controls]),
    reach: options.reach ?? DEFAULT_REACH * size,
  };
  const refits = options.coordinates === 'deviation' && !options.reach ? MOST_REFITS : 0;
  for (let boxRefits = 0; ; boxRefits++, brief.reach *= WIDENING) {
    const legs = yield* designer[options.windowEnd === 'free' ? 'forward' : 'backward'](brief, spans, start);
    if (boxRefits < refits && !legs.every(staysInBox)) continue;
    const residualSplits = legs.length - spans.length;
    return { guess, whole: snapshots.whole, legs, residualTolerance, residualSplits, boxRefits };
  }
}
