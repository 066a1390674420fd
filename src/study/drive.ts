/**
 * A person at the controls of the full model, against a solution's own flight, the ghost. Regret is
 * (cost so far) + exp(-λt) V(x(t), t) − V(x₀, 0) in the model's sign, so more is worse. It stays 0 on an optimal path.
 */
import type { Chart, Solution } from '../methods/solution';
import { admit, restControl } from '../model/controls';
import type { Model, Vector } from '../model/model';
import type { Axis } from '../numerics/axis';
import { Integration } from '../numerics/ode/integration';
import type { Flight, Outcome } from './results';
import type { Run } from './run';
import { conclude } from './simulate';
import { chatterWatch, stepFollower } from './simulation/continuous';
import { type Ending, Journey } from './simulation/journey';
import { Tape } from '../numerics/tape';

/** The driver's control is held for one tick: this share of the run, or one step of a map. */
const TICKS = 900;
const MOST_STEPS = 300_000;
/** A control without bounds reaches this many times as far as the ghost's. */
const REACH = 2;

/** The state after a tick. Costs are in the user's sign; a regret is NaN where V is unknown. */
export interface DriveRow {
  time: number;
  state: Vector;
  /** What was held during the tick, and what the ghost's feedback would have chosen at its beginning. */
  control: Vector;
  advice: Vector;
  path: Vector;
  profile?: Vector;
  cost: number;
  regret: number;
  /** The ghost's own regret at this time, which is the error of V and of its feedback. */
  ghostRegret: number;
  /** On the last row. */
  outcome?: Outcome;
}

export interface Course {
  ghost: Flight;
  /** What a full push either way gives, and what no push does. */
  controls: (Axis & { rest: number })[];
  tick: number;
  discrete: boolean;
  end: number;
  /** V at the start, in the user's sign; NaN if there is none to measure regret with. */
  value: number;
  first: DriveRow;
}

const isOpenEnded = (outcome?: Outcome): boolean =>
  !outcome || outcome === 'settled' || outcome === 'truncated';

function controlRanges({ controls, controlCount }: Model, ghost: Flight): Course['controls'] {
  const rest = restControl(controls);
  const { axes, set } = controls;
  return axes.map((axis, j) => {
    const used = ghost.controls.filter((u, index) => index % controlCount === j && Number.isFinite(u));
    const reach = REACH * used.reduce((most, u) => Math.max(most, Math.abs(u - rest[j])), 0) || 1;
    const rounded = Number(reach.toPrecision(2));
    let extremes = [axis.min, axis.max].map((bound) =>
      Number.isFinite(bound) ? bound : rest[j] + Math.sign(bound) * rounded,
    );
    if (set?.kind === 'list') extremes = set.vectors.map((vector) => vector[j]);
    if (set?.kind === 'ball') extremes = [set.center[j] - set.radius, set.center[j] + set.radius];
    const [min, max] = [Math.max(axis.min, Math.min(...extremes)), Math.min(axis.max, Math.max(...extremes))];
    return { ...axis, min, max, rest: rest[j] };
  });
}

export class Drive {
  readonly course: Course;
  private readonly model: Model;
  private readonly chart: Chart;
  /** Absent for a method whose V is known along its own path only. */
  private readonly judge?: Solution;
  private readonly startValue: number;
  private readonly ghostRegrets = new Tape();
  private readonly wanted: Vector;
  private readonly journey: Journey;
  private readonly travel: (until: number) => Ending | undefined;
  private readonly end: number;
  private ticks = 0;
  private isOver = false;

  /** Nothing unless the run has a solution and the problem that start. */
  static from(run: Run, start: number): Drive | undefined {
    const ghost = run.fly(start);
    return ghost && run.solution && new Drive(run, run.solution, run.setting.starts[start], ghost);
  }

  private constructor(run: Run, solution: Solution, start: Vector, ghost: Flight) {
    const { model, duration } = run.setting;
    const n = model.stateCount;
    const span = Math.min(duration, model.horizon.time);
    this.model = model;
    this.chart = run.chart();
    this.end = model.discrete ? Math.floor(span) : span;
    this.judge = solution.value && !run.plan.method.openLoop ? solution : undefined;
    this.startValue = this.judge?.value?.(start, 0) ?? NaN;
    this.wanted = restControl(model.controls);
    this.journey = new Journey(model, {
      control: (_x, _t, u) => u.set(this.wanted),
      nearTarget: solution.nearTarget,
    });
    ghost.times.forEach((t, k) => {
      const x = ghost.states.subarray(k * n, (k + 1) * n);
      const outcome = k === ghost.times.length - 1 ? ghost.outcome : undefined;
      const regret = this.regret(t, x, outcome ? ghost.cost : ghost.costs[k], outcome);
      this.ghostRegrets.add(t, Float64Array.of(regret));
    });

    const y = Float64Array.from([...start, 0]);
    this.journey.record(0, y);
    this.travel = model.discrete ? this.stepper(y) : this.integrator(y);
    this.course = {
      ghost,
      controls: controlRanges(model, ghost),
      tick: model.discrete ? 1 : this.end / TICKS,
      discrete: model.discrete,
      end: this.end,
      value: Number.isFinite(this.startValue) ? model.sign * this.startValue : NaN,
      first: this.row(this.advice(), this.journey.checkBarriers() ?? (this.end > 0 ? undefined : 'time')),
    };
  }

  /** Holds the nearest admissible control for so many ticks, or until the drive ends. */
  steer(control: ArrayLike<number>, ticks: number): DriveRow[] {
    const rows: DriveRow[] = [];
    this.wanted.set(control);
    while (rows.length < ticks && !this.isOver) {
      const advice = this.advice();
      const until = ++this.ticks * this.course.tick;
      const isLast = until >= this.end * (1 - 1e-12);
      rows.push(this.row(advice, this.travel(isLast ? this.end : until) ?? (isLast ? 'time' : undefined)));
    }
    return rows;
  }

  private integrator(start: Vector): Drive['travel'] {
    const { journey, end } = this;
    const run = new Integration(journey.loop, start, 0, { maxSteps: MOST_STEPS });
    const [follow, watchChatter] = [stepFollower(journey, run, end), chatterWatch(journey, run, end)];
    return (until) => {
      journey.loop.hold(run.time, run.state);
      run.restart();
      while (run.time < until) {
        const breakdown = run.step(until);
        const ending = breakdown ? (journey.checkBarriers(1e-9) ?? breakdown) : follow();
        if (ending) return ending;
        watchChatter();
      }
      return undefined;
    };
  }

  private stepper(y: Vector): Drive['travel'] {
    const { journey } = this;
    const next = y.slice();
    return (until) => {
      journey.loop.rate(until - 1, y, next);
      next[y.length - 1] += y[y.length - 1];
      if (!next.every(Number.isFinite)) return next.some(Number.isNaN) ? 'not-a-number' : 'blow-up';
      y.set(next);
      journey.record(until, y);
      return journey.checkBarriers();
    };
  }

  private advice(): Vector {
    const u = new Float64Array(this.model.controlCount).fill(NaN);
    this.judge?.control?.(this.journey.state, this.journey.time, u);
    if (u.every(Number.isFinite)) admit(this.model.controls, u);
    return u;
  }

  /** The cost of a run that has ended for good holds its final cost, and nothing is left to go. */
  private regret(t: number, x: Vector, cost: number, outcome?: Outcome): number {
    if (!Number.isFinite(this.startValue)) return NaN;
    const toGo = isOpenEnded(outcome) ? this.journey.loop.discountFactor(t) * this.judge!.value!(x, t) : 0;
    return this.model.sign * cost + toGo - this.startValue;
  }

  private row(advice: Vector, ending?: Ending): DriveRow {
    const { journey, model } = this;
    const { time } = journey;
    const [state, control] = [journey.state.slice(), journey.loop.u.slice()];
    const result = ending && conclude(journey, {}, ending, this.end);
    const cost = result?.cost ?? model.sign * journey.cost + 0;
    const path = new Float64Array(this.chart.axes.length);
    this.chart.project(state, path, time);
    // Once the driver has arrived, the whole of the ghost's run is the fair comparison.
    const ghostRegret = new Float64Array(1);
    this.ghostRegrets.read(isOpenEnded(result?.outcome) ? time : Infinity, ghostRegret);
    this.isOver = ending !== undefined;
    return {
      time,
      state,
      control,
      advice,
      path,
      profile: model.field?.profile(state, control, time),
      cost,
      regret: this.regret(time, state, cost, result?.outcome),
      ghostRegret: ghostRegret[0],
      outcome: result?.outcome,
    };
  }
}
