/** Repeats the step: back from a finite horizon to time 0, or until V stands still. */
import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import { maxNorm } from '../../../numerics/dense';
import type { Setting, Solver } from '../../method';
import { quadraticApproximation } from '../../riccati/quadratic';
import { scalesOf } from '../scales';
import { estimateFrom, History, type SmoothEstimate } from '../smooth/history';
import type { Tracker } from '../tracker';
import { type HighOrderOptions, isSparse } from './options';
import { SCHEMES } from './schemes';
import { boxNodes, Breakdown, Stepper } from './stepper';

export interface Marched {
  options: HighOrderOptions;
  estimate: SmoothEstimate;
  converged: boolean;
  steps: number;
  residual?: number;
  nodeCount: number;
  calls: number;
}

/** V may reach this many times the size that the costs can explain. */
const GROWTH = 100;
/** An iteration that has not bettered its least change for this many steps will not settle. */
const PATIENCE = 200;
const TYPICAL_STEPS = 30;

function growthWatch({ model, points, values }: Stepper): (now: Float64Array, elapsed: number) => void {
  const { highestCost, lowestCost } = scalesOf(model);
  const rest = restControl(model.controls);
  const costs = Float64Array.from(points, (x) => model.runningCost(x, rest, 0) || 0);
  const rate = Math.max(maxNorm(costs), Math.abs(highestCost), Math.abs(lowestCost));
  const first = maxNorm(values);
  return (now, elapsed) => {
    const size = maxNorm(now);
    const explained = first + rate * Math.min(elapsed, 1 / model.horizon.discount);
    if (size > GROWTH * explained)
      throw new Breakdown(`V grew to ${brief(size, 2)}, far more than the costs explain`);
  };
}

function* backFromEnd(
  stepper: Stepper,
  history: History,
  tracker: Tracker,
): Solver<Pick<Marched, 'converged' | 'steps'>> {
  const { time } = stepper.model.horizon;
  const { step } = stepper.options;
  const watch = growthWatch(stepper);
  const steps = Math.max(1, Math.ceil(time / step - 1e-6));
  for (let index = 1; index <= steps; index++) {
    const [from, to] = [time - (index - 1) * step, index === steps ? 0 : time - index * step];
    yield* stepper.step(from, from - to, tracker);
    watch(stepper.values, time - to);
    history.store(to, stepper.coefficients);
    yield tracker.advance(index / steps);
  }
  return { converged: true, steps };
}

function* untilStill(
  stepper: Stepper,
  history: History,
  tracker: Tracker,
  shown: boolean,
): Solver<Pick<Marched, 'converged' | 'steps' | 'residual'>> {
  const { model, options, interpolant, grid } = stepper;
  const watch = growthWatch(stepper);
  // Without a discount the error of each step adds up to a drift, so V is held at 0 where resting is free.
  const home = model.horizon.discount === 0 ? quadraticApproximation(model)?.equilibrium.state : undefined;
  let [steps, residual, least, leastAt] = [0, Infinity, Infinity, 0];
  while (residual >= options.tolerance && steps < options.maxIterations && steps < leastAt + PATIENCE) {
    const before = stepper.values;
    yield* stepper.step(0, options.step, tracker);
    if (home && grid.contains(home)) {
      const drift = interpolant.evaluate(stepper.coefficients, home);
      stepper.load(stepper.values.map((value) => value - drift));
    }
    watch(stepper.values, ++steps * options.step);
    residual = maxNorm(stepper.values.map((value, node) => value - before[node]));
    if (residual < least || steps < PATIENCE) leastAt = steps;
    least = Math.min(least, residual);
    history.store(0, stepper.coefficients);
    yield shown
      ? tracker.converging(residual, options.tolerance)
      : tracker.advance(steps / (steps + TYPICAL_STEPS));
  }
  return { converged: residual < options.tolerance, steps, residual };
}

/** Fills the progress bar up to `until`. A solve that is not `shown` leaves the picture and the residuals as they are. */
export function* march(
  setting: Setting,
  options: HighOrderOptions,
  tracker: Tracker,
  until: number,
  shown: boolean,
): Solver<Marched> {
  const { model } = setting;
  const { kind, time } = model.horizon;
  const stepper = new Stepper(setting, options);
  stepper.load(
    Float64Array.from(stepper.points, (x) => (kind === 'finite' ? model.terminalCost(x, time) : 0)),
  );
  const history = new History(stepper.interpolant, 3);
  history.store(kind === 'finite' ? time : 0, stepper.coefficients);
  const isSpline = options.interpolant.includes('spline');
  const estimate = estimateFrom(model, stepper.grid, history, isSpline ? 1e-3 : 1);
  const nodeCount = stepper.points.length;
  const size = isSparse(options) ? `${nodeCount} sparse` : boxNodes(model, options).join(' × ');
  yield tracker.begin(
    `${SCHEMES[options.scheme].title}, ${size} nodes`,
    until,
    shown ? estimate : tracker.progress.estimate,
  );
  const outcome = yield* kind === 'finite'
    ? backFromEnd(stepper, history, tracker)
    : untilStill(stepper, history, tracker, shown);
  return { ...outcome, options, estimate, nodeCount, calls: stepper.path.calls[0] };
}

/** The same, with a breakdown as a result. */
export function* tryMarch(...request: Parameters<typeof march>): Solver<Marched | Breakdown> {
  try {
    return yield* march(...request);
  } catch (error) {
    if (error instanceof Breakdown) return error;
    throw error;
  }
}
