/** What the grid methods ask of a problem, and their default options. */
import { restControl } from '../../model/controls';
import type { Model } from '../../model/model';
import { type Axis, isBounded } from '../../numerics/axis';
import { Grid } from '../../numerics/grid';
import { InputError } from '../../scenario/input-error';
import type { Setting } from '../method';
import { type GivenGridOptions, type GridOptions, perAxis } from './options';
import { median, probePoints, scalesOf, usesKruzhkov } from './scales';
import { isExtended, noiseUsesControl, whyNotUncertain } from './uncertainty';

export type GridSolver = 'accelerated' | 'value-iteration' | 'policy-iteration';

export const MAX_DIMENSION = 4;
const MAX_CONTROLS = 6;
const MAX_SAMPLES = 100_000;
const MAX_TIME_STEPS = 1_000_000;

/** By dimension. Sweeping every node at every time step is dearer, so those solvers get fewer. */
const NODES = { accelerated: [801, 161, 41, 17], sweeping: [401, 101, 25, 13] };
/** A bracket with noise or an obstacle costs several plain ones, and that of a game dozens. */
const BRANCHING_NODES = { accelerated: [801, 121, 31, 13], sweeping: [301, 61, 17, 9] };
const GAME_NODES = { accelerated: [401, 61, 17, 9], sweeping: [121, 31, 11, 7] };
/** A kick of the noise spans sqrt(cells / this) cells, which balances the errors of the step and the interpolation. */
const KICK_DIVISOR = 5;
const MARGINS = [0.5, 0.2, 0.1, 0.1];
/** Along each axis. */
const WIDE_TARGET_NODES = 6;
const MOST_TARGET_PROBES = 100_000;

/** The controls in which the Hamiltonian has no minimum short of their bounds. */
function bangBangControls(model: Model): Axis[] {
  const { controlAffine, quadraticInControl } = model.traits;
  if (!controlAffine || !quadraticInControl || model.controls.set || model.discrete) return [];
  const rest = restControl(model.controls);
  // A PDE's states have no box to probe.
  const points = probePoints(model.states)
    .slice(0, 9)
    .map((x) => x.map((value) => (Number.isFinite(value) ? value : 1)));
  const isConvexIn = (j: number): boolean =>
    points.some((x) => {
      const [below, middle, above] = [-1e3, 0, 1e3].map((shift) =>
        model.runningCost(x, rest.with(j, rest[j] + shift), 0),
      );
      return below + above - 2 * middle > 1e-12 * (Math.abs(below) + Math.abs(above));
    });
  return model.controls.axes.filter((_, j) => !isConvexIn(j));
}

export const hasFreeUnboundedControl = (model: Model): string | undefined =>
  bangBangControls(model).find((axis) => !isBounded(axis))?.name;

export function whyNotOnGrid(model: Model): string | undefined {
  if (model.stateCount > MAX_DIMENSION || model.field) {
    const size = model.field ? 'a PDE has one per node' : `this problem has ${model.stateCount}`;
    return `needs a grid over the states, which is possible up to ${MAX_DIMENSION} states; ${size}`;
  }
  if (!model.states.every(isBounded))
    return 'needs a box to lay its grid on: give each state a min and a max';
  if (model.controlCount > MAX_CONTROLS) {
    return `searches over the controls, at most ${MAX_CONTROLS}; this problem has ${model.controlCount}`;
  }
  if (model.horizon.kind !== 'finite' && (model.traits.dynamicsUseTime || model.traits.costUsesTime)) {
    return 'needs a finite horizon when the formulas use t';
  }
  const free = hasFreeUnboundedControl(model);
  if (free && !noiseUsesControl(model))
    return `needs bounds on ${free}, or a cost that grows like ${free}^2: as it is, no control is best`;
  return whyNotUncertain(model);
}

const spacings = (model: Model, nodes: number[]): number[] =>
  model.states.map(({ min, max }, k) => (max - min) / (nodes[k] - 1));

/** The time step on the finest grid. A finite horizon is cut into equal steps. */
export function timeStep(model: Model, options: Pick<GridOptions, 'nodes' | 'step' | 'stepRatio'>): number {
  if (model.discrete) return 1;
  const spacing = Math.min(...spacings(model, perAxis(options.nodes, model.stateCount)));
  const step = options.step ?? (options.stepRatio ?? 1) * spacing;
  const { kind, time } = model.horizon;
  return kind === 'finite' ? time / Math.ceil(time / step - 1e-9) : step;
}

function fitStep(model: Model, nodes: number[]): number {
  const { speeds, stiffness, diffusion } = scalesOf(model);
  const cellSpeeds = speeds.map((row) => Math.max(...row.map((speed, k) => speed * (nodes[k] - 1))));
  const typical = median(cellSpeeds);
  const { kind, time, discount } = model.horizon;
  // A step of several cells can jump over a small target.
  const speed = kind === 'target' ? Math.min(Math.max(...cellSpeeds), 3 * typical) : typical;
  const cells = Math.max(...nodes) - 1;
  const spreading = KICK_DIVISOR * cells * Math.max(...diffusion);
  const rate = Math.max(
    speed,
    spreading,
    2 * stiffness,
    (cells / 2) * discount,
    kind === 'finite' ? cells / time : 0,
  );
  return rate > 0 ? 1 / rate : 1 / cells;
}

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

function fitTolerance(model: Model, solver: GridSolver, step: number): number {
  const { typicalCost, finalCost, crossingTime } = scalesOf(model);
  const { discount } = model.horizon;
  const size = typicalCost * Math.min(crossingTime, 1 / discount) || finalCost || 1;
  if (solver === 'accelerated') return rounded(2e-5 * size, 1);
  // A sweep moves V by only Δt over the problem's memory, as a share of its distance to the fixed point.
  const memory = Math.min(5 * crossingTime, 1 / discount);
  return rounded(5e-5 * size * Math.min(1, step / memory), 1);
}

function fitKruzhkovScale(model: Model): number {
  const { typicalCost, crossingTime, finalCost } = scalesOf(model);
  const size = typicalCost * crossingTime + finalCost;
  return size > 0.1 && size < 2.5 ? 1 : rounded(size, 1);
}

function fitMinimisation(model: Model, given: GivenGridOptions): GridOptions['minimisation'] {
  const { set, axes } = model.controls;
  const { controlAffine, quadraticInControl } = model.traits;
  const hasClosedForm =
    controlAffine && quadraticInControl && !set && !model.disturbances && !noiseUsesControl(model);
  if (given.minimisation === 'closed-form' && !hasClosedForm) {
    throw InputError.at(
      ['minimisation'],
      '"closed-form" needs dynamics linear in the controls, a cost quadratic in them, no control set, ' +
        'no disturbances and no control in the noise. Use "refined".',
    );
  }
  if (given.minimisation) return given.minimisation;
  const sampled = given.paperMode || given.controls !== undefined;
  if (set?.kind === 'list' || (sampled && (set || axes.every(isBounded)))) return 'samples';
  return hasClosedForm ? 'closed-form' : 'refined';
}

function fitControls(model: Model, minimisation: GridOptions['minimisation']): number {
  if (minimisation === 'closed-form') return model.discrete && model.controlCount < 3 ? 9 : 3;
  const refined = model.disturbances ? [5, 5, 3] : [17, 7, 5];
  const byControlCount = minimisation === 'samples' ? [33, 11, 5] : refined;
  return byControlCount[model.controlCount - 1] ?? 3;
}

/** Polishing interpolates the nodes' controls, so they must form an interval and vary continuously. */
export function canPolish(model: Model): boolean {
  const { horizon, discrete, controls } = model;
  const isConvex = controls.set?.kind !== 'list' && controls.axes.every((axis) => !axis.periodic);
  return horizon.kind !== 'finite' && !discrete && isConvex && !isExtended(model);
}

/**
 * Polishing blurs the switch of a control that jumps, so that the closed loop may graze the target and go round
 * again. Only for a target of a few cells is the blur of V worse still.
 */
function isBangBangToWideTarget(model: Model, nodes: number[]): boolean {
  const { targetMargin, states, stateCount } = model;
  if (!targetMargin || bangBangControls(model).length === 0) return false;
  const most = Math.floor(MOST_TARGET_PROBES ** (1 / stateCount));
  const probes = new Grid(
    states,
    nodes.map((count) => Math.min(count, most)),
  );
  const inside = probes.tabulate(targetMargin).filter((margin) => margin <= 0).length;
  return (inside * product(nodes)) / probes.size >= WIDE_TARGET_NODES ** stateCount;
}

function needsPolish(model: Model, minimisation: GridOptions['minimisation'], nodes: number[]): boolean {
  return (
    canPolish(model) &&
    model.horizon.discount === 0 &&
    model.boundary.kind === 'window' &&
    minimisation !== 'samples' &&
    !isBangBangToWideTarget(model, nodes)
  );
}

export function checkLength(name: string, value: number | number[], wanted: number, what: string): void {
  if (!Array.isArray(value) || value.length === wanted) return;
  throw InputError.at(
    [name],
    `has ${value.length} entries; give one number, or one per ${what} (${wanted}).`,
  );
}

export const product = (factors: number[]): number => factors.reduce((a, b) => a * b, 1);

export function fitGridOptions(
  { model }: Setting,
  given: GivenGridOptions,
  solver: GridSolver = 'accelerated',
): GridOptions {
  const dimension = model.stateCount;
  const finite = model.horizon.kind === 'finite';
  const defaults = model.disturbances ? GAME_NODES : isExtended(model) ? BRANCHING_NODES : NODES;
  const nodes =
    given.nodes ?? defaults[solver === 'accelerated' && !finite ? solver : 'sweeping'][dimension - 1];
  checkLength('nodes', nodes, dimension, 'state');
  const minimisation = fitMinimisation(model, given);
  const controls = given.controls ?? fitControls(model, minimisation);
  checkLength('controls', controls, model.controlCount, 'control');
  if (product(perAxis(controls, model.controlCount)) > MAX_SAMPLES) {
    throw InputError.at(['controls'], `makes more than ${MAX_SAMPLES} control samples. Try fewer.`);
  }

  const counts = perAxis(nodes, dimension);
  const spacing = Math.min(...spacings(model, counts));
  const needsStep = !model.discrete && given.step === undefined;
  const stepRatio = given.stepRatio ?? (needsStep ? rounded(fitStep(model, counts) / spacing, 2) : undefined);
  const step = timeStep(model, { nodes, step: given.step, stepRatio });
  if (finite && model.horizon.time / step > MAX_TIME_STEPS) {
    throw InputError.at(
      [given.step === undefined ? 'stepRatio' : 'step'],
      `cuts the horizon into more than ${MAX_TIME_STEPS} steps. Try a longer step or a shorter horizon.`,
    );
  }
  const isWindow = model.boundary.kind === 'window' && !given.paperMode;
  const sweeps = solver === 'value-iteration' || (solver === 'accelerated' && given.paperMode);
  return {
    ...given,
    nodes,
    controls,
    minimisation,
    stepRatio,
    tolerance: given.tolerance ?? (given.paperMode ? spacing ** 2 / 5 : fitTolerance(model, solver, step)),
    maxIterations: given.maxIterations ?? (sweeps ? 50_000 : solver === 'accelerated' ? 200 : 1000),
    margin: given.margin ?? (isWindow ? MARGINS[dimension - 1] : 0),
    kruzhkovScale:
      given.kruzhkovScale ??
      (usesKruzhkov(model) ? (given.paperMode ? 1 : fitKruzhkovScale(model)) : undefined),
    polish: given.polish ?? (needsPolish(model, minimisation, counts) ? 1 : 0),
    paperMode: given.paperMode ?? false,
    coarseTolerance: given.coarseTolerance ?? (solver === 'accelerated' && given.paperMode ? 1 : undefined),
  };
}
