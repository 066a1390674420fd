/**
 * How far a value function is from solving its equation. In continuous time the residual is
 *   V_t − λV + min over u of { ℓ + ∇V · f },
 * and in discrete time it is min over u of { ℓ + exp(−λ) V(f, t + 1) } − V.
 */
import type { FieldFigure, LinesFigure } from '../../methods/figure';
import type { Chart, Solution } from '../../methods/solution';
import { admit, restControl } from '../../model/controls';
import type { Model, Vector } from '../../model/model';
import { allFinite, dot } from '../../numerics/dense';
import { InputError } from '../../scenario/input-error';
import type { Run } from '../run';
import { fillScan, layOut, scanFigure, type ScanRequest } from '../scan';
import { type Sizes, sizesOf } from '../statistics';
import { solutionOf, valueFunctionOf, type Work } from '../work';
import { minimiserOver } from './least-control';
import { hasStopped, Slopes } from './slopes';

export interface ErrorMap {
  sizes: Sizes;
  figure: FieldFigure | LinesFigure;
}

export interface ResidualMap extends ErrorMap {
  /** The mean size of the running cost under the feedback: the scale against which a residual is small. */
  costScale: number;
  warnings: string[];
}

/** Beyond this many states, slopes are taken along the dynamics and not along every axis. */
const MOST_AXES = 8;
export const MAP_SAMPLES = { line: 401, plane: 61 };

/** How far inside the box a state is, as a share of the box. */
function depthIn({ states }: Model, x: Vector): number {
  return states.reduce(
    (least, { min, max, periodic }, i) =>
      periodic || max - min === Infinity
        ? least
        : Math.min(least, Math.min(x[i] - min, max - x[i]) / (max - min)),
    Infinity,
  );
}

/** ∇V · f at one state, as a function of the velocity f and the control that gave it. */
function driftTerm(model: Model, slopes: Slopes, x: Vector, t: number): (f: Vector, u: Vector) => number {
  const unit = (like: Vector, k: number): Vector => like.map((_, i) => Number(i === k));
  if (model.stateCount <= MOST_AXES) {
    const gradient = x.map((_, k) => slopes.along(x, t, unit(x, k)));
    return (f) => dot(gradient, f);
  }
  if (!model.traits.controlAffine || model.disturbances) return (f) => slopes.along(x, t, f);
  const zero = new Float64Array(model.controlCount);
  const [free, pushed] = [x.slice(), x.slice()];
  model.dynamics(x, zero, t, free);
  const byControl = zero.map((_, j) => {
    model.dynamics(x, unit(zero, j), t, pushed);
    return slopes.along(
      x,
      t,
      pushed.map((entry, i) => entry - free[i]),
    );
  });
  const drift = slopes.along(x, t, free);
  return (_, u) => drift + dot(byControl, u);
}

/** ½ tr(σσᵀ ∇²V). */
function diffusionTerm({ noise }: Model, slopes: Slopes, x: Vector, u: Vector, t: number): number {
  if (!noise) return 0;
  const sigma = new Float64Array(x.length * noise.count);
  noise.matrix(x, u, t, sigma);
  let sum = 0;
  for (let k = 0; k < noise.count; k++)
    sum += slopes.curvature(
      x,
      t,
      x.map((_, i) => sigma[i * noise.count + k]),
    );
  return sum / 2;
}

function valueAfterStep(model: Model, slopes: Slopes, next: Vector, t: number): number {
  const { boundary, obstacle } = model;
  if (obstacle && obstacle.margin(next) <= 0) return obstacle.cost?.(next) ?? Infinity;
  if (model.targetMargin && model.targetMargin(next) <= 0) return model.terminalCost(next, t);
  if (boundary.kind === 'value' && depthIn(model, next) <= 0) return boundary.cost(next, t);
  if (boundary.kind === 'constraint' && depthIn(model, next) < 0) return Infinity;
  return slopes.valueAt(next, t);
}

function feedbackAt(model: Model, solution: Partial<Solution>, x: Vector, t: number): Vector {
  const u = restControl(model.controls);
  solution.control?.(x, t, u);
  admit(model.controls, u);
  return allFinite(u) ? u : restControl(model.controls);
}

/** With the model's sign. NaN where the equation does not apply, or V is not finite. */
export function residualOf(
  model: Model,
  solution: Partial<Solution> & Pick<Required<Solution>, 'value'>,
  chart: Chart,
): (x: Vector, t: number) => number {
  const { horizon, traits, disturbances: game, discrete } = model;
  const slopes = new Slopes(model, solution.value, chart, solution);
  const overControls = minimiserOver(model.controls);
  const overDisturbances = game && minimiserOver({ axes: game.axes });
  const usesTime = horizon.kind === 'finite' || traits.dynamicsUseTime || traits.costUsesTime;
  const f = new Float64Array(model.stateCount);

  return (x, time) => {
    const t = discrete ? Math.min(Math.floor(time), horizon.time - 1) : time;
    const value = slopes.valueAt(x, t);
    const isOnWall = model.boundary.kind !== 'window' && depthIn(model, x) <= 1e-9;
    if (!Number.isFinite(value) || hasStopped(model, x) || isOnWall) return NaN;

    const drift = discrete ? undefined : driftTerm(model, slopes, x, t);
    const future = (u: Vector): number =>
      drift
        ? drift(f, u) + diffusionTerm(model, slopes, x, u, t)
        : Math.exp(-horizon.discount) * valueAfterStep(model, slopes, f, t + 1);
    const bracket = (u: Vector): number => {
      if (!game || !overDisturbances) {
        model.dynamics(x, u, t, f);
        return model.runningCost(x, u, t) + future(u);
      }
      return -overDisturbances((w) => {
        game.dynamics(x, u, w, t, f);
        return -game.runningCost(x, u, w, t) - future(u);
      });
    };
    const own = feedbackAt(model, solution, x, t);
    // If the feedback's own step lands where V is unknown, the minimum over the other controls says nothing.
    if (Number.isNaN(bracket(own))) return NaN;
    const least = overControls(bracket, own);
    return discrete ? least - value : least - horizon.discount * value + (usesTime ? slopes.inTime(x, t) : 0);
  };
}

/** On a slice of the run's own chart. For a reduced model, this is the residual of the full equation there. */
export function* residualMap(run: Run, request: ScanRequest = {}): Work<ResidualMap> {
  const { model } = run.setting;
  const solution = { ...solutionOf(run), value: valueFunctionOf(run) };
  if (model.discrete && model.noise) {
    throw InputError.at(['problem', 'noise'], 'The residual cannot be mapped for noise in discrete time.');
  }
  const residual = residualOf(model, solution, run.chart());
  const costs = { sum: 0, count: 0 };
  const measure = (x: Vector, t: number): number => {
    const found = residual(x, t);
    if (Number.isFinite(found)) {
      costs.sum += Math.abs(model.runningCost(x, feedbackAt(model, solution, x, t), t));
      costs.count++;
    }
    return model.sign * found;
  };
  return yield* fillScan(layOut(run.setting, run.chart(), request, MAP_SAMPLES), measure, (scan) => ({
    sizes: sizesOf(scan.values),
    costScale: costs.sum / costs.count,
    warnings: scan.values.some((found) => Math.abs(found) === Infinity)
      ? ['At some states the minimum over u is not finite, and the map is blank. Try bounds on the control.']
      : [],
    figure: scanFigure(
      { ...scan, values: scan.values.map((found) => (Number.isFinite(found) ? found : NaN)) },
      {
        title: model.discrete ? 'Bellman residual' : 'HJB residual',
        caption:
          'What is left when V is put into its equation; 0 for the exact V. ' +
          (model.discrete
            ? ''
            : 'A kink of V shows as a thin ridge that narrows, but does not fall, on a finer grid. ') +
          'It is blank in a target or an obstacle, on walls, and where V is infinite or unknown.',
        label: 'residual',
        scale: 'diverging',
      },
    ),
  }));
}
