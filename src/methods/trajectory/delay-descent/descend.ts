/** One optimiser on one grid, from zero control. A terminal constraint is a penalty whose weight rises tenfold. */
import { violation } from '../../../model/conditions';
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { maxNorm, norm } from '../../../numerics/dense';
import { nonlinearConjugateGradients, projectedGradient } from '../../../numerics/gradient-descent';
import { lbfgs } from '../../../numerics/lbfgs';
import type { Objective } from '../../../numerics/line-search';
import type { Solver } from '../../method';
import type { DelayOptions } from './method';
import { Passes } from './passes';

const FIRST_WEIGHT = 10;
const LAST_WEIGHT = 1e8;
/** The constraint is met within this share of the largest state. */
const MET = 3e-5;
const STATIONARY = 1e-2;

export interface Plan {
  passes: Passes;
  controls: Vector;
  /** Without the penalty. */
  cost: number;
  /** With it, per iteration. */
  costs: number[];
  miss: number;
  status: 'converged' | 'unfinished' | 'infeasible';
}

/** The controls belong to the middles of their steps, and are joined by lines. */
export function controlAt(controls: Vector, { step, steps }: Passes, t: number, u: Vector): void {
  const place = clamp(t / step - 0.5, 0, steps - 1);
  const [row, share] = [Math.floor(place), place % 1];
  for (let j = 0, at = row * u.length; j < u.length; j++, at++)
    u[j] = controls[at] + share * (controls[at + u.length] - controls[at]);
}

/** How far Euler's final state is from the true one, by extrapolation from finer steps. */
function eulerDefect(model: Model, start: Vector, passes: Passes, controls: Vector): Vector {
  const m = model.controlCount;
  const [fine, finer] = [4, 8].map((parts) => {
    const own = new Passes(model, start, parts * passes.steps);
    const sampled = new Float64Array(own.steps * m);
    for (let row = 0; row < own.steps; row++)
      controlAt(controls, passes, (row + 0.5) * own.step, sampled.subarray(row * m, (row + 1) * m));
    own.forward(sampled);
    return own.finalState;
  });
  return passes.finalState.map((value, i) => 2 * finer[i] - fine[i] - value);
}

export function* descend(model: Model, start: Vector, options: DelayOptions, stage: string): Solver<Plan> {
  const { stateCount: n, controlCount: m, terminalConstraint: conditions } = model;
  const isPinned = options.convention === 'paper';
  const passes = new Passes(model, start, options.steps, isPinned);
  const { axes } = model.controls;
  const rest = restControl(model.controls);
  const blank = new Float64Array((options.steps + 1) * m);
  // In the inner product of L², so that nothing depends on the number of steps.
  const widthOf = ({ min, max }: (typeof axes)[number]): number =>
    options.optimiser === 'l-bfgs' && max - min < Infinity ? Math.max(1, (max - min) / 2) : 1;
  const units = blank.map((_, k) => widthOf(axes[k % m]) / Math.sqrt(passes.step));
  const box = {
    lower: units.map((unit, k) => axes[k % m].min / unit),
    upper: units.map((unit, k) => axes[k % m].max / unit),
  };
  const pins = rest.map(
    (atRest, j) => model.delays?.terms.find(({ source }) => source === n + j)?.history(0, start) ?? atRest,
  );
  const controlsOf = (x: Vector): Vector =>
    x.map((value, k) => (isPinned && k < m ? pins[k] : value * units[k]));

  let weight = FIRST_WEIGHT;
  let defect: Vector = start.map(() => 0);
  const missAt = (x: Vector): number =>
    conditions
      ? violation(
          conditions,
          x.map((value, i) => value + defect[i]),
        )
      : 0;
  const penaltyAt = (x: Vector): number =>
    weight *
    (conditions ?? []).reduce(
      (sum, one) =>
        sum +
        violation(
          [one],
          x.map((value, i) => value + defect[i]),
        ) **
          2,
      0,
    );
  const objective: Objective = (x, gradient) => {
    const cost = passes.forward(controlsOf(x));
    const end = passes.finalState;
    if (!Number.isFinite(cost + maxNorm(end))) return Infinity;
    const nudge = 1e-7 * Math.max(1e-2, maxNorm(end));
    const pull = end.map((value, i) =>
      conditions
        ? (penaltyAt(end.with(i, value + nudge)) - penaltyAt(end.with(i, value - nudge))) / (2 * nudge)
        : 0,
    );
    passes.backward(pull, gradient);
    gradient.forEach((value, k) => (gradient[k] = isPinned && k < m ? 0 : value * units[k]));
    return cost + penaltyAt(end);
  };

  let x: Vector = units.map((unit, k) => rest[k % m] / unit);
  const costs: number[] = [];
  for (; ; weight *= 10) {
    const path =
      options.optimiser === 'l-bfgs'
        ? lbfgs(objective, x, box)
        : options.optimiser === 'descent'
          ? projectedGradient(objective, x, box, options.stepLength)
          : nonlinearConjugateGradients(objective, x);
    const before = costs.length;
    let [steepest, slope, calm] = [0, 0, 0];
    for (const point of path) {
      const last = costs.length > before ? costs.at(-1)! : NaN;
      const change = Math.abs(last - point.value) / (Math.abs(point.value) || 1);
      x = point.x;
      slope = norm(
        x.map((value, k) =>
          (value > box.lower[k] || point.gradient[k] < 0) && (value < box.upper[k] || point.gradient[k] > 0)
            ? point.gradient[k]
            : 0,
        ),
      );
      steepest = Math.max(steepest, slope);
      yield {
        iteration: costs.push(point.value) - 1,
        residual: change || undefined,
        stage: conditions ? `${stage}, weight ${weight}` : stage,
      };
      // Under a stiff penalty a single short step says little.
      calm = change <= options.tolerance ? calm + 1 : 0;
      if (
        calm === (conditions ? 5 : 1) ||
        costs.length - before > options.maxIterations ||
        point.value === Infinity
      )
        break;
    }
    const controls = controlsOf(x);
    const cost = passes.forward(controls);
    if (conditions && Number.isFinite(cost)) defect = eulerDefect(model, start, passes, controls);
    const miss = missAt(passes.finalState);
    const isMet = miss <= MET * maxNorm(passes.path.filter((_, k) => k % (n + m) < n));
    if (!isMet && weight < LAST_WEIGHT && Number.isFinite(cost)) continue;
    objective(x, blank.slice());
    const isSettled =
      costs.length - before <= options.maxIterations &&
      Number.isFinite(cost) &&
      (!!conditions || slope <= STATIONARY * steepest || costs.length === 1);
    return {
      passes,
      controls,
      cost,
      costs,
      miss,
      status: !isSettled ? 'unfinished' : isMet ? 'converged' : 'infeasible',
    };
  }
}
