/** The third-order TVD Runge-Kutta method of Shu and Osher, from the end of the horizon back to time 0. */
import { brief } from '../../../model/describe';
import type { Model } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { multilinear } from '../../../numerics/interpolant';
import { CubicSpline } from '../../../numerics/spline';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { perAxis } from '../options';
import { scalesOf } from '../scales';
import { estimateFrom, History, type SmoothEstimate } from '../smooth/history';
import type { Tracker } from '../tracker';
import { gridAround } from '../smooth/margin';
import { MAX_STEPS } from './fit';
import { Operator } from './operator';
import type { LaxFriedrichsOptions } from './options';

export interface Marched {
  estimate: SmoothEstimate;
  steps: number;
  /** The largest Δt (λ + Σ α_i / Δx_i) of any stage. */
  courantNumber: number;
  /** Whether no cost is negative, so that V cannot be. */
  costsArePositive: boolean;
}

/** For each stage: the share of the old V in its result, and the share of the step at which it reads the clock. */
const STAGES = [
  [0, 0],
  [3 / 4, 1],
  [1 / 3, 1 / 2],
];
/** Room for the speeds to grow within a step. */
const SAFETY = 0.9;
/** A fixed step that is this many times too long has no chance. */
const HOPELESS = 10;

/** Ringing takes V below zero by less than this share of its size. */
const UNDERSHOOT = 0.02;

/** V went below zero though no cost is: a continuation that falls outward has lured the control off the grid. */
export class EdgeFailure extends SolverFailure {}

function blend(
  old: Float64Array,
  kept: number,
  last: Float64Array,
  step: number,
  change: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) out[i] = kept * old[i] + (1 - kept) * (last[i] + step * change[i]);
}

/** Fills the progress bar up to `until`. A solve that is not `shown` leaves the picture as it is. */
export function* march(
  model: Model,
  options: LaxFriedrichsOptions,
  tracker: Tracker,
  until: number,
  shown: boolean,
): Solver<Marched> {
  const horizon = model.horizon.time;
  const nodes = perAxis(options.nodes, model.stateCount);
  const grid = gridAround(model, nodes, options.margin);
  const operator = new Operator(model, grid, options);
  const isCubic = options.readout === 'cubic';
  const interpolant = isCubic ? new CubicSpline(grid) : multilinear(grid);
  const history = new History(interpolant, isCubic ? 3 : 1);
  // Over a whole cell each way, the gradient of a multilinear V interpolates the nodes' central differences.
  const estimate = estimateFrom(model, grid, history, isCubic ? 1e-3 : 1);
  let values = grid.tabulate((x) => model.terminalCost(x, horizon));
  let next: Float64Array = values.slice();
  const change = values.slice();
  history.store(horizon, interpolant.fit(values));
  yield tracker.begin(`${nodes.join(' × ')} nodes`, until, shown ? estimate : tracker.progress.estimate);

  const costsArePositive =
    !model.disturbances && scalesOf(model).lowestCost >= 0 && values.every((value) => value >= 0);
  let [time, steps, courantNumber, rate] = [horizon, 0, 0, 0];
  const slices = Math.min(options.slices, options.step ? Math.ceil(horizon / options.step - 1e-9) : Infinity);
  for (let slice = slices - 1; slice >= 0; slice--) {
    const goal = (horizon * slice) / slices;
    while (time > goal) {
      const parts = Math.max(
        1,
        Math.ceil((time - goal) * (options.step ? 1 / options.step : rate / SAFETY) - 1e-6),
      );
      const step = (time - goal) / parts;
      const limit = options.step ? HOPELESS : 1;
      rate = 0;
      for (const [stage, [kept, lag]] of STAGES.entries()) {
        const last = stage === 0 ? values : next;
        rate = Math.max(rate, yield* operator.apply(last, time - lag * step, change, tracker));
        if (rate * step > limit) break;
        blend(values, kept, last, step, change, next);
      }
      if (options.step ? rate * step > limit : steps + rate * time > MAX_STEPS)
        throw tooFast(options, time, rate);
      if (rate * step > limit) {
        // A step that was far too long says little about the true speeds, so it is cut by stages.
        rate = Math.min(rate, 4 / step);
        continue;
      }
      [values, next] = [next, values];
      time = parts === 1 ? goal : time - step;
      courantNumber = Math.max(courantNumber, rate * step);
      steps++;
      yield tracker.advance(1 - time / horizon);
    }
    const floor = -UNDERSHOOT * maxNorm(values);
    const fallsOff = (value: number, node: number): boolean => value < floor && grid.isOnEdge(node);
    if (costsArePositive && options.ghosts !== 'rising' && values.some(fallsOff)) throw new EdgeFailure();
    history.store(goal, interpolant.fit(values));
  }
  return { estimate, steps, courantNumber, costsArePositive };
}

function tooFast({ step }: LaxFriedrichsOptions, time: number, rate: number): SolverFailure {
  const advice = step
    ? 'Try a shorter step, or leave it out so that it adapts.'
    : `That would take more than ${MAX_STEPS} steps: V may be blowing up. Try first-order differences, linear ghosts, bounds on the controls or a smaller box.`;
  return new SolverFailure(
    `At t = ${brief(time)} the scheme is stable only for steps below ${brief(1 / rate, 2)}. ${advice}`,
  );
}
