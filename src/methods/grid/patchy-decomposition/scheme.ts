/**
 * The local solver of Cacace and Falcone, their (3.3) and (3.7). From a node, each control has 2d feet
 * x + h f ± √(κh) σ_k, all within the adjacent cells. κ = d is consistent with dx = f dt + σ dW; the paper prints κ = 1.
 */
import { describeState } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import { Grid } from '../../../numerics/grid';
import { SolverFailure } from '../../solution';
import { controlSamples, scalesOf } from '../scales';
import { STENCIL_LENGTH } from './limits';
import type { PatchyOptions } from './method';

export type SchemeOptions = Pick<PatchyOptions, 'nodes' | 'controls' | 'scheme' | 'diffusion'> & {
  /** Leaves the noise out. */
  calm?: boolean;
};

/** Some thousand nodes set the step. A foot that still reaches further is drawn back into the adjacent cells. */
const PROBES_PER_AXIS = 101;

export class LocalScheme {
  readonly model: Model;
  readonly options: SchemeOptions;
  readonly grid: Grid;
  readonly step: number;
  readonly samples: Vector[];
  /** The discount over one step. */
  readonly factor: number;
  /** ε, half the largest |σ_k|², and the ε below which every node's feet lie ahead of it: the upwind condition. */
  readonly diffusion: { epsilon: number; threshold: number };
  private readonly noises: number;
  private readonly spread: number;
  private readonly x = new Float64Array(2);
  private readonly f = new Float64Array(2);
  private readonly sigma: Vector;
  /** Left by `placeFeet`: pairs of offsets, in cells. */
  private readonly feet: Vector;

  constructor(model: Model, options: SchemeOptions) {
    this.model = model;
    this.options = options;
    this.grid = new Grid(model.states, [options.nodes, options.nodes]);
    this.samples = controlSamples(
      model,
      scalesOf(model).controlBox,
      model.controls.axes.map(() => options.controls),
    );
    this.noises = options.calm ? 0 : (model.noise?.count ?? 0);
    this.sigma = new Float64Array(2 * this.noises);
    this.feet = new Float64Array(Math.max(2, 4 * this.noises));
    const kappa = options.diffusion === 'consistent' ? this.noises : 1;
    const { slowest, fastest, loudest, epsilon } = this.extremes();
    const root = 2 / (Math.sqrt(kappa * loudest) + Math.sqrt(kappa * loudest + 4 * fastest));
    // The paper's Δx/(f_min + f_max), or less if a foot would leave the adjacent cells.
    const step = Math.min(1 / (slowest + fastest), root ** 2);
    this.step = Number.isFinite(step) ? step : 1;
    const threshold = (epsilon * slowest ** 2) / ((slowest + fastest) * kappa * loudest);
    this.diffusion = { epsilon, threshold: threshold || 0 };
    this.spread = Math.sqrt(kappa * this.step);
    this.factor = Math.exp(-model.horizon.discount * this.step);
  }

  /** Writes a stencil for each control sample, from `from` on. */
  writeStencils(node: number, table: Vector, from: number): void {
    const { model, samples, feet, x, step, factor } = this;
    const share = (2 * factor) / feet.length;
    const isModified = this.options.scheme === 'modified';
    this.grid.point(node, x);
    table.fill(0, from, from + STENCIL_LENGTH * samples.length);
    for (let sample = 0; sample < samples.length; sample++) {
      const middle = from + STENCIL_LENGTH * sample + 4;
      this.placeFeet(x, samples[sample]);
      let leaving = 1 - factor;
      for (let foot = 0; foot < feet.length; foot += 2) {
        const across = feet[foot] < 0 ? -1 : 1;
        const up = feet[foot + 1] < 0 ? -3 : 3;
        const a = Math.min(1, Math.abs(feet[foot]));
        const b = Math.min(1, Math.abs(feet[foot + 1]));
        table[middle + across] += share * a * (1 - b);
        table[middle + up] += share * b * (1 - a);
        table[middle + across + up] += share * a * b;
        leaving += share * (a + b - a * b);
      }
      table[middle] = step * model.runningCost(x, samples[sample], 0);
      const scale = isModified ? 1 / leaving : 1;
      for (let i = middle - 4; i <= middle + 4; i++) table[i] *= scale;
    }
  }

  /** For each node, the pair of offsets in cells by which the feedback of `values` moves it without noise. */
  drifts(values: Vector, nodes: Int32Array): Float32Array {
    const offsets = new Float32Array(2 * nodes.length);
    const state = new Float64Array(2);
    for (let k = 0; k < nodes.length; k++) {
      this.placeFeet(state, this.bestControl(values, this.grid.point(nodes[k], state), true), true);
      offsets[2 * k] = this.feet[0];
      offsets[2 * k + 1] = this.feet[1];
    }
    return offsets;
  }

  /** The best sample at any state. With `calm` the noise is left out. */
  bestControl(values: Vector, state: Vector, calm = false, samples: Vector[] = this.samples): Vector {
    const { grid, model, feet, step, x } = this;
    // In the outermost cells a step out is charged in full, and sliding along the edge would look cheaper.
    for (let k = 0; k < 2; k++)
      x[k] = clamp(state[k], grid.axes[k].min + grid.spacing[k], grid.axes[k].max - grid.spacing[k]);
    const count = calm ? 2 : feet.length;
    const point = this.f;
    let [best, chosen] = [Infinity, samples[0]];
    for (const u of samples) {
      this.placeFeet(x, u, calm);
      let value = step * model.runningCost(x, u, 0);
      for (let foot = 0; foot < count; foot += 2) {
        point[0] = x[0] + feet[foot] * grid.spacing[0];
        point[1] = x[1] + feet[foot + 1] * grid.spacing[1];
        value += (2 * this.factor * grid.interpolate(values, point)) / count;
      }
      if (value < best) [best, chosen] = [value, u];
    }
    return chosen;
  }

  private placeFeet(x: Vector, u: Vector, calm = false): void {
    const { model, f, sigma, feet, noises, spread, step } = this;
    const { spacing } = this.grid;
    model.dynamics(x, u, 0, f);
    const a = (feet[0] = (step * f[0]) / spacing[0]);
    const b = (feet[1] = (step * f[1]) / spacing[1]);
    if (calm || noises === 0) return;
    model.noise!.matrix(x, u, 0, sigma);
    for (let k = 0; k < noises; k++) {
      const across = (spread * sigma[k]) / spacing[0];
      const up = (spread * sigma[noises + k]) / spacing[1];
      feet[4 * k] = a + across;
      feet[4 * k + 1] = b + up;
      feet[4 * k + 2] = a - across;
      feet[4 * k + 3] = b - up;
    }
  }

  /** The speeds and the largest |σ_k|² are in cells. */
  private extremes(): Record<'slowest' | 'fastest' | 'loudest' | 'epsilon', number> {
    const { model, x, f, sigma, noises } = this;
    const [dx, dy] = this.grid.spacing;
    const count = Math.min(this.options.nodes, PROBES_PER_AXIS);
    const probes = new Grid(model.states, [count, count]);
    let [slowest, fastest, loudest, epsilon] = [Infinity, 0, 0, 0];
    for (let node = 0; node < probes.size; node++) {
      probes.point(node, x);
      for (const u of this.samples) {
        model.dynamics(x, u, 0, f);
        const speed = Math.sqrt((f[0] / dx) ** 2 + (f[1] / dy) ** 2);
        slowest = Math.min(slowest, speed);
        fastest = Math.max(fastest, speed);
        if (noises > 0) model.noise!.matrix(x, u, 0, sigma);
        for (let k = 0; k < noises; k++) {
          loudest = Math.max(loudest, (sigma[k] / dx) ** 2 + (sigma[noises + k] / dy) ** 2);
          epsilon = Math.max(epsilon, (sigma[k] ** 2 + sigma[noises + k] ** 2) / 2);
        }
        if (Number.isFinite(fastest + loudest)) continue;
        throw new SolverFailure(
          `The dynamics or the noise is not finite at ${describeState(model, x)}. Change the formula or the box.`,
        );
      }
    }
    return { slowest, fastest, loudest, epsilon };
  }
}
