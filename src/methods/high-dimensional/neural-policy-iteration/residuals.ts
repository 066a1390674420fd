/** The linear PDE of frozen policies at a set of points, as a least-squares problem in the weights. */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { allFinite, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Address } from '../../../numerics/wasm/kernels';
import { openWorkspace, type Workspace } from '../../../numerics/wasm/workspace';
import { SolverFailure } from '../../solution';
import type { Game } from './game';
import type { Network } from './network';
import { channelCount } from './options';

export interface Point {
  x: Vector;
  t: number;
}

/** Work that pauses now and then. */
export type Pausing<Result> = Generator<void, Result, void>;

const BATCH = 40;
/** The Jacobian is formed for so many batches at a time. */
const BATCHES_PER_BLOCK = 6;
const BLOCK = BATCH * BATCHES_PER_BLOCK;
const FLOPS_PER_PAUSE = 2e8;

function failure({ u, w }: Game, { x, t }: Point): SolverFailure {
  const place = `at t = ${brief(t)} and the state (${Array.from(x, (value) => brief(value)).join(', ')})`;
  if (!allFinite(w)) {
    return new SolverFailure(
      `The disturbance can gain without limit ${place}. Bound it, or subtract its square from the running cost.`,
    );
  }
  if (!allFinite(u)) {
    return new SolverFailure(
      `The control can gain without limit ${place}. Bound it, or add its square to the running cost.`,
    );
  }
  return new SolverFailure(
    `The problem’s formulas have no finite value or slope ${place}. Try a box that avoids it, and a margin of 0.`,
  );
}

export class Residuals {
  readonly points: Point[];
  private readonly network: Network;
  private readonly game: Game;
  private readonly channels: number;
  /** A record per batch, as the kernel reads it. Points that only fill the last batch have the residual 0. */
  private readonly records: Vector[];
  /** Per point: ∇g, and the terms of g that no policy changes. */
  private readonly terminal: Vector[] = [];
  private readonly diffusion: number;

  /** The diffusion σσᵀ is multiplied by `diffusion`. */
  constructor(network: Network, game: Game, points: Point[], diffusion: number = 1) {
    [this.network, this.game, this.points, this.diffusion] = [network, game, points, diffusion];
    this.channels = channelCount(network.model);
    const size = (network.inputs * this.channels + 3) * BATCH;
    this.records = Array.from({ length: Math.ceil(points.length / BATCH) }, () => new Float64Array(size));
  }

  /** Fixes both players at the saddle that the weights `policy` give. */
  *freeze(policy: Vector): Pausing<void> {
    const p = new Float64Array(this.network.model.stateCount);
    for (let index = 0; index < this.points.length; index++) {
      this.freezePoint(index, policy, p);
      if (index % BLOCK === BLOCK - 1) yield;
    }
  }

  /** In units of the network's scale. */
  values(weights: Vector): Vector {
    const space = openWorkspace();
    const out = space.reserve(this.records.length * BATCH);
    this.evaluate(space, space.put(weights), 0, this.records.length, out, 0);
    return space.heap.slice(out, out + this.points.length);
  }

  loss(weights: Vector): number {
    return this.values(weights).reduce((total, r) => total + r * r, 0) / this.points.length;
  }

  /** Returns the mean square, and writes its gradient. */
  lossAndGradient(weights: Vector, gradient: Vector): number {
    const count = weights.length;
    const space = openWorkspace();
    const [w, rows, sums] = [space.put(weights), space.reserve((count + 1) * BLOCK), space.zeros(count + 1)];
    const [r, factor] = [rows + count * BLOCK, 2 / this.points.length];
    for (let first = 0; first < this.records.length; first += BATCHES_PER_BLOCK) {
      const filled = this.evaluate(space, w, first, BATCHES_PER_BLOCK, r, rows);
      space.kernels.addProduct(count + 1, filled, 1, factor, rows, BLOCK, 1, r, 1, 1, sums, 1, false);
    }
    gradient.set(space.look(sums, count));
    return space.heap[sums + count] / 2;
  }

  /** The upper triangle of [J r]ᵀ[J r] over the number of points. */
  *gram(weights: Vector): Pausing<Matrix> {
    const size = weights.length + 1;
    const [result, factor] = [zeros(size), 1 / this.points.length];
    const blocks = Math.ceil(FLOPS_PER_PAUSE / (BLOCK * size * size));
    for (let first = 0; first < this.records.length;) {
      const space = openWorkspace();
      const [w, rows, sums] = [space.put(weights), space.reserve(size * BLOCK), space.put(result.data)];
      for (
        let block = 0;
        block < blocks && first < this.records.length;
        block++, first += BATCHES_PER_BLOCK
      ) {
        const filled = this.evaluate(space, w, first, BATCHES_PER_BLOCK, rows + (size - 1) * BLOCK, rows);
        space.kernels.addProduct(
          size,
          filled,
          size,
          factor,
          rows,
          BLOCK,
          1,
          rows,
          1,
          BLOCK,
          sums,
          size,
          true,
        );
      }
      result.data.set(space.look(sums, size * size));
      yield;
    }
    return result;
  }

  /** Up to `most` batches from `first` on. Returns the number of points written. */
  private evaluate(
    space: Workspace,
    weights: Address,
    first: number,
    most: number,
    out: Address,
    jacobian: Address,
  ): number {
    const { inputs, width, layers } = this.network;
    let filled = 0;
    for (const record of this.records.slice(first, first + most)) {
      const data = space.put(record);
      space.kernels.networkResiduals(
        BATCH,
        this.channels,
        inputs,
        width,
        layers,
        weights,
        data,
        out + filled,
        jacobian && jacobian + filled,
        BLOCK,
      );
      space.kernels.release(data);
      filled += BATCH;
    }
    return filled;
  }

  private terminalTerms(x: Vector): Vector {
    const { derivatives, stateCount: n, horizon, terminalCost, noise } = this.network.model;
    const terms = new Float64Array(n + 1);
    derivatives.terminalGradient(x, horizon.time, terms);
    terms[n] = -horizon.discount * terminalCost(x, horizon.time);
    if (!noise) return terms;
    const { rowStart, column, values } = derivatives.terminalHessian(x, horizon.time);
    for (let i = 0; i < n; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        terms[n] += 0.5 * this.diffusion * values[k] * this.game.covariance(i, column[k]);
      }
    }
    return terms;
  }

  private freezePoint(index: number, policy: Vector, p: Vector): void {
    const { network, game, channels, diffusion } = this;
    const { inputs, features, slopes, bends, sources, model } = network;
    const { x, t } = this.points[index];
    const { rates, sigma } = game;
    network.gradient(x, t, p, policy);
    game.saddle(x, p, t);
    game.setNoise(x, t);
    const terminal = (this.terminal[index] ??= this.terminalTerms(x));
    let known = rates[p.length] + terminal[p.length];
    for (let i = 0; i < p.length; i++) known += rates[i] * terminal[i];
    if (!Number.isFinite(known) || !allFinite(sigma)) throw failure(game, this.points[index]);

    const record = this.records[Math.floor(index / BATCH)];
    const spread = Math.sqrt(diffusion);
    let at = index % BATCH;
    for (let k = 0; k < inputs; k++, at += channels * BATCH) {
      const i = sources[k];
      let generator = k ? slopes[k] * rates[i] : slopes[0];
      for (let c = 0; k && c < game.sources; c++) {
        const strength = spread * sigma[i * game.sources + c];
        record[at + (c + 1) * BATCH] = slopes[k] * strength;
        generator += 0.5 * bends[k] * strength * strength;
      }
      record[at] = features[k];
      record[at + (channels - 1) * BATCH] = generator;
    }
    const left = model.horizon.time - t;
    record[at] = -1 - model.horizon.discount * left;
    record[at + BATCH] = left;
    record[at + 2 * BATCH] = known / network.scale;
  }
}
