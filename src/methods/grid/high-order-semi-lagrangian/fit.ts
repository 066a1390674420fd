/** What the high-order scheme asks of a problem, its default options, and what a solve will cost. */
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { sparseGridSize } from '../../../numerics/sparse-grid';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { product, whyNotOnGrid } from '../fit';
import { perAxis } from '../options';
import { median, probePoints, scalesOf } from '../scales';
import { hasConvexHamiltonian } from '../smooth/convexity';
import { checkLengths, whyNotWindow } from '../smooth/requirements';
import { type GivenOptions, type HighOrderOptions, isSparse } from './options';
import { controlsPerUpdate, SCHEMES } from './schemes';
import { hasSmoothData } from './smoothness';

/** By dimension. */
const NODES = [81, 25, 11];
const LEVELS = [7, 6, 5];
const MARGINS = [0.25, 0.25, 0.1];
const MAX_SAMPLES = 100_000;
const MAX_STEPS = 100_000;

export function whyNotHighOrder(model: Model): string | undefined {
  if (model.field || model.stateCount > NODES.length) {
    const size = model.field ? 'a PDE has one per node' : `this problem has ${model.stateCount}`;
    return `needs a grid of splines over the states, which is possible up to ${NODES.length} states; ${size}`;
  }
  if (model.horizon.kind === 'target') return 'needs a smooth value function, and a target gives it a kink';
  if (!model.formulas) return 'needs formulas that are short enough to differentiate';
  return whyNotWindow(model) ?? whyNotOnGrid(model);
}

/** BᵀV″B / R where V has the curvature of `cost`. A backward stage must be shorter than its inverse. */
function feedbackRate(model: Model, cost: (x: Vector) => number): number {
  const rest = restControl(model.controls);
  const [still, pushed] = [0, 1].map(() => new Float64Array(model.stateCount));
  const rates = probePoints(model.states)
    .slice(0, 40)
    .flatMap((x) =>
      Array.from(rest, (entry, j) => {
        const costWith = (shift: number): number => model.runningCost(x, rest.with(j, entry + shift), 0);
        model.dynamics(x, rest, 0, still);
        model.dynamics(x, rest.with(j, entry + 1), 0, pushed);
        const nudge =
          1e-3 /
          Math.max(...model.states.map(({ min, max }, k) => Math.abs(pushed[k] - still[k]) / (max - min)));
        const along = (sign: number): number =>
          cost(x.map((c, k) => c + sign * nudge * (pushed[k] - still[k])));
        return (
          Math.abs(along(1) - 2 * cost(x) + along(-1)) /
          nudge ** 2 /
          (costWith(1) - 2 * costWith(0) + costWith(-1))
        );
      }),
    );
  return Math.max(0, ...rates.filter(Number.isFinite));
}

function fitStep(model: Model): number {
  const { speeds, stiffness } = scalesOf(model);
  const { kind, time, discount } = model.horizon;
  const isConvex = hasConvexHamiltonian(model);
  const rest = restControl(model.controls);
  const ofEnd = isConvex && kind === 'finite' ? feedbackRate(model, (x) => model.terminalCost(x, time)) : 0;
  const ofCost = isConvex ? Math.sqrt(feedbackRate(model, (x) => model.runningCost(x, rest, 0))) : 0;
  const speed = median(speeds.map((row) => Math.max(...row)));
  const usesTime = model.traits.dynamicsUseTime || model.traits.costUsesTime;
  const rate = Math.max(
    2 * (ofEnd + ofCost + stiffness),
    (isConvex ? 8 : 20) * speed,
    4 * discount,
    (usesTime ? 40 : 8) / time,
  );
  if (kind === 'finite') return time / Math.ceil(rate * time);
  return Number((1 / (rate || 1)).toPrecision(2));
}

function searchSize({ controls, controlCount }: Model, options: HighOrderOptions): number {
  const { set } = controls;
  const samples =
    set?.kind === 'list' ? set.vectors.length : product(perAxis(options.controls, controlCount));
  return samples ** controlsPerUpdate(options.scheme);
}

export function fitHighOrder({ model }: Setting, given: GivenOptions): HighOrderOptions {
  checkLengths(model, given);
  const d = model.stateCount - 1;
  if (isSparse(given) && model.states.some(({ periodic }) => periodic))
    throw InputError.at(['interpolant'], 'a sparse grid cannot wrap round a periodic state. Use "spline".');
  const isSmooth = hasSmoothData(model);
  const scheme = given.scheme ?? (isSmooth ? 'disrk5' : 'midpoint');
  const step = given.step ?? fitStep(model);
  const { typicalCost, finalCost } = scalesOf(model);
  const isPlain = scheme === 'midpoint' && !isSmooth && !isSparse(given);
  const options: HighOrderOptions = {
    scheme,
    step,
    interpolant: given.interpolant ?? 'spline',
    nodes: given.nodes ?? NODES[d],
    level: given.level ?? LEVELS[d],
    minimisation: given.minimisation ?? (isSmooth ? 'local' : 'refined'),
    controls: given.controls ?? (controlsPerUpdate(scheme) > 1 ? 2 : ([7, 5][model.controlCount - 1] ?? 3)),
    margin: given.margin ?? MARGINS[d],
    exterior: given.exterior ?? (isPlain || given.interpolant === 'linear' ? 'guarded' : 'extrapolated'),
    tolerance:
      given.tolerance ??
      Number(((isSmooth ? 1e-7 : 1e-4) * step * (typicalCost || finalCost || 1)).toPrecision(1)),
    maxIterations: given.maxIterations ?? 2000,
    fallback: given.fallback ?? given.scheme === undefined,
    compareOrders: given.compareOrders ?? false,
    alwaysMinimise: given.alwaysMinimise ?? false,
  };
  if (searchSize(model, options) > MAX_SAMPLES) {
    const why =
      controlsPerUpdate(scheme) > 1
        ? `, as ${SCHEMES[scheme].title} tries every combination over its stages`
        : '';
    throw InputError.at(['controls'], `makes more than ${MAX_SAMPLES} control samples${why}. Try fewer.`);
  }
  if (model.horizon.kind === 'finite' && model.horizon.time / step > MAX_STEPS)
    throw InputError.at(
      ['step'],
      `cuts the horizon into more than ${MAX_STEPS} steps. Try a longer step or a shorter horizon.`,
    );
  return options;
}

function nodeCount({ states, stateCount }: Model, options: HighOrderOptions): number {
  if (isSparse(options)) return sparseGridSize(stateCount, options.level);
  return product(
    perAxis(options.nodes, stateCount).map(
      (n, k) => 3 + n * (states[k].periodic ? 1 : 1 + 2 * options.margin),
    ),
  );
}

export function highOrderMemory(
  { model }: Setting,
  options: HighOrderOptions,
): { bytes: number; option: string } {
  const slices = model.horizon.kind === 'finite' ? model.horizon.time / options.step : 0;
  const perNode = 8 * (1.5 * slices + 10 + model.stateCount + 4 * model.controlCount);
  return { bytes: nodeCount(model, options) * perNode, option: isSparse(options) ? 'level' : 'nodes' };
}

export function highOrderSeconds({ model }: Setting, options: HighOrderOptions): number {
  const { kind, time, discount } = model.horizon;
  const settling = 15 * Math.min(1 / discount, 2 * scalesOf(model).crossingTime);
  const steps =
    kind === 'finite' ? time / options.step : Math.min(settling / options.step, options.maxIterations);
  const samples = options.minimisation === 'local' ? 0 : searchSize(model, options);
  const brackets = (samples + 6 * model.controlCount) * SCHEMES[options.scheme].shares.length;
  const perBracket = 8e-8 * 2 ** model.stateCount * (isSparse(options) ? options.level : 1);
  return (
    nodeCount(model, options) * Math.ceil(steps) * brackets * perBracket * (options.compareOrders ? 20 : 1)
  );
}
