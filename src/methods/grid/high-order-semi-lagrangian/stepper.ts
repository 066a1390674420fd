/**
 * One step of Algorithm 1 of Garcke and Kalmykov (2017), with the discount factors that it leaves out. A stage of
 * signed length h sets V_i to the min (h > 0) or max (h < 0) over u of cost + exp(-λh) I[V](foot).
 */
import { restControl } from '../../../model/controls';
import { describePoint } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import { type Interpolant, multilinear } from '../../../numerics/interpolant';
import { SparseGrid } from '../../../numerics/sparse-grid';
import { CubicSpline } from '../../../numerics/spline';
import type { Setting, Solver } from '../../method';
import { quadraticApproximation } from '../../riccati/quadratic';
import { SolverFailure } from '../../solution';
import { encodingOf } from '../encoding';
import { fitGridOptions } from '../fit';
import { perAxis } from '../options';
import { controlSamples, scalesOf } from '../scales';
import { gridAround } from '../smooth/margin';
import { type Objective, ParabolicSearch } from '../smooth/parabolic-search';
import type { Tracker } from '../tracker';
import { exteriorOf } from '../window';
import { type HighOrderOptions, isSparse } from './options';
import { midpointPath, type Path, rungeKuttaPath } from './paths';
import { controlsPerUpdate, SCHEMES } from './schemes';

/** The scheme has gone wrong in a way that a safer one may not. The message completes "The scheme broke down: …". */
export class Breakdown extends SolverFailure {}

/** Across the box. For a sparse grid, the full grid on which it is inspected. */
export const boxNodes = ({ stateCount }: Model, options: HighOrderOptions): number[] =>
  perAxis(isSparse(options) ? Math.min(2 ** (options.level - 1), 32) + 1 : options.nodes, stateCount);

function interpolantOn(grid: Grid, { interpolant, level }: HighOrderOptions): Interpolant {
  if (interpolant === 'spline') return new CubicSpline(grid);
  if (interpolant === 'linear') return multilinear(grid);
  return new SparseGrid(grid.axes, level, interpolant === 'sparse-hats' ? 'hats' : 'splines');
}

/** The path of one update, and the search over its controls. */
export function updateOf(
  model: Model,
  options: HighOrderOptions,
): { path: Path; search: ParabolicSearch; rest: Vector } {
  const { tableau } = SCHEMES[options.scheme];
  const stages = controlsPerUpdate(options.scheme);
  const repeated = <T>(items: Iterable<T>): T[] =>
    Array.from({ length: stages }, () => [...items]).flat() as T[];
  const { controlBox } = scalesOf(model);
  const single = controlSamples(model, controlBox, perAxis(options.controls, model.controlCount));
  let samples = single;
  for (let stage = 1; stage < stages; stage++)
    samples = samples.flatMap((head) => single.map((tail) => Float64Array.of(...head, ...tail)));
  const space = stages > 1 ? { axes: repeated(model.controls.axes) } : model.controls;
  const mode = stages > 1 && model.controls.set ? 'samples' : options.minimisation;
  return {
    path: tableau ? rungeKuttaPath(model, tableau) : midpointPath(model),
    search: new ParabolicSearch(space, repeated(controlBox), samples, mode),
    rest: Float64Array.from(repeated(restControl(model.controls))),
  };
}

export class Stepper {
  readonly model: Model;
  readonly options: HighOrderOptions;
  /** The box and its margin. */
  readonly grid: Grid;
  readonly interpolant: Interpolant;
  readonly points: Vector[];
  readonly path: Path;
  values: Float64Array;
  coefficients: Float64Array;
  private readonly search: ParabolicSearch;
  private readonly controls: Vector[];
  private readonly bracket: Objective;
  private factor = 1;
  private sign = 1;

  constructor(setting: Setting, options: HighOrderOptions) {
    const { model } = setting;
    [this.model, this.options] = [model, options];
    this.grid = gridAround(model, boxNodes(model, options), options.margin);
    const interpolant = (this.interpolant = interpolantOn(this.grid, options));
    this.points = Array.from({ length: interpolant.size }, (_, node) =>
      interpolant.point(node, new Float64Array(model.stateCount)),
    );
    this.values = this.coefficients = new Float64Array(interpolant.size);
    const { path, search, rest } = updateOf(model, options);
    [this.path, this.search] = [path, search];
    this.controls = this.points.map(() => rest.slice());
    const valueAt =
      options.exterior === 'guarded' && !isSparse(options)
        ? this.guarded(setting)
        : (foot: Vector): number => interpolant.evaluate(this.coefficients, foot);
    this.bracket = (u) => this.sign * (path.follow(u) + this.factor * valueAt(path.foot));
  }

  load(values: Float64Array): void {
    this.values = values;
    this.coefficients = this.interpolant.fit(values);
  }

  /** From V at time `from` to V at `from - step`. */
  *step(from: number, step: number, tracker: Tracker): Solver<void> {
    const { points, path, options } = this;
    const weight = isSparse(options) ? 4 * options.level : 4;
    let time = from;
    for (const share of SCHEMES[options.scheme].shares) {
      const h = share * step;
      time -= h;
      this.factor = Math.exp(-this.model.horizon.discount * h);
      this.sign = h > 0 || options.alwaysMinimise ? 1 : -1;
      const next = new Float64Array(points.length);
      for (let node = 0; node < points.length;) {
        const before = path.calls[0];
        node = this.updateFrom(node, time, h, next);
        if (tracker.isDue(weight * (path.calls[0] - before))) yield tracker.progress;
      }
      this.load(next);
    }
  }

  /** Updates nodes for a fraction of a millisecond, and returns the next one. */
  private updateFrom(first: number, time: number, h: number, next: Float64Array): number {
    const { points, path } = this;
    const until = path.calls[0] + 5000;
    let node = first;
    for (; node < points.length && path.calls[0] < until; node++) {
      path.begin(points[node], time, h);
      next[node] = this.sign * this.search.minimise(this.bracket, this.controls[node]);
      if (!Number.isFinite(next[node]))
        throw new Breakdown(
          `no control gives a finite value at ${describePoint(this.model.states, points[node])}`,
        );
    }
    return node;
  }

  private guarded(setting: Setting): (foot: Vector) => number {
    const { model, grid, interpolant } = this;
    const encoding = encodingOf(model, fitGridOptions(setting, {}), 0);
    const exterior = exteriorOf(model, grid, encoding, quadraticApproximation(model));
    const edge = new Float64Array(grid.dimension);
    return (foot) => {
      let isOutside = false;
      for (let k = 0; k < edge.length; k++) {
        const { min, max, periodic } = grid.axes[k];
        edge[k] = periodic ? foot[k] : clamp(foot[k], min, max);
        isOutside ||= edge[k] !== foot[k];
      }
      // A spline undershoots beside a kink, and the minimum would feed on that at every step.
      grid.locate(edge);
      let [least, most] = [Infinity, -Infinity];
      for (const corner of grid.corners) {
        least = Math.min(least, this.values[corner]);
        most = Math.max(most, this.values[corner]);
      }
      return (
        clamp(interpolant.evaluate(this.coefficients, edge), least, most) +
        (isOutside ? exterior.extra(foot, 0, this.values) : 0)
      );
    };
  }
}
