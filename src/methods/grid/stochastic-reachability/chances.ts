/**
 * ϑ(t, x), the best chance to stay in the safe set K and end in the target C, marched back from the horizon
 * (Assellaou and Picarelli, 2018). With a ramp, layer j holds the mean of min(φ_C at the end, φ_K so far, m_j)
 * for m_j = (j + 1)/layers, which is minus their w(t, x, -m_j); ϑ is the top layer.
 */
import { describeState } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { Grid } from '../../../numerics/grid';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { perAxis } from '../options';
import { controlSamples } from '../scales';
import type { Tracker } from '../tracker';
import type { ReachOptions } from './options';
import { type Depth, membership, safeDepth, targetDepth } from './sets';
import { compileStep, type ReachStep } from './step';

export class Chances {
  readonly model: Model;
  readonly options: ReachOptions;
  readonly grid: Grid;
  readonly h: number;
  readonly controls: Vector[];
  readonly step: ReachStep;
  readonly target: Depth;
  /** As the steps test it. */
  readonly safe?: Depth;
  /** At the earliest time solved so far. */
  layers: Float32Array[] = [];
  /** ϑ by the number of steps to go. */
  private readonly slices: Float32Array[] = [];

  constructor(model: Model, options: ReachOptions) {
    this.model = model;
    this.options = options;
    this.grid = new Grid(model.states, perAxis(options.nodes, model.stateCount));
    this.h = model.horizon.time / options.steps;
    this.controls = controlSamples(model, model.controls.axes, perAxis(options.controls, model.controlCount));
    this.step = compileStep(model, this.grid, this.controls, this.h, options.drift);
    this.target = targetDepth(model);
    this.safe = safeDepth(model, this.grid, this.controls, options.betweenSteps ? this.h : undefined);
  }

  /** Whether the grid holds any of the target. */
  get seesTarget(): boolean {
    return this.slices[0].some((chance) => chance > 0);
  }

  /** NaN outside a box that is only a window. */
  at(x: Vector, t: number): number {
    const { model, grid } = this;
    if (model.obstacle && model.obstacle.margin(x) <= 0) return 0;
    if (!grid.contains(x)) return model.boundary.kind === 'window' ? NaN : 0;
    return clamp(grid.interpolate(this.slice(Math.round(t / this.h)), x), 0, 1);
  }

  controlAt(x: Vector, t: number): Vector {
    this.step.best(this.slice(Math.floor(t / this.h + 1e-6) + 1), x, t);
    return this.controls[this.step.chosen[0]];
  }

  *march(tracker: Tracker): Solver<void> {
    const { grid, options, step, model } = this;
    const count = options.ramp > 0 ? options.layers : 1;
    const safe = this.safe && membership(this.safe, grid, options);
    const target = membership(this.target, grid, options);
    const end = (j: number, inside: number, clear: number = 1): number =>
      options.ramp > 0 ? Math.min(inside, clear, (j + 1) / count) : inside * clear;
    this.layers = Array.from({ length: count }, (_, j) =>
      target.map((inside, node) => end(j, inside, safe?.[node])),
    );
    this.slices.push(this.layers[count - 1]);

    const x = new Float64Array(grid.dimension);
    const work = count * this.controls.length * 2 * model.noise!.count;
    const update = (now: Float32Array[], node: number, t: number): void => {
      const clear = safe ? safe[node] : 1;
      if (clear === 0) return;
      grid.point(node, x);
      // Layers above the present call take the value of the highest one that is not.
      const open = options.ramp > 0 ? Math.floor(clear * count + 1e-6) : 1;
      for (let j = 0, chance = 0; j < count; j++) {
        if (j < open) chance = step.best(this.layers[j], x, t);
        if (chance < 0) throw this.undefinedAt(x);
        now[j][node] = options.ramp > 0 ? chance : clear * chance;
      }
    };
    for (let index = options.steps - 1; index >= 0; index--) {
      const now = this.layers.map(() => new Float32Array(grid.size));
      for (let first = 0; first < grid.size; first += grid.counts[0]) {
        for (let node = first; node < first + grid.counts[0]; node++) update(now, node, index * this.h);
        if (tracker.isDue(work * grid.counts[0])) yield tracker.progress;
      }
      this.layers = now;
      this.slices.push(now[count - 1]);
      yield tracker.advance(1 - index / options.steps);
    }
  }

  /** Until a time is solved, it shows the earliest one that is. */
  private slice(index: number): Float32Array {
    return this.slices[clamp(this.options.steps - index, 0, this.slices.length - 1)];
  }

  private undefinedAt(x: Vector): SolverFailure {
    return new SolverFailure(
      `A step from ${describeState(this.model, x)} is not a number under any control. Narrow the box, or set drift to "euler".`,
    );
  }
}
