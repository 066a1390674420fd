/** The box of one window, and the HJB equation on it. */
import { sampleControls } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { type Axis, confine } from '../../../numerics/axis';
import { Grid } from '../../../numerics/grid';
import { perAxis } from '../../grid/options';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { boxAround, controlRange as rangeAround } from '../box';
import { marchBackward } from '../pod-hjb/march';
import { precompute } from '../precompute';
import { fastestRate } from '../responses';
import type { Frame } from './frame';
import { type AdaptiveOptions, levelStep } from './options';
import { follow } from './stepping';

const FEWEST_DEFAULT_LEVELS = 6;
const FEWEST_SUBSTEPS = 2;
/** Of the thesis's box around the paths under constant controls. */
const STATE_BOX = { margin: 0.1, leastWidth: 1e-4 };

/** What all windows of one start share. */
export interface Brief {
  task: Task<AdaptiveOptions>;
  controlRange: Axis[];
  /** Half the width of a box of deviations. */
  reach: number;
}

export interface Window {
  frame: Frame;
  grid: Grid;
  /** In the frame's coordinates, on its clock. */
  inner: Solution;
}

const widthOf = ({ min, max }: Axis): number => max - min;

/** The state's coordinates, scaled so that the walls of the window's box lie at −1 and 1. */
export const placeIn = ({ frame, grid: { axes } }: Window, x: Vector, t: number): Vector =>
  frame.project(x, t).map((value, k) => (2 * (value - axes[k].min)) / widthOf(axes[k]) - 1);

export const stateAtPlace = ({ frame, grid: { axes } }: Window, place: Vector, t: number): Vector =>
  frame.lift(
    // A hair inside, since V ends at the walls.
    Float64Array.from(axes, (axis, k) => axis.min + (widthOf(axis) * (1 + (1 - 1e-9) * place[k])) / 2),
    t,
  );

/** The axes of those places. A window of low rank uses only the first ones. */
export const unitAxes = (windows: Window[]): Axis[] =>
  windows
    .map(({ grid }) => grid.axes)
    .reduce((most, axes) => (axes.length > most.length ? axes : most))
    .map((axis) => ({ ...axis, min: -1, max: 1 }));

export const levelsOver = (task: Task<AdaptiveOptions>, length: number): number =>
  Math.max(task.options.step ? 1 : FEWEST_DEFAULT_LEVELS, Math.round(length / levelStep(task, task.options)));

function* boxOf({ task, controlRange, reach }: Brief, frame: Frame, entry: Vector): Solver<Grid> {
  const { model, options } = task;
  const nodes = perAxis(options.nodes, options.modes).slice(0, frame.subspace.dimension);
  const axes = frame.reduced.states;
  if (options.coordinates === 'deviation')
    return new Grid(
      axes.map((axis) => ({ ...axis, min: -reach, max: reach })),
      nodes,
    );
  const points: Vector[] = [];
  const space = { ...model.controls, axes: controlRange };
  for (const control of sampleControls(space, perAxis(3, model.controlCount))) {
    const path = yield* follow(model, entry, frame.clock, (_x, _t, u) => u.set(control), 'box');
    path.states.forEach((x, k) => points.push(frame.project(x, path.times[k])));
  }
  return new Grid(boxAround(points, axes, { ...STATE_BOX, nodes }), nodes);
}

/** V at the window's start. Beyond the box it rises as it did towards the wall, or else stays level. */
export function openingValue({ frame, grid, inner }: Window, x: Vector): number {
  const confined = (w: Vector): Vector => w.map((value, k) => confine(grid.axes[k], value));
  const w = frame.project(x, frame.from);
  const wall = confined(w);
  const [atWall, mirrored] = [wall, confined(wall.map((value, k) => 2 * value - w[k]))].map((point) =>
    inner.value!(point, 0),
  );
  return Math.max(atWall, 2 * atWall - mirrored);
}

/** `entry` is the full state at the window's start. Without a `next` window, a cut costs nothing. */
export function* solveWindow(brief: Brief, frame: Frame, entry: Vector, next?: Window): Solver<Window> {
  const { task, controlRange } = brief;
  const { options } = task;
  const { from, to, guess } = frame;
  const grid = yield* boxOf(brief, frame, entry);
  const model: Model = { ...precompute(frame.reduced, grid, controlRange) };
  if (to < task.model.horizon.time * (1 - 1e-9))
    model.terminalCost = next ? (w) => openingValue(next, frame.lift(w, to)) : () => 0;

  const length = to - from;
  const levels = levelsOver(task, length);
  const stiffness = fastestRate(frame.reduced, frame.project(entry, from), guess.controls[0]);
  const substeps = options.eulerStep
    ? Math.max(1, Math.round(length / levels / options.eulerStep))
    : Math.max(FEWEST_SUBSTEPS, Math.ceil((1.5 * stiffness * length) / levels));
  const counts = perAxis(options.controls, model.controlCount);
  const isList = model.controls.set?.kind === 'list';
  // After a strong opening, the samples of the whole range are too far apart for the small controls that follow.
  const nearby = rangeAround(model.controls, guess.controls);
  const isNarrow = nearby.some((axis, j) => widthOf(axis) < widthOf(controlRange[j]) / 3);
  const ranges = isNarrow && !isList ? [controlRange, nearby] : [controlRange];
  const inner = yield* marchBackward({
    model,
    grid,
    levels,
    substeps,
    samples: ranges.flatMap((axes) => sampleControls({ ...model.controls, axes }, counts)),
    refinement: isList ? undefined : controlRange.map((axis, j) => widthOf(axis) / (counts[j] - 1)),
    extrapolates: options.coordinates === 'deviation',
  });
  return { frame, grid, inner };
}
